#include "core_minimisation.h"

#include "../cdcl/analysis.h"
#include "../cdcl/backtrack.h"
#include "../cdcl/cardinality.h"
#include "../cdcl/solve.h"

#define MOST_FAILED_TRIES 100 /* a core that resists so long is nearly minimal */

/* Moves the lightest of the members from `place` on to `place`. */
static void bring_lightest(const Cdcl *solver, Var *members, uint32_t place, uint32_t size) {
    for (uint32_t i = place + 1; i < size; i++) {
        Var other = members[i];
        if (solver->variables[other].weight >= solver->variables[members[place]].weight) continue;
        members[i] = members[place];
        members[place] = other;
    }
}

/* Keeps the members in the core of the last conflict, and gives how many came before `place`. */
static uint32_t keep_conflicting(Cdcl *solver, CdclCardinality *card, uint32_t place) {
    Var *members = card_inputs(solver, card);
    uint32_t size = cdcl_find_core(solver, 0), kept = 0, before = 0;
    for (uint32_t i = 0; i < size; i++) solver->variables[solver->learned[i]].mark = true;
    for (uint32_t i = 0; i < card->size; i++) {
        CdclVariable *variable = &solver->variables[members[i]];
        if (variable->mark) {
            members[kept++] = members[i];
            before += i < place;
        } else {
            variable->weight += card->weight;
        }
        variable->mark = false;
    }
    card->size = kept;
    return before;
}

/* The lightest member may have gone, and then the core is worth more. */
static void raise_weight(Search *search, CdclCardinality *card) {
    Cdcl *solver = &search->loader.solver;
    Var *members = card_inputs(solver, card);
    bring_lightest(solver, members, 0, card->size);
    Cost more = solver->variables[members[0]].weight;
    for (uint32_t i = 0; i < card->size; i++) solver->variables[members[i]].weight -= more;
    card->weight += more;
    search->lower += more;
}

void search_minimise_core(Search *search, CdclCardinality *card) {
    Cdcl *solver = &search->loader.solver;
    Control *control = solver->control;
    Var *members = card_inputs(solver, card);
    uint32_t size = card->size;
    search->loader.threshold = NO_COST;
    for (uint32_t left_out = 0; left_out < card->size && card->size > 2;) {
        if (left_out == MOST_FAILED_TRIES || search_is_closed(search) || must_stop(control)) break;
        bring_lightest(solver, members, left_out, card->size);
        cdcl_backtrack(solver, 0);
        solver->assumption_count = 0;
        for (uint32_t i = 0; i < card->size; i++)
            if (i != left_out) solver->assumptions[solver->assumption_count++] = members[i];
        control->steps += card->size;
        switch (
            cdcl_solve(solver, control->steps + search->loader.plan->parameters.minimising_steps)) {
        case CDCL_REFUTED:
            search_close(search);
            break;
        case CDCL_CORE:
            left_out = keep_conflicting(solver, card, left_out);
            break;
        case CDCL_MODEL:
            search_keep_model(search); /* fall through */
        case CDCL_PAUSED:
            left_out++;
        }
    }
    if (card->size && card->size < size && !search_is_closed(search)) raise_weight(search, card);
}
