#include "backtrack.h"

#include "activity.h"

void cdcl_backtrack(Cdcl *solver, uint32_t level) {
    if (solver->level <= level) return;
    uint32_t kept = solver->level_starts[level];
    int8_t *values = solver->values;
    solver->control->steps += solver->assigned - kept;
    for (uint32_t place = solver->assigned; place-- > kept;) {
        Lit lit = solver->trail[place];
        Var var = var_of(lit);
        CdclVariable *variable = &solver->variables[var];
        values[2 * var] = values[2 * var + 1] = IS_UNSET;
        /* What the assumptions force says little once they have changed. */
        if (variable->level > solver->assuming) variable->phase = !is_negated(lit);
        if (variable->heap_place == CDCL_NONE && var < solver->unranked) cdcl_rank(solver, var);
        if (is_negated(lit) || place >= solver->propagated) continue;
        for (uint32_t use = variable->first_use; use != CDCL_NONE;
             use = solver->uses.items[use].next)
            solver->cards.items[solver->uses.items[use].card].count--;
        if (solver->paid_count && solver->paid[solver->paid_count - 1] == var) {
            solver->paid_count--;
            solver->spent -= variable->weight;
        }
    }
    solver->assigned = kept;
    if (solver->propagated > kept) solver->propagated = kept;
    if (solver->extended > kept) solver->extended = kept;
    if (!level) solver->assumed = 0;
    solver->level = level;
}
