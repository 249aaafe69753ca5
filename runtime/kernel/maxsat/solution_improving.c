#include "solution_improving.h"

#include "../cdcl/backtrack.h"
#include "../cdcl/cost_limit.h"
#include "../cdcl/solve.h"

/* Gives each cardinality constraint so many outputs that a solution cheaper than `best` cannot
 * count past them. */
static bool complete_cards(Search *search) {
    Cdcl *solver = &search->loader.solver;
    for (uint32_t index = 0; index < solver->cards.count; index++) {
        const CdclCardinality *card = &solver->cards.items[index];
        for (Cost room = search->best - search->lower; room > 0 && card->top < card->size;
             room -= card->weight)
            if (!search_extend_cardinality(search, index)) return false;
    }
    return search_settle(search);
}

/* Gives true if it found a cheaper solution. */
static bool improve(Search *search, uint64_t deadline) {
    Cdcl *solver = &search->loader.solver;
    Cost before = search->best;
    CdclOutcome outcome = cdcl_solve(solver, deadline);
    if (outcome == CDCL_MODEL) search_keep_model(search);
    if (outcome != CDCL_PAUSED && search->best == before) search_close(search);
    cdcl_backtrack(solver, 0);
    return search->best < before && !search_is_closed(search);
}

void search_by_improving(Search *search, uint64_t deadline) {
    Cdcl *solver = &search->loader.solver;
    if (!search_attach_cards(search)) return;
    solver->assuming = false;
    if (search->best == NO_COST && !improve(search, deadline)) return;
    if (!search_settle(search) || !complete_cards(search)) return;
    cdcl_impose_limit(solver, search->best - search->lower);
    while (search_activate_pairs(search) && improve(search, deadline))
        cdcl_lower_limit(solver, search->best - search->lower);
    cdcl_lift_limit(solver);
}
