/* Propagates a plan's sums by counting, with reasons that are worked out only when a conflict needs
 * them (Chai and Kuehlmann). Nothing is loaded: the solver's variables are those of the sums. */
#ifndef MINCC_LINEAR_H
#define MINCC_LINEAR_H

#include "../propagate/sums.h"
#include "cdcl.h"

typedef struct {
    const Sums *sums;
    Cost *spare; /* after the counted literals */
    Lit *counted;
    uint32_t count;
    uint32_t *places;        /* by literal: 1 + its place among the counted, or 0 */
    uint32_t *implied_after; /* by variable: how many were counted then */
} Linear;

void linear_attach(Linear *linear, const Sums *sums, Arena *arena);
/* Takes back all but the first literals. */
void linear_undo(Linear *linear, uint32_t count, Control *control);
/* At level 0, with nothing counted: assigns what each row demands by itself. */
void linear_start(Linear *linear, Cdcl *solver);
/* For the solver's `extend`. Reasons are BY_OWNER, with the row as their index. */
bool linear_count(Linear *linear, Cdcl *solver, Lit lit);
uint32_t linear_explain(const Linear *linear, uint32_t row, Var implied, Lit *lits,
                        Control *control);

#endif
