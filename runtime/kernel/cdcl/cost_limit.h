/* The limit on the weight of the true variables, for branch and bound. */
#ifndef MINCC_COST_LIMIT_H
#define MINCC_COST_LIMIT_H

#include "cdcl.h"

/* At level 0: the variables still unset must weigh less than `limit`. Until the limit is lifted,
 * no weight may change and no variable be added. */
void cdcl_impose_limit(Cdcl *solver, Cost limit);
/* At level 0. */
void cdcl_lower_limit(Cdcl *solver, Cost limit);
void cdcl_lift_limit(Cdcl *solver);

/* Call this when a variable has become true under a limit. */
static inline void cdcl_pay(Cdcl *solver, Var var) {
    if (!solver->variables[var].weight) return;
    solver->paid[solver->paid_count++] = var;
    solver->spent += solver->variables[var].weight;
    solver->limit_is_due = true;
}

/* Makes false whatever is too heavy now. False means a conflict. */
bool cdcl_enforce_limit(Cdcl *solver);

/* Writes the negations of enough of the first `paid` variables to leave no room for `weight`,
 * and gives their number. */
uint32_t cdcl_explain_limit(const Cdcl *solver, uint32_t paid, Cost weight, Lit *lits);

#endif
