#include "lp.h"

#include <math.h>
#include <string.h>

/* The simplex method sees them in granules, and each nudged by its own tiny amount, since ties make
 * it stall. */
static void take_costs(LpState *state, const Cost *costs) {
    BranchAndBound *search = &state->search;
    uint32_t count = state->plan->lp.variable_count;
    double largest = 0;
    search->costs = costs;
    search->granule = common_divisor(costs, count);
    search->magnitude = 0;
    for (Var var = 0; var < count; var++) {
        double scatter = (uint32_t)((var + 1) * (var + 7) * 2654435761u) * 0x1p-32;
        state->guides[var] = (double)costs[var] / (double)search->granule + 4e-6 * (1 + scatter);
        search->magnitude += costs[var] < 0 ? -costs[var] : costs[var];
        if (fabs(state->guides[var]) > largest) largest = fabs(state->guides[var]);
    }
    search->basis.costs = state->guides;
    search->basis.cost_tolerance = COST_TOLERANCE * (1 + 1e-4 * largest);
}

static const void *open_plan(const Component *component, Tables tables, Arena *arena) {
    uint32_t vars = component->variable_count, true_count = ANY_COUNT, numbers = 4 * vars + 4;
    LpPlan *plan = TAKE(arena, LpPlan, 1);
    Word *solution = TAKE(arena, Word, words_for(vars));
    bool apart = tables_has(tables, "relaxation");
    if (arena->failed || !sums_open(&plan->rules, vars, tables, arena) ||
        !relaxation_open(&plan->lp, vars, apart ? tables_inner(tables, "relaxation") : tables,
                         arena))
        return NULL;
    const Var *true_vars = tables_indices(tables, "solution", vars, &true_count);
    for (uint32_t i = 0; i < true_count; i++) bit_set(solution, true_vars[i]);
    plan->component = component;
    plan->solution = solution;
    plan->floor = tables_number(tables, "floor", 0, MAX_TOTAL_COST);
    plan->tight_count = plan->basic_count = ANY_COUNT;
    plan->tight = tables_indices(tables, "tight", plan->lp.row_count, &plan->tight_count);
    plan->basic = tables_indices(tables, "basic", vars, &plan->basic_count);
    if (apart) {
        plan->aspiration = tables_number(tables, "aspiration", 0, MAX_TOTAL_COST / 8);
        plan->reliability = (uint32_t)tables_number(tables, "reliability", 0, UINT32_MAX);
    }
    if (tables_has(tables, "pseudocosts"))
        plan->pseudocosts = tables_array(tables, "pseudocosts", TABLE_DOUBLE, &numbers);
    if (tables_has(tables, "fallback")) {
        Tables inner = tables_inner(tables, "fallback");
        plan->patience = (uint64_t)tables_number(tables, "patience", 0, INT64_MAX);
        if (!tables_require(tables, !tables_has(inner, "fallback"), "fallback")) return NULL;
        if (!(plan->fallback = open_plan(component, inner, arena))) return NULL;
    }
    return tables_require(tables, plan->rules.rows.count < CDCL_MAX_INDEX - 1, "rows") ? plan
                                                                                       : NULL;
}

static void forget_pseudocosts(LpState *state) {
    size_t bytes = (2 * (size_t)state->plan->lp.variable_count + 2) * sizeof(Pseudocost);
    if (state->plan->pseudocosts)
        memcpy(state->search.pseudocosts.by_literal, state->plan->pseudocosts, bytes);
    else
        memset(state->search.pseudocosts.by_literal, 0, bytes);
}

static void *attach(const void *opened, Arena *arena) {
    const LpPlan *plan = opened;
    LpState *state = TAKE(arena, LpState, 1);
    if (!state) return NULL;
    state->plan = plan;
    state->guides = TAKE(arena, double, plan->lp.variable_count);
    branch_and_bound_attach(&state->search, &plan->rules, &plan->lp, arena);
    if (arena->failed) return NULL;
    Basis *basis = &state->search.basis;
    Control control = control_with_limit(ROOT_STEPS);
    take_costs(state, plan->component->costs);
    forget_pseudocosts(state);
    state->search.pseudocosts.reliability = plan->reliability;
    basis_start(basis, plan->tight, plan->tight_count, plan->basic, plan->basic_count, &control);
    basis_measure_edges(basis, &control);
    dual_simplex(basis, HUGE_VAL, enough_pivots(&plan->lp), state->search.ray, &control);
    if (basis->factor.mark.entry_count > basis->factor.mark.first_update)
        basis_refactor(basis, &control);
    basis_save(basis, CLASS_COPY, &control);
    basis_charge(basis, &control);
    state->root_steps = control.steps;
    arena->failed = control.out_of_memory;
    if (plan->fallback && !arena->failed) state->fallback = attach(plan->fallback, arena);
    return state;
}

static void try_solution(LpState *state, const Word *values) {
    memcpy(state->search.repair.values, values,
           words_for(state->plan->lp.variable_count) * sizeof(Word));
    branch_and_bound_try(&state->search);
}

static void solve_with(LpState *state, const Query *query, Answer *answer, Control *control) {
    const LpPlan *plan = state->plan;
    BranchAndBound *search = &state->search;
    uint64_t nodes = control->nodes;
    search->query = query;
    search->answer = answer;
    search->control = control;
    search->aspiration = query->costs ? 0 : plan->aspiration;
    if (query->costs || state->repriced)
        take_costs(state, query->costs ? query->costs : plan->component->costs);
    state->repriced = query->costs;
    answer_start(answer, query, plan->lp.variable_count, plan->floor);
    if (query_allows(query, plan->solution)) try_solution(state, plan->solution);
    for (uint32_t i = 0; i < query->hint_count && answer->bound < answer->cost; i++)
        try_solution(state, query->hints[i]);
    if (answer->bound < answer->cost) {
        basis_restore(&search->basis, CLASS_COPY);
        if (query->costs) basis_recompute(&search->basis);
        branch_and_bound_run(search);
        basis_charge(&search->basis, control);
    }
    if (answer->bound < answer->cost && !control->out_of_memory)
        try_solution(state, plan->solution);
    answer_finish(answer);
    if (control->nodes > nodes + 1 || plan->reliability)
        if (!state->keeps_pseudocosts) forget_pseudocosts(state);
}

static void solve(void *attached, const Query *query, Answer *answer, Control *control) {
    LpState *state = attached;
    Control own = control_within(control, state->fallback ? state->plan->patience : UINT64_MAX);
    solve_with(state, query, answer, state->fallback ? &own : control);
    if (!state->fallback) return;
    control_absorb(control, &own);
    if (answer->bound >= answer->cost || must_stop(control)) return;
    Answer known = *answer;
    Query again = *query;
    again.known = &known;
    solve_with(state->fallback, &again, answer, control);
}

static void detach(void *attached) {
    LpState *state = attached;
    branch_and_bound_free(&state->search);
    if (state->fallback) detach(state->fallback);
}

const Engine LP_ENGINE = {
    .name = "duals", .open = open_plan, .attach = attach, .solve = solve, .detach = detach};
