/* The solver's main loop: propagate, learn, restart and decide. */
#ifndef MINCC_SOLVE_H
#define MINCC_SOLVE_H

#include "cdcl.h"

typedef enum {
    CDCL_MODEL,   /* every variable has a value */
    CDCL_CORE,    /* a conflict at level 1, under the assumptions */
    CDCL_REFUTED, /* a conflict at level 0 */
    CDCL_PAUSED   /* the deadline has passed, or the control has stopped */
} CdclOutcome;

/* False means a conflict. Calling it again goes on past the conflict. */
bool cdcl_propagate(Cdcl *solver);

/* At level 1: makes the remaining assumptions and propagates. False means a conflict; calling it
 * again goes on to the next. An assumption that is true at level 0 is passed over. */
bool cdcl_assume(Cdcl *solver);

/* Makes no decision once the control's steps have reached `deadline`. */
CdclOutcome cdcl_solve(Cdcl *solver, uint64_t deadline);

#endif
