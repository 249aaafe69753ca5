/* The Lagrangian bound of weighted rows, in integers.
 *
 * The bound is true for any weights at all, so no error in the floats that suggest them can make
 * it wrong (Neumaier and Shcherbina). Weights become multiples of 2^-shift, with the shift chosen
 * so that no sum can overflow; costs are never scaled. */
#ifndef MINCC_EXACT_BOUND_H
#define MINCC_EXACT_BOUND_H

#include "basis.h"

typedef struct {
    Cost value;     /* no solution with the fixed values costs less */
    uint32_t width; /* the working set that holds each free variable that the weights make true */
    Cost whole;     /* the bound is whole + part / 2^shift */
    int64_t part;
    uint32_t shift;
    int64_t *credits; /* what the rows pay each variable for being true, times 2^shift */
    uint32_t *rows;
} ExactBound;

void exact_bound_attach(ExactBound *bound, const Covering *covering, Arena *arena);
/* Each row weighs `unit` times its weight. With NULL for costs, all are 0: a value above 0 then
 * proves that there is no solution. */
void exact_bound_find(ExactBound *bound, Basis *basis, const double *weights, double unit,
                      const Cost *costs);
/* Lists and counts the free literals, of the first `width` variables, that every solution cheaper
 * than `ceiling` has. */
uint32_t exact_bound_forced(const ExactBound *bound, Basis *basis, const Cost *costs, Cost ceiling,
                            uint32_t width, Lit *forced);

#endif
