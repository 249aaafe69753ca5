#include "dual_simplex.h"

#include <math.h>
#include <string.h>

typedef struct {
    uint32_t place; /* of the leaving unknown */
    double bound, excess, way, norm;
    uint32_t entrant_count, flipped; /* the first entrants cross to their other bound */
} Pivot;

static bool choose_leaving(Basis *basis, Pivot *pivot) {
    double steepest = 0;
    for (uint32_t place = 0; place < basis->lp->row_count; place++) {
        double below = basis->lowers[place] - basis->values[place],
               above = basis->values[place] - basis->uppers[place];
        double excess = below > above ? below : above;
        if (excess > VALUE_TOLERANCE && excess * excess > steepest * basis->norms[place]) {
            steepest = excess * excess / basis->norms[place];
            *pivot = (Pivot){place, below > 0 ? basis->lowers[place] : basis->uppers[place], excess,
                             .way = below > 0 ? -1 : 1};
            basis->factor.visits += 10;
        }
    }
    basis->factor.visits += 2 * basis->lp->row_count;
    return steepest > 0;
}

/* Lists how fast the leaving unknown falls as each unknown that is not fixed rises. */
static void price(Basis *basis, Pivot *pivot) {
    const Relaxation *lp = basis->lp;
    uint32_t vars = lp->variable_count, rows = 0, count = 0;
    double *row = basis->row, *sums = basis->rate_sums;
    uint64_t visits = 0;
    row[pivot->place] = 1;
    factor_solve_transposed(&basis->factor, row);
    for (uint32_t at = 0; at < lp->row_count; at++) {
        basis->listed[rows] = at;
        rows += fabs(row[at]) > NEGLIGIBLE;
    }
    for (uint32_t i = 0; i < rows; i++) {
        uint32_t at = basis->listed[i];
        double factor = basis->rates[count] = row[at];
        const Entry *entry = row_entries(lp, at), *end = row_entries(lp, at + 1);
        for (visits += (uint64_t)(end - entry); entry < end; entry++)
            sums[entry->at] += factor * entry->value;
        pivot->norm += factor * factor;
        basis->entrants[count] = vars + at;
        count += basis->places[vars + at] == NO_PLACE;
    }
#define COLLECT(var)                                                                               \
    (basis->entrants[count] = var, basis->rates[count] = sums[var],                                \
     count += (basis->directions[var] != 0) & (fabs(sums[var]) > NEGLIGIBLE), sums[var] = 0)
    if (visits > vars)
        for (Var var = 0; var < vars; var++) COLLECT(var);
    else
        for (uint32_t i = 0; i < rows; i++)
            for (const Entry *entry = row_entries(lp, basis->listed[i]);
                 entry < row_entries(lp, basis->listed[i] + 1); entry++)
                COLLECT(entry->at);
#undef COLLECT
    pivot->entrant_count = count;
    basis->factor.visits +=
        lp->row_count + 12 * rows + visits + 2 * (visits > vars ? vars : visits);
}

/* How far an entrant's reduced cost is from 0, on the side where it belongs. */
static inline double room_at(const Basis *basis, uint32_t place) {
    uint32_t unknown = basis->entrants[place];
    double room = basis->directions[unknown] * basis->reduced[unknown];
    return room > 0 ? room : 0;
}

/* Passes the entrants whose whole range cannot mend the excess, and then takes the largest pivot
 * among those whose reduced costs reach 0 first, or nearly so. Gives its place among the entrants.
 */
static uint32_t choose_entering(Basis *basis, Pivot *pivot) {
    uint32_t *places = basis->listed, count = 0;
    for (uint32_t place = 0; place < pivot->entrant_count; place++) {
        places[count] = place;
        count += pivot->way * basis->directions[basis->entrants[place]] * basis->rates[place] >
                 LEAST_PIVOT;
    }
    basis->factor.visits += 4 * pivot->entrant_count;
    for (double excess = pivot->excess; pivot->flipped < count;) {
        double reach = HUGE_VAL, largest = 0;
        for (uint32_t i = pivot->flipped; i < count; i++) {
            double ratio =
                (room_at(basis, places[i]) + basis->cost_tolerance) / fabs(basis->rates[places[i]]);
            reach = ratio < reach ? ratio : reach;
        }
        uint32_t chosen = NO_PLACE, end = pivot->flipped;
        for (uint32_t i = pivot->flipped; i < count; i++) {
            uint32_t place = places[i];
            double rate = fabs(basis->rates[place]);
            if (!(room_at(basis, place) <= reach * rate * (1 + 1e-12))) continue;
            places[i] = places[end];
            places[end++] = place;
            excess -= rate * basis->lp->ranges[basis->entrants[place]];
            if (rate > largest) largest = rate, chosen = place;
        }
        basis->factor.visits += 8 * (count - pivot->flipped);
        if (!(excess > VALUE_TOLERANCE) || chosen == NO_PLACE) return chosen;
        pivot->flipped = end;
    }
    return NO_PLACE;
}

static void update_reduced_costs(Basis *basis, const Pivot *pivot, uint32_t chosen) {
    uint32_t entering = basis->entrants[chosen], leaving = basis->heads[pivot->place];
    for (uint32_t i = 0; i < pivot->flipped; i++) {
        uint32_t unknown = basis->entrants[basis->listed[i]];
        basis_move(basis, unknown, basis->directions[unknown] * basis->lp->ranges[unknown]);
        basis->directions[unknown] *= -1;
    }
    basis_catch_up(basis);
    double reduced = basis->directions[entering] * room_at(basis, chosen),
           step = reduced / basis->rates[chosen];
    basis->header->objective += step * (basis->values[pivot->place] - pivot->bound);
    for (uint32_t i = 0; i < pivot->entrant_count; i++)
        basis->reduced[basis->entrants[i]] -= step * basis->rates[i];
    basis->reduced[leaving] = -step;
}

/* False if the factors have lost their accuracy, or memory ran out. */
static bool exchange(Basis *basis, const Pivot *pivot, uint32_t chosen) {
    uint32_t entering = basis->entrants[chosen], leaving = basis->heads[pivot->place], count = 0;
    double *column = basis->column, rate = basis->rates[chosen];
    basis_add_column(basis, entering, 1, column);
    factor_solve(&basis->factor, column);
    factor_solve(&basis->factor, basis->row);
    for (uint32_t place = 0; place < basis->lp->row_count; place++) {
        basis->listed[count] = place;
        count += fabs(column[place]) > NEGLIGIBLE;
    }
    double change = (basis->values[pivot->place] - pivot->bound) / rate, inverse = 1 / rate;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t place = basis->listed[i];
        double share = column[place] * inverse;
        double norm = basis->norms[place] + share * (share * pivot->norm - 2 * basis->row[place]);
        basis->norms[place] = norm > 1e-4 ? norm : 1e-4;
        basis->values[place] -= change * column[place];
    }
    basis->norms[pivot->place] = pivot->norm * inverse * inverse;
    basis->values[pivot->place] =
        change + (basis->directions[entering] < 0 ? basis->lp->ranges[entering] : 0);
    basis->directions[leaving] =
        (int8_t)(basis->lowers[pivot->place] == basis->uppers[pivot->place] ? 0 : -pivot->way);
    basis->places[leaving] = NO_PLACE;
    basis_set_head(basis, pivot->place, entering);
    bool sound = fabs(column[pivot->place] - rate) < 1e-6 * fabs(rate) &&
                 factor_update(&basis->factor, pivot->place, column, basis->listed, count);
    memset(column, 0, basis->lp->row_count * sizeof *column);
    basis->factor.visits += 100 + 2 * basis->lp->row_count + 6 * count + pivot->entrant_count;
    return sound;
}

SimplexEnd dual_simplex(Basis *basis, double cutoff, uint32_t most_pivots, double *ray,
                        Control *control) {
    uint32_t rows = basis->lp->row_count;
    basis_catch_up(basis);
    for (;; most_pivots--) {
        Pivot pivot = {0};
        basis_charge(basis, control);
        if (must_stop(control) || !most_pivots) return SIMPLEX_STOPPED;
        if (basis->header->objective > cutoff) return SIMPLEX_CUT_OFF;
        if (!choose_leaving(basis, &pivot)) return SIMPLEX_SOLVED;
        price(basis, &pivot);
        uint32_t chosen = choose_entering(basis, &pivot);
        for (uint32_t row = 0; chosen == NO_PLACE && row < rows; row++)
            ray[row] = -pivot.way * basis->row[row];
        if (chosen != NO_PLACE) update_reduced_costs(basis, &pivot, chosen);
        bool sound = chosen == NO_PLACE || exchange(basis, &pivot, chosen);
        memset(basis->row, 0, rows * sizeof *basis->row);
        if (chosen == NO_PLACE) return SIMPLEX_STUCK;
        if (!sound || factor_is_stale(&basis->factor)) basis_refactor(basis, control);
    }
}
