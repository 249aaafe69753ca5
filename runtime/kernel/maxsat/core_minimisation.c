#include "core_minimisation.h"

#include "../cdcl/analysis.h"
#include "../cdcl/cardinality.h"
#include "../cdcl/solve.h"

#define MOST_FAILED_TRIES 100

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
static uint32_t keep_conflicting(Cdcl *solver, CdclSum *sum, uint32_t place) {
    Var *members = sum_inputs(solver, sum);
    uint32_t size = cdcl_find_core(solver, 0), kept = 0, before = 0;
    for (uint32_t i = 0; i < size; i++) solver->variables[solver->learned[i]].mark = true;
    for (uint32_t i = 0; i < sum->size; i++) {
        CdclVariable *variable = &solver->variables[members[i]];
        if (variable->mark) {
            members[kept++] = members[i];
            before += i < place;
        } else {
            variable->weight += sum->weight;
        }
        variable->mark = false;
    }
    sum->size = kept;
    return before;
}

/* The lightest member may have gone, and then the core is worth more. */
static void raise_weight(Search *search, CdclSum *sum) {
    Cdcl *solver = &search->frontier.solver;
    Var *members = sum_inputs(solver, sum);
    bring_lightest(solver, members, 0, sum->size);
    Cost more = solver->variables[members[0]].weight;
    for (uint32_t i = 0; i < sum->size; i++) solver->variables[members[i]].weight -= more;
    sum->weight += more;
    search->lower += more;
}

void search_shrink_core(Search *search, CdclSum *sum) {
    Cdcl *solver = &search->frontier.solver;
    Control *control = solver->control;
    Var *members = sum_inputs(solver, sum);
    uint32_t size = sum->size;
    search->frontier.threshold = NO_COST;
    for (uint32_t left_out = 0; left_out < sum->size && sum->size > 2;) {
        if (left_out == MOST_FAILED_TRIES || search_is_closed(search) || must_stop(control)) break;
        bring_lightest(solver, members, left_out, sum->size);
        cdcl_backtrack(solver, 0);
        solver->assumption_count = 0;
        for (uint32_t i = 0; i < sum->size; i++)
            if (i != left_out) solver->assumptions[solver->assumption_count++] = members[i];
        control->steps += sum->size;
        switch (cdcl_solve(solver, control->steps + search->frontier.plan->tactics.shrink_steps)) {
        case CDCL_REFUTED:
            search_close(search);
            break;
        case CDCL_CORE:
            left_out = keep_conflicting(solver, sum, left_out);
            break;
        case CDCL_MODEL:
            search_keep_model(search); /* fall through */
        case CDCL_PAUSED:
            left_out++;
        }
    }
    if (sum->size && sum->size < size && !search_is_closed(search)) raise_weight(search, sum);
}
