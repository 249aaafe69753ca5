#include "solution_improving.h"

#include "../cdcl/cost_limit.h"
#include "../cdcl/solve.h"

/* Gives each sum so many outputs that a solution cheaper than `best` cannot count past them. */
static bool complete_sums(Search *search) {
    Cdcl *solver = &search->frontier.solver;
    for (uint32_t index = 0; index < solver->sums.count; index++) {
        const CdclSum *sum = &solver->sums.items[index];
        for (Cost room = search->best - search->lower; room > 0 && sum->top < sum->size;
             room -= sum->weight)
            if (!search_extend_sum(search, index)) return false;
    }
    return search_settle(search);
}

/* Gives true if it found a cheaper solution. */
static bool improve(Search *search, uint64_t deadline) {
    Cdcl *solver = &search->frontier.solver;
    Cost before = search->best;
    CdclOutcome outcome = cdcl_solve(solver, deadline);
    if (outcome == CDCL_MODEL) search_keep_model(search);
    if (outcome != CDCL_PAUSED && search->best == before) search_close(search);
    cdcl_backtrack(solver, 0);
    return search->best < before && !search_is_closed(search);
}

void search_by_descent(Search *search, uint64_t deadline) {
    Cdcl *solver = &search->frontier.solver;
    if (!search_attach_sums(search)) return;
    solver->assuming = false;
    if (search->best == NO_COST && !improve(search, deadline)) return;
    if (!search_settle(search) || !complete_sums(search)) return;
    cdcl_impose_limit(solver, search->best - search->lower);
    while (search_activate_pairs(search) && improve(search, deadline))
        cdcl_lower_limit(solver, search->best - search->lower);
    cdcl_lift_limit(solver);
}
