#include "exact_bound.h"

#include <math.h>

/* The scaled weights, each times twice its row's whole weight, add up to about this at most. It
 * leaves room for the rounding of that sum, and for MAX_TOTAL_COST beside it. */
#define MAX_WEIGHT 0x1p59
#define MAX_SHIFT 40

void exact_bound_find(ExactBound *bound, Basis *basis, const double *weights, double unit,
                      const Cost *costs, Cost magnitude) {
    const Relaxation *lp = basis->lp;
    const Sums *sums = &lp->sums;
    uint32_t *rows = basis->listed, count = 0, shift = MAX_SHIFT;
    for (uint32_t row = 0; row < lp->row_count; row++) {
        rows[count] = row;
        count += (weights[row] != 0) & (fabs(weights[row]) < 0x1p100);
    }
    while (shift && magnitude > MAX_TOTAL_COST >> (shift + 1)) shift--;
    double total = 0, scale = unit * (double)((uint64_t)1 << shift);
    for (uint32_t i = 0; i < count; i++)
        total += 2 * fabs(weights[rows[i]]) * lp->scales[rows[i]] *
                 (double)(sums->least[rows[i]] + sums->spare[rows[i]]);
    for (; total * scale > MAX_WEIGHT; scale /= 2) shift -= shift > 0;

    int64_t *reduced = bound->reduced, scaled = 0;
    uint64_t visits = lp->row_count + 3 * lp->variable_count;
    for (Var var = 0; var < lp->variable_count; var++)
        reduced[var] = costs ? costs[var] * ((int64_t)1 << shift) : 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t row = rows[i];
        int64_t weight = (int64_t)(weights[row] * lp->scales[row] * scale);
        scaled += weight * (sums->least[row] + (weight < 0 ? lp->rooms[row] : 0));
        for (uint32_t at = sums->rows.starts[row]; at < sums->rows.starts[row + 1]; at++) {
            int64_t credit = weight * sums->weights[at],
                    negated = -(int64_t)is_negated(sums->rows.items[at]);
            reduced[var_of(sums->rows.items[at])] -= (credit ^ negated) - negated;
            scaled -= credit & negated;
        }
        visits += 16 + 2 * row_length(sums->rows, row);
    }
    for (Var var = 0; var < lp->variable_count; var++)
        scaled += reduced[var] &
                  -(int64_t)((basis->fixed[var] > 0) | (!basis->fixed[var] & (reduced[var] < 0)));
    bound->scaled = scaled;
    bound->shift = shift;
    basis->factor.visits += visits;
}
