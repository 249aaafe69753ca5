#include "maxsat.h"

#include <string.h>

#include "../diagnosis/simulation.h"
#include "oll.h"
#include "solution_improving.h"

#define LONGEST_TURN ((uint64_t)1 << 62)

/* Neither method starves, since an instance may be unlike the samples that set the first turns. */
static uint64_t next_turn(uint64_t own, uint64_t other) {
    uint64_t steps = own < other / 16 ? other / 16 : own;
    return steps < LONGEST_TURN / 2 ? 2 * steps : steps;
}

static bool is_over(Search *search) {
    return search_is_closed(search) || must_stop(search->loader.solver.control);
}

static bool is_open(const Answer *answer) {
    return answer->status == FEASIBLE || answer->status == UNKNOWN;
}

/* Takes cores as they come. If that does not end the solve soon, they are best forgotten. */
static void search_hastily(Search *search) {
    const LazyLoader *loader = &search->loader;
    search_by_cores(search, false,
                    loader->solver.control->steps + loader->plan->parameters.hasty_steps);
}

/* Gives cores and solution-improving search ever longer turns, until the search is closed or
 * stopped. */
static void search_carefully(Search *search) {
    LazyLoader *loader = &search->loader;
    Control *control = loader->solver.control;
    const MaxsatParameters *parameters = &loader->plan->parameters;
    if (loader_is_lazy(loader)) {
        search_by_cores(search, true, control->steps + parameters->lazy_steps);
        if (!search_settle(search)) return;
        if (!loader_load_everything(loader)) search_close(search);
    }
    uint64_t core_steps = parameters->core_steps, improving_steps = parameters->improving_steps;
    while (!is_over(search)) {
        if (core_steps) search_by_cores(search, true, control->steps + core_steps);
        if (improving_steps) search_by_improving(search, control->steps + improving_steps);
        uint64_t last_core_steps = core_steps;
        core_steps = next_turn(core_steps, improving_steps);
        improving_steps = next_turn(improving_steps, last_core_steps);
    }
}

static const void *open_plan(const Component *component, Tables tables, Arena *arena) {
    return maxsat_plan_open(component, tables, arena);
}

static void *attach(const void *opened, Arena *arena) {
    const MaxsatPlan *plan = opened;
    MaxsatState *state = TAKE(arena, MaxsatState, 1);
    if (!state || !loader_attach(&state->search.loader, plan, arena)) return NULL;
    state->plan = plan;
    if (plan->split_count) state->fixing = TAKE(arena, Lit, plan->component->variable_count);
    if (plan->guide) state->guide = guide_attach(plan->guide, arena);
    if (plan->netlist) state->faults = faults_attach(plan->netlist, arena);
    return arena->failed ? NULL : state;
}

static Lit ask_guide(void *guide, const Lit *trail, uint32_t count, const double *activities,
                     double bump, Control *control) {
    return guide_decide(guide, trail, count, activities, bump, control);
}

static void tell_guide(void *guide, const Lit *clause, uint32_t length) {
    guide_learned(guide, clause, length);
}

/* Improves on an answer that is not yet optimal. */
static void learn_clauses(MaxsatState *state, void (*strategy)(Search *), const Query *query,
                          Answer *answer, Control *control) {
    Search *search = &state->search;
    search_start(search, query, answer, control);
    /* A negative cost turns a variable round in the solver, and the guide would misread it. */
    bool guided = state->guide && !query_floor(query, state->plan->component->variable_count);
    search->loader.solver.adviser = state->adviser;
    if (guided) search->loader.solver.adviser = (CdclAdviser){ask_guide, tell_guide, state->guide};
    strategy(search);
    if (guided) guide_reset(state->guide, control);
    loader_finish(&search->loader);

    if (search->lower > answer->bound) answer->bound = search->lower;
    answer->cost = search->best;
    answer_finish(answer);
}

static void solve_case(MaxsatState *state, const Query *query, Answer *answer, Control *control) {
    const MaxsatPlan *plan = state->plan;
    bool simulates = state->faults && faults_can_answer(state->faults, query);
    if (simulates) {
        faults_solve(state->faults, query, answer,
                     control->steps + plan->parameters.simulation_steps, control);
    } else {
        answer_start(answer, query, plan->component->variable_count, plan->floor);
        answer_finish(answer);
    }
    if (is_open(answer) && plan->parameters.hasty_steps)
        learn_clauses(state, search_hastily, query, answer, control);
    if (is_open(answer) && !(control->stopped && (simulates || plan->parameters.hasty_steps)))
        learn_clauses(state, search_carefully, query, answer, control);
}

/* Solves the cases of the splits from `depth` on. Each starts from the best solution so far. */
static void solve_cases(MaxsatState *state, const Query *query, uint32_t depth, Answer *answer,
                        Control *control) {
    const MaxsatPlan *plan = state->plan;
    if (depth == plan->split_count) {
        solve_case(state, query, answer, control);
        return;
    }
    for (uint32_t i = 0; i < query->fixing_count; i++)
        if (var_of(query->fixing[i]) == var_of(plan->splits[depth])) {
            solve_cases(state, query, depth + 1, answer, control);
            return;
        }
    answer_start(answer, query, plan->component->variable_count, plan->floor);
    Cost floor = answer->bound, bound = NO_COST;
    Query narrower = *query;
    narrower.fixing = state->fixing;
    if (query->fixing_count)
        memmove(state->fixing, query->fixing, query->fixing_count * sizeof(Lit));
    narrower.fixing_count++;
    for (Lit side = 0; side < 2; side++) {
        Answer known = {answer->cost == NO_COST ? UNKNOWN : FEASIBLE, answer->cost, floor,
                        answer->values};
        narrower.known = &known;
        state->fixing[query->fixing_count] = plan->splits[depth] ^ side;
        solve_cases(state, &narrower, depth + 1, answer, control);
        if (answer->bound < bound) bound = answer->bound;
    }
    answer->bound = bound;
    answer_finish(answer);
}

static void solve(void *state, const Query *query, Answer *answer, Control *control) {
    solve_cases(state, query, 0, answer, control);
}

static void detach(void *state) { loader_detach(&((MaxsatState *)state)->search.loader); }

const Engine MAXSAT_ENGINE = {
    .name = "search", .open = open_plan, .attach = attach, .solve = solve, .detach = detach};
