#include "cost_limit.h"

#include <stdlib.h>

/* Leaves no ties, so every qsort gives the same order. */
static int heavier_first(const void *one, const void *other) {
    const CdclWeighted *a = one, *b = other;
    if (a->weight != b->weight) return a->weight > b->weight ? -1 : 1;
    return (a->var > b->var) - (a->var < b->var);
}

void cdcl_impose_limit(Cdcl *solver, Cost limit) {
    solver->heaviest.count = 0;
    if (!LIST_RESERVE(solver->heaviest, (size_t)solver->variable_count + 1)) {
        stop_for_memory(solver->control);
        return;
    }
    for (Var var = 0; var < solver->variable_count; var++)
        if (solver->variables[var].weight && cdcl_value(solver, var) == IS_UNSET)
            solver->heaviest.items[solver->heaviest.count++] =
                (CdclWeighted){solver->variables[var].weight, var};
    qsort(solver->heaviest.items, solver->heaviest.count, sizeof(CdclWeighted), heavier_first);
    solver->control->steps += solver->variable_count + 8 * solver->heaviest.count;
    solver->spent = 0;
    cdcl_lower_limit(solver, limit);
}

void cdcl_lower_limit(Cdcl *solver, Cost limit) {
    solver->limit = limit;
    solver->limit_is_due = true;
}

void cdcl_lift_limit(Cdcl *solver) {
    solver->limit = NO_COST;
    solver->paid_count = 0;
    solver->limit_is_due = false;
}

uint32_t cdcl_explain_limit(const Cdcl *solver, uint32_t paid, Cost weight, Lit *lits) {
    Cost excess = weight - solver->limit;
    for (uint32_t i = 0; i < paid; i++) excess += solver->variables[solver->paid[i]].weight;
    uint32_t length = 0;
    for (uint32_t i = paid; i-- > 0;) {
        Cost own = solver->variables[solver->paid[i]].weight;
        if (own <= excess)
            excess -= own;
        else
            lits[length++] = lit_of(solver->paid[i], false);
    }
    return length;
}

bool cdcl_enforce_limit(Cdcl *solver) {
    solver->limit_is_due = false;
    Cost room = solver->limit - solver->spent;
    if (room <= 0) {
        solver->conflict_length =
            cdcl_explain_limit(solver, solver->paid_count, 0, solver->conflict);
        return false;
    }
    const CdclWeighted *heaviest = solver->heaviest.items;
    size_t i = 0;
    for (; i < solver->heaviest.count && heaviest[i].weight >= room; i++)
        if (cdcl_value(solver, heaviest[i].var) == IS_UNSET)
            cdcl_assign(solver, lit_of(heaviest[i].var, false),
                        reason_of(BY_LIMIT, solver->paid_count));
    solver->control->steps += 1 + i / 2;
    return true;
}
