#include "exact_bound.h"

#include <string.h>

/* The scaled weights, each times twice its row's length, add up to about this at most. It leaves
 * room for the rounding of that sum, and for MAX_TOTAL_COST beside it. */
#define MAX_WEIGHT 0x1p60
#define MAX_SHIFT 40

void exact_bound_attach(ExactBound *bound, const Covering *covering, Arena *arena) {
    bound->credits = TAKE(arena, int64_t, covering->variable_count);
    bound->rows = TAKE(arena, uint32_t, covering->rows.count + 1);
}

/* Divides by 2^shift and rounds up, without shifting a negative number. */
static int64_t unscale(int64_t scaled, uint32_t shift) {
    const uint64_t bias = (uint64_t)1 << 62, almost_one = ((uint64_t)1 << shift) - 1;
    return (int64_t)(((uint64_t)scaled + bias + almost_one) >> shift) - (int64_t)(bias >> shift);
}

static void pay_credits(ExactBound *bound, Basis *basis, const double *weights, double unit) {
    const Covering *covering = basis->covering;
    uint32_t count = 0;
    for (uint32_t row = 0; row < covering->rows.count; row++) {
        bound->rows[count] = row;
        count += (weights[row] > 0) & (weights[row] < 0x1p100);
    }
    double total = 0, scale = unit * (double)((uint64_t)1 << MAX_SHIFT);
    for (uint32_t i = 0; i < count; i++)
        total += 2 * weights[bound->rows[i]] * row_length(covering->rows, bound->rows[i]);
    for (bound->shift = MAX_SHIFT; total * scale > MAX_WEIGHT; scale /= 2)
        bound->shift -= bound->shift > 0;

    int64_t *credits = bound->credits, part = 0;
    uint64_t visits = covering->rows.count + covering->variable_count / 4;
    memset(credits, 0, covering->variable_count * sizeof *credits);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t row = bound->rows[i], length = row_length(covering->rows, row);
        const Lit *lits = row_of(covering->rows, row);
        int64_t weight = (int64_t)(weights[row] * scale);
        const int64_t payments[2] = {weight, -weight};
        part -= weight * covering->surplus[row];
        for (uint32_t j = 0; j < length; j++) credits[var_of(lits[j])] += payments[lits[j] & 1];
        visits += 8 + length;
    }
    bound->part = part;
    basis->inverse.visits += visits;
}

void exact_bound_find(ExactBound *bound, Basis *basis, const double *weights, double unit,
                      const Cost *costs) {
    pay_credits(bound, basis, weights, unit);
    uint32_t vars = basis->covering->variable_count, shift = bound->shift, width = 0;
    Cost whole = 0;
    int64_t part = bound->part;
    for (Var var = 0; var < vars; var++) {
        Cost cost = costs ? costs[var] : 0;
        bool pays = cost < unscale(bound->credits[var], shift);
        if (basis->fixed[var] == IS_FREE ? !pays : basis->fixed[var] == IS_FALSE) continue;
        whole += cost;
        part -= bound->credits[var];
        if (basis->fixed[var] == IS_FREE) width = var + 1;
    }
    bound->whole = whole;
    bound->part = part;
    bound->width = width;
    bound->value = whole + unscale(part, shift);
    basis->inverse.visits += vars;
}

uint32_t exact_bound_forced(const ExactBound *bound, Basis *basis, const Cost *costs, Cost ceiling,
                            uint32_t width, Lit *forced) {
    uint32_t count = 0;
    for (Var var = 0; var < width; var++) {
        if (basis->fixed[var] != IS_FREE) continue;
        bool pays = costs[var] < unscale(bound->credits[var], bound->shift);
        int64_t flip = pays ? -1 : 1;
        Cost flipped = bound->whole + flip * costs[var] +
                       unscale(bound->part - flip * bound->credits[var], bound->shift);
        if (flipped >= ceiling) forced[count++] = lit_of(var, pays);
    }
    basis->inverse.visits += 3 * width;
    return count;
}
