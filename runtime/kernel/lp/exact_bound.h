/* The Lagrangian bound of weighted rows, in integers.
 *
 * The bound is true for any weights at all, so no error in the floats that suggest them can make
 * it wrong (Neumaier and Shcherbina). Everything is a multiple of 2^-shift, with the shift chosen
 * so that no sum can overflow. */
#ifndef MINCC_EXACT_BOUND_H
#define MINCC_EXACT_BOUND_H

#include "basis.h"

typedef struct {
    /* A solution costs at least `scaled` with the basis's fixed values, plus each free variable's
     * `reduced` cost where it takes the dearer value. */
    int64_t scaled, *reduced;
    uint32_t shift;
} ExactBound;

/* Each row weighs `unit` times its weight. `magnitude` is the sum of the costs' magnitudes. With
 * NULL for costs, all are 0: a bound above 0 then proves that there is no solution. */
void exact_bound_find(ExactBound *bound, Basis *basis, const double *weights, double unit,
                      const Cost *costs, Cost magnitude);

/* Rounded up. */
static inline Cost exact_bound_value(const ExactBound *bound) {
    int64_t unit = (int64_t)1 << bound->shift;
    return bound->scaled / unit + (bound->scaled % unit > 0);
}

/* How far the scaled bound is past showing that no solution costs `cost` or less; 0 is enough.
 * The cost is within the magnitude. */
static inline int64_t exact_bound_excess(const ExactBound *bound, Cost cost) {
    return bound->scaled - cost * ((int64_t)1 << bound->shift) - 1;
}

#endif
