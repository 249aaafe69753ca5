/* The dual simplex method, with Harris's ratio test. It keeps the basis dual feasible, so it goes
 * on from wherever a change of bounds leaves it, and its duals give a bound whenever it stops. */
#ifndef MINCC_DUAL_SIMPLEX_H
#define MINCC_DUAL_SIMPLEX_H

#include "basis.h"

typedef enum {
    SIMPLEX_SOLVED,
    SIMPLEX_CUT_OFF, /* the objective has passed the cut-off */
    SIMPLEX_STUCK,   /* no unknown can mend the one that is out of bounds: see `ray` */
    SIMPLEX_STOPPED  /* by the control, or for making no headway */
} SimplexEnd;

/* `ray` has room for a weight for each row. When stuck, the rows so weighted seem impossible. */
SimplexEnd dual_simplex(Basis *basis, double cutoff, double *ray, Control *control);

#endif
