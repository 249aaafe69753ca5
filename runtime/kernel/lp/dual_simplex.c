#include "dual_simplex.h"

#include <math.h>
#include <string.h>

#define NONE UINT32_MAX

/* The value nearest to an unknown's own that its bounds allow. A row cannot have too much surplus
 * unless a variable is out of bounds too. */
static double nearest_allowed(const Basis *basis, uint32_t unknown) {
    double value = basis->values[unknown];
    if (unknown >= basis->covering->variable_count) return value < 0 ? 0 : value;
    double least = basis->fixed[unknown] == IS_TRUE, most = basis->fixed[unknown] != IS_FALSE;
    value = value < least ? least : value;
    return value > most ? most : value;
}

/* The steepest edge's weight (Forrest and Goldfarb): exact for a variable, estimated for a row. */
static double edge_weight(Basis *basis, uint32_t unknown) {
    uint32_t vars = basis->covering->variable_count;
    if (unknown < vars) return fabs(basis->norms[unknown]) + 1e-6;
    const Lit *lits = row_of(basis->covering->rows, unknown - vars);
    uint32_t length = basis->working_lengths[unknown - vars];
    double sum = 0;
    for (uint32_t i = 0; i < length; i++) sum += basis->norms[var_of(lits[i])];
    basis->inverse.visits += 6 + length;
    return 1 + ROW_EDGE_FACTOR * fabs(sum);
}

static uint32_t choose_leaving(Basis *basis) {
    uint32_t words = words_for(basis->covering->variable_count + basis->covering->rows.count);
    uint32_t chosen = NONE, visits = words;
    double worst = 0;
    for (uint32_t word = 0; word < words; word++) {
        Word kept = 0;
        for (Word rest = basis->suspects[word]; rest; rest &= rest - 1, visits += 4) {
            uint32_t unknown = 64 * word + lowest_bit(rest);
            double excess = fabs(nearest_allowed(basis, unknown) - basis->values[unknown]);
            if (!(excess > VALUE_TOLERANCE) || !basis_holds(basis, unknown)) continue;
            kept |= rest & -rest;
            double steepness = excess * excess / edge_weight(basis, unknown);
            if (steepness > worst) {
                worst = steepness;
                chosen = unknown;
            }
        }
        basis->suspects[word] = kept;
    }
    basis->inverse.visits += visits;
    return chosen;
}

/* How far an entrant's reduced cost is from 0, on the side where it belongs. */
static double room_at(const Basis *basis, uint32_t place) {
    uint32_t unknown = basis->entrants[place];
    double room = basis->directions[unknown] * basis->reduced[unknown];
    return 0.5 * (room + fabs(room));
}

/* The place of the largest pivot among those whose reduced costs reach 0 first, or nearly so. */
static uint32_t choose_entering(Basis *basis, double way) {
    uint32_t *places = basis->places, count = 0;
    for (uint32_t place = 0; place < basis->entrant_count; place++) {
        places[count] = place;
        count +=
            way * basis->directions[basis->entrants[place]] * basis->rates[place] > LEAST_PIVOT;
    }
    double reach = HUGE_VAL, largest = 0;
    for (uint32_t i = 0; i < count; i++) {
        double ratio = (room_at(basis, places[i]) + COST_TOLERANCE) / fabs(basis->rates[places[i]]);
        reach = ratio < reach ? ratio : reach;
    }
    reach *= 1 + 1e-12;
    uint32_t chosen = NONE;
    for (uint32_t i = 0; i < count; i++) {
        double rate = fabs(basis->rates[places[i]]);
        if (room_at(basis, places[i]) <= reach * rate && rate > largest) {
            largest = rate;
            chosen = places[i];
        }
    }
    basis->inverse.visits += 2 * basis->entrant_count + 4 * count;
    return chosen;
}

static void write_ray(Basis *basis, uint32_t leaving, double way, double *ray) {
    uint32_t vars = basis->covering->variable_count, rows = basis->covering->rows.count;
    memset(ray, 0, rows * sizeof *ray);
    for (uint32_t place = 0; place < basis->entrant_count; place++)
        if (basis->entrants[place] >= vars)
            ray[basis->entrants[place] - vars] = -way * basis->rates[place];
    if (leaving >= vars) ray[leaving - vars] = 1;
    basis->inverse.visits += rows / 4 + basis->entrant_count;
}

SimplexEnd dual_simplex(Basis *basis, double cutoff, double *ray, Control *control) {
    basis_catch_up(basis);
    for (uint32_t patience = 100 + 20 * basis->inverse.size; patience; patience--) {
        basis_charge(basis, control);
        if (must_stop(control)) break;
        if (basis->objective > cutoff) return SIMPLEX_CUT_OFF;
        uint32_t leaving = choose_leaving(basis);
        if (leaving == NONE) return SIMPLEX_SOLVED;
        double bound = nearest_allowed(basis, leaving);
        double way = bound > basis->values[leaving] ? 1 : -1;
        basis_price(basis, leaving);
        uint32_t place = choose_entering(basis, way);
        if (place == NONE) {
            write_ray(basis, leaving, way, ray);
            return SIMPLEX_STUCK;
        }
        basis_pivot(basis, leaving, bound, place);
    }
    return SIMPLEX_STOPPED;
}
