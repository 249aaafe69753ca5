/* The dual simplex method, with steepest edges (Forrest and Goldfarb) and a ratio test that flips
 * bounds and has Harris's slack. It keeps the basis dual feasible, so it goes on from wherever a
 * fixing leaves it, and its duals give a bound whenever it stops. */
#ifndef MINCC_DUAL_SIMPLEX_H
#define MINCC_DUAL_SIMPLEX_H

#include "basis.h"

typedef enum {
    SIMPLEX_SOLVED,
    SIMPLEX_CUT_OFF, /* the objective has passed the cut-off */
    SIMPLEX_STUCK,   /* no unknown can mend the one that is out of bounds: see `ray` */
    SIMPLEX_STOPPED  /* by the control, or after the most pivots */
} SimplexEnd;

/* `ray` has room for a weight for each row. When stuck, the rows so weighted seem impossible. */
SimplexEnd dual_simplex(Basis *basis, double cutoff, uint32_t most_pivots, double *ray,
                        Control *control);

/* More than this means that it is making no headway. */
static inline uint32_t enough_pivots(const Relaxation *lp) { return 100 + 10 * lp->row_count; }

#endif
