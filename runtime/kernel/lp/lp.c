#include "lp.h"

#include <math.h>
#include <string.h>

#include "branch_and_bound.h"
#include "dual_simplex.h"

typedef struct {
    Covering covering;
    Basis root;
    const Cost *costs;
    Cost granule, floor; /* floor: no solution of the class costs less */
    Word *solution;      /* the best that is known for the class, if any; else all false */
} DualsPlan;

typedef struct {
    const DualsPlan *plan;
    BranchAndBound search;
    double *query_costs;
} DualsState;

static Cost common_divisor(const Cost *costs, uint32_t count) {
    Cost divisor = 0;
    for (Var var = 0; var < count && divisor != 1; var++)
        for (Cost other = costs[var] < 0 ? -costs[var] : costs[var]; other;) {
            Cost rest = divisor % other;
            divisor = other;
            other = rest;
        }
    return divisor ? divisor : 1;
}

/* In granules, and each nudged by its own tiny amount, since ties make the simplex method stall. */
static void guiding_costs(const Cost *costs, uint32_t count, Cost granule, double *guides) {
    for (Var var = 0; var < count; var++) {
        double scatter = (uint32_t)((var + 1) * (var + 7) * 2654435761u) * 0x1p-32;
        guides[var] = (double)costs[var] / (double)granule + 4e-6 * (1 + scatter);
    }
}

static bool open_root(DualsPlan *plan, Tables tables, Arena *arena) {
    uint32_t vars = plan->covering.variable_count, rows = plan->covering.rows.count;
    uint32_t width = (uint32_t)tables_number(tables, "core", 0, vars);
    uint32_t tight_count = ANY_COUNT, basic_count = ANY_COUNT;
    const uint32_t *tight = tables_indices(tables, "tight", rows, &tight_count);
    const Var *basic = tables_indices(tables, "basic", width, &basic_count);
    if (!tables_require(tables, vars <= MAX_BASIS || rows <= MAX_BASIS, "rows")) return false;
    basis_attach(&plan->root, &plan->covering, arena);
    double *guides = TAKE(arena, double, vars), *ray = TAKE(arena, double, rows);
    if (arena->failed) return false;
    guiding_costs(plan->costs, vars, plan->granule, guides);
    Control control = control_with_limit(ROOT_STEPS);
    basis_start(&plan->root, guides, width, tight, tight_count, basic, basic_count, &control);
    dual_simplex(&plan->root, HUGE_VAL, ray, &control);
    inverse_settle(&plan->root.inverse);
    return true;
}

static const void *duals_open(const Component *component, Tables tables, Arena *arena) {
    uint32_t vars = component->variable_count, true_count = ANY_COUNT;
    DualsPlan *plan = TAKE(arena, DualsPlan, 1);
    Word *solution = TAKE(arena, Word, words_for(vars));
    const Var *true_vars = tables_indices(tables, "solution", vars, &true_count);
    if (arena->failed || !covering_open(&plan->covering, vars, tables, arena)) return NULL;
    for (uint32_t i = 0; i < true_count; i++) bit_set(solution, true_vars[i]);
    plan->solution = solution;
    plan->costs = component->costs;
    plan->granule = common_divisor(component->costs, vars);
    plan->floor = tables_number(tables, "floor", 0, MAX_TOTAL_COST);
    return open_root(plan, tables, arena) ? plan : NULL;
}

static void *duals_attach(const void *opened, Arena *arena) {
    const DualsPlan *plan = opened;
    DualsState *state = TAKE(arena, DualsState, 1);
    if (!state) return NULL;
    state->plan = plan;
    state->query_costs = TAKE(arena, double, plan->covering.variable_count);
    branch_and_bound_attach(&state->search, &plan->covering, arena);
    if (arena->failed) return NULL;
    basis_restore(&state->search.basis, &plan->root, true);
    state->search.basis.inverse.visits = 0;
    return state;
}

/* The root's basis is still a good start, but its duals and its working set are not. */
static void take_query_costs(DualsState *state, const Cost *costs) {
    BranchAndBound *search = &state->search;
    uint32_t vars = state->plan->covering.variable_count;
    search->granule = common_divisor(costs, vars);
    guiding_costs(costs, vars, search->granule, state->query_costs);
    search->basis.costs = state->query_costs;
    search->control->steps += 2 * vars;
    basis_recompute(&search->basis);
}

static bool stored_solution_fits(const DualsPlan *plan, const Query *query) {
    for (uint32_t i = 0; i < query->fixing_count; i++)
        if (bit_get(plan->solution, var_of(query->fixing[i])) == is_negated(query->fixing[i]))
            return false;
    return true;
}

static void try_stored_solution(DualsState *state) {
    uint32_t words = words_for(state->plan->covering.variable_count);
    memcpy(state->search.repair.values, state->plan->solution, words * sizeof(Word));
    branch_and_bound_try(&state->search);
}

static void duals_solve(void *attached, const Query *query, Answer *answer, Control *control) {
    DualsState *state = attached;
    const DualsPlan *plan = state->plan;
    BranchAndBound *search = &state->search;
    search->query = query;
    search->answer = answer;
    search->control = control;
    search->costs = query->costs ? query->costs : plan->costs;
    search->granule = plan->granule;
    answer->cost = NO_COST;
    answer->bound = query->costs ? query_floor(query, plan->covering.variable_count) : plan->floor;

    if (stored_solution_fits(plan, query)) try_stored_solution(state);
    if (answer->bound < answer->cost) {
        if (query->costs) take_query_costs(state, query->costs);
        branch_and_bound_run(search);
        basis_restore(&search->basis, &plan->root, false);
        basis_charge(&search->basis, control);
    }
    if (answer->bound < answer->cost) try_stored_solution(state);
    if (answer->bound < answer->cost) {
        answer->status = answer->cost == NO_COST ? UNKNOWN : FEASIBLE;
    } else {
        answer->status = answer->cost == NO_COST ? INFEASIBLE : OPTIMAL;
        answer->bound = answer->cost;
    }
}

const Engine LP_ENGINE = {
    .name = "duals", .open = duals_open, .attach = duals_attach, .solve = duals_solve};
