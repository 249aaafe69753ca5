#include "search.h"

#include <stdlib.h>

#include "perceptron_guide.h"
#include "search_cores.h"
#include "search_descent.h"

#define LONGEST_TURN ((uint64_t)1 << 62)

static uint64_t doubled(uint64_t steps) { return steps < LONGEST_TURN / 2 ? 2 * steps : steps; }

static bool is_over(Search *search) {
    return search_is_closed(search) || must_stop(search->frontier.solver.control);
}

/* Gives cores and descent ever longer turns, until the search is closed or stopped. */
static void run(Search *search) {
    Frontier *frontier = &search->frontier;
    Control *control = frontier->solver.control;
    const SearchTactics *tactics = &frontier->plan->tactics;
    if (frontier_is_lazy(frontier)) {
        search_by_cores(search, control->steps + tactics->lazy_steps);
        if (!search_settle(search)) return;
        if (!frontier_load_everything(frontier)) search_close(search);
    }
    uint64_t core_steps = tactics->core_steps, descent_steps = tactics->descent_steps;
    while (!is_over(search)) {
        if (core_steps) search_by_cores(search, control->steps + core_steps);
        if (descent_steps) search_by_descent(search, control->steps + descent_steps);
        core_steps = doubled(core_steps);
        descent_steps = doubled(descent_steps);
    }
}

static const void *open_plan(const Component *component, Tables tables, Arena *arena) {
    return search_plan_open(component, tables, arena);
}

static void *attach(const void *plan, Arena *arena) {
    const GuidePlan *guide = ((const SearchPlan *)plan)->guide;
    Search *search = TAKE(arena, Search, 1);
    if (!search || !frontier_attach(&search->frontier, plan, arena)) return NULL;
    if (guide) search->guide = guide_attach(guide, arena);
    return arena->failed ? NULL : search;
}

static Lit ask_guide(void *guide, const Lit *trail, uint32_t count, const double *activities,
                     double bump, Control *control) {
    return guide_decide(guide, trail, count, activities, bump, control);
}

static void tell_guide(void *guide, const Lit *clause, uint32_t length) {
    guide_learned(guide, clause, length);
}

static void solve(void *state, const Query *query, Answer *answer, Control *control) {
    Search *search = state;
    search_start(search, query, answer->values, control);
    /* A negative cost turns a variable round in the solver, and the guide would misread it. */
    bool guided =
        search->guide && !query_floor(query, search->frontier.plan->component->variable_count);
    if (guided)
        search->frontier.solver.adviser = (CdclAdviser){ask_guide, tell_guide, search->guide};
    run(search);
    if (guided) guide_reset(search->guide, control);
    frontier_finish(&search->frontier);
    bool closed = search_is_closed(search), found = search->best != NO_COST;
    answer->status = closed ? (found ? OPTIMAL : INFEASIBLE) : (found ? FEASIBLE : UNKNOWN);
    answer->cost = search->best;
    answer->bound = closed ? search->best : search->lower;
}

static void detach(void *state) {
    Search *search = state;
    frontier_detach(&search->frontier);
    free(search->core.items);
}

const Engine SEARCH_ENGINE = {
    .name = "search", .open = open_plan, .attach = attach, .solve = solve, .detach = detach};
