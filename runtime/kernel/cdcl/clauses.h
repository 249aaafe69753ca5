/* The solver's clauses: two watched literals each, and deletion of the least useful. */
#ifndef MINCC_CLAUSES_H
#define MINCC_CLAUSES_H

#include "cdcl.h"

/* Watches the first two of at least two literals, and gives the reason for the first. */
Reason cdcl_attach(Cdcl *solver, const Lit *lits, uint32_t length, uint32_t glue);

/* Adds a clause that repeats no variable, and assigns its last literal if the rest are false.
 * Above level 0 it must hold a literal of the present level. False means a conflict. */
bool cdcl_add_clause(Cdcl *solver, Lit *lits, uint32_t length);

/* Visits the clauses, one at least, that watch a literal which has become false.
 * False means a conflict. */
bool cdcl_visit_watches(Cdcl *solver, Lit lit);

/* At level 0, with nothing to propagate: deletes about half of the learned clauses. */
void cdcl_reduce(Cdcl *solver);

#endif
