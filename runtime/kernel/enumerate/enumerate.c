#include "enumerate.h"

#include <string.h>

#include "../branching/branching.h"
#include "completion.h"
#include "easy_part.h"
#include "first_solution.h"
#include "minimum_cost_flow.h"
#include "minimum_cut.h"

/* The clauses are the real ones, then the lemmas, then the pairs by falling cost. */
typedef struct {
    ClauseIndex index;
    uint32_t real_count, first_pair, pair_count;
    const Cost *costs, *pair_costs;
    EasyPart easy;
    StartingSolutions starts;
    const Branching *branching;
} EnumeratePlan;

typedef struct {
    Branch branch;
    uint32_t trail_count, active_pairs; /* as the node had them before it branched */
    Cost bound;
    uint64_t started, first_side_steps;
    bool on_second_side;
} Level;

typedef struct {
    const EnumeratePlan *plan;
    Residual residual;
    Completion completion;
    Brancher brancher;
    MinimumCut *cut;
    MinimumCostFlow *flow;
    Word *leaf_values;
    bool unsatisfiable;
    Level *levels;

    /* One solve. */
    uint32_t depth, active_pairs, usable_pairs;
    uint32_t shared_depth; /* the levels that the probe's path runs through */
    Cost best, bound;      /* the bound is that of the node in hand */
    const Word *guide;
    EnumerateProbe *probe;
    Answer *answer;
} Enumeration;

static const void *enumerate_open(const Component *component, Tables tables, Arena *arena) {
    EnumeratePlan *plan = TAKE(arena, EnumeratePlan, 1);
    if (!plan) return NULL;
    uint32_t variables = component->variable_count;
    Rows clauses = tables_rows(tables, "all_clauses", 2 * variables), real = clauses;
    real.count = (uint32_t)tables_number(tables, "real_count", 0, clauses.count);
    plan->pair_count = ANY_COUNT;
    plan->pair_costs = tables_array(tables, "pair_costs", TABLE_INT64, &plan->pair_count);
    if (!tables_require(tables, plan->pair_count <= clauses.count - real.count, "pair_costs"))
        return NULL;
    plan->real_count = real.count;
    plan->first_pair = clauses.count - plan->pair_count;
    plan->costs = component->costs;
    if (!clause_index_open(&plan->index, clauses, variables, arena) ||
        !easy_part_open(&plan->easy, real, plan->costs, variables, tables, arena) ||
        !starting_solutions_open(&plan->starts, component, real, tables, arena))
        return NULL;
    plan->branching =
        branching_open(tables_inner(tables, "branching"), variables, plan->easy.first, arena);
    return plan->branching ? plan : NULL;
}

static void *enumerate_attach(const void *opened, Arena *arena) {
    const EnumeratePlan *plan = opened;
    Enumeration *search = TAKE(arena, Enumeration, 1);
    if (!search || !residual_attach(&search->residual, &plan->index, arena) ||
        !completion_attach(&search->completion, &search->residual, arena))
        return NULL;
    search->plan = plan;
    search->levels = TAKE(arena, Level, plan->index.variable_count);
    search->leaf_values = TAKE(arena, Word, words_for(plan->index.variable_count));
    if (plan->easy.routine == MINIMUM_CUT) search->cut = minimum_cut_attach(&plan->easy, arena);
    if (plan->easy.routine == MINIMUM_COST_FLOW)
        search->flow = minimum_cost_flow_attach(&plan->easy, arena);

    Control uncounted = control_with_limit(UINT64_MAX);
    for (uint32_t pair = 0; pair < plan->pair_count; pair++)
        residual_switch_off(&search->residual, plan->first_pair + pair);
    search->unsatisfiable = !residual_enforce_all(&search->residual, &uncounted);
    if (search->unsatisfiable) residual_undo(&search->residual, 0, &uncounted);
    completion_price(&search->completion, plan->costs, plan->easy.complemented, &uncounted);
    brancher_attach(&search->brancher, plan->branching, &search->residual, arena);
    return arena->failed ? NULL : search;
}

/* A pair is active once the best solution costs no more than it. Those from `enforced` on have not
 * been seen by this node's propagation. False means that one of them is violated. */
static bool enforce_pairs(Enumeration *search, uint32_t enforced, Control *control) {
    const EnumeratePlan *plan = search->plan;
    for (uint32_t pair = enforced; pair < search->usable_pairs; pair++) {
        if (pair == search->active_pairs) {
            if (plan->pair_costs[pair] < search->best) break;
            residual_switch_on(&search->residual, plan->first_pair + search->active_pairs++);
        }
        control->steps += 2;
        if (!residual_enforce(&search->residual, plan->first_pair + pair)) return false;
    }
    return true;
}

/* Propagates and bounds the node in hand. False means that it holds nothing better. */
static bool may_improve(Enumeration *search, Control *control) {
    Completion *completion = &search->completion;
    for (int round = 0;; round++) {
        if (!residual_propagate(&search->residual, control)) return false;
        completion_follow(completion, control);
        Cost bound = completion_bound(completion, search->best, control);
        if (bound > search->bound) search->bound = bound;
        if (search->bound >= search->best) return false;
        if (round == HARDENING_ROUNDS || search->best == NO_COST ||
            !completion_harden(completion, search->best - bound, control))
            return true;
    }
}

static void keep_solution(Enumeration *search, const Word *values, Cost cost, Control *control) {
    uint32_t words = words_for(search->plan->index.variable_count);
    memcpy(search->answer->values, values, words * sizeof *values);
    control->steps += words;
    search->answer->status = FEASIBLE;
    search->answer->cost = search->best = cost;
    search->brancher.has_solution = true;
    search->guide = NULL;
    EnumerateProbe *probe = search->probe;
    if (!probe->path) return;
    probe->path_length = search->shared_depth = search->depth;
    for (uint32_t i = 0; i < search->depth; i++) {
        const Level *level = &search->levels[i];
        probe->path[i] = level->branch.literal ^ level->on_second_side;
        probe->opposite_steps[i] = level->first_side_steps;
    }
}

static void solve_network(Enumeration *search, Control *control) {
    const Completion *completion = &search->completion;
    memcpy(search->leaf_values, completion->values,
           words_for(search->plan->index.variable_count) * sizeof(Word));
    EasyInstance instance = {.residual = &search->residual,
                             .cheap = completion->cheap,
                             .penalties = completion->penalties,
                             .values = search->leaf_values,
                             .too_dear = search->best == NO_COST ? NO_COST
                                                                 : search->best - completion->cost};
    Cost paid = search->cut ? minimum_cut_solve(search->cut, instance, control)
                            : minimum_cost_flow_solve(search->flow, instance, control);
    if (paid != NO_COST) keep_solution(search, instance.values, completion->cost + paid, control);
}

/* With the enumerated part settled, only a variable whose new cost goes against the Horn renaming
 * can leave a clause broken. Its literal there is not a head. */
static Lit repriced_literal(const Enumeration *search, uint32_t broken) {
    Rows clauses = search->plan->index.clauses;
    Lit chosen = NO_LIT;
    for (uint32_t i = 0; i < row_length(clauses, broken); i++) {
        Lit lit = row_of(clauses, broken)[i];
        if (!residual_is_free(&search->residual, lit)) continue;
        chosen = lit;
        if (is_negated(lit) != bit_get(search->plan->easy.complemented, var_of(lit))) break;
    }
    return chosen;
}

/* The branch to take from a node that may improve. At a leaf, solves it and gives NO_LIT. */
static Branch branch_or_solve(Enumeration *search, Control *control) {
    const Completion *completion = &search->completion;
    uint32_t broken = completion_broken(completion, search->plan->real_count, control);
    if (broken == NO_CLAUSE) {
        keep_solution(search, completion->values, completion->cost, control);
        return two_way(NO_LIT);
    }
    const Level *parent = search->depth ? &search->levels[search->depth - 1] : NULL;
    Branch branch = parent && parent->on_second_side
                        ? brancher_choose_after(&search->brancher, parent->branch, control)
                        : brancher_choose(&search->brancher, control);
    if (control->stopped) return two_way(NO_LIT);
    if (branch.literal != NO_LIT) {
        Var var = var_of(branch.literal);
        bool guided = search->guide && branch.clause == NO_CLAUSE;
        return guided ? two_way(lit_of(var, bit_get(search->guide, var))) : branch;
    }
    if (search->plan->easy.routine == LEAST_HORN_MODEL)
        return two_way(repriced_literal(search, broken));
    solve_network(search, control);
    return branch;
}

static void descend(Enumeration *search, Branch branch, const Control *control) {
    search->levels[search->depth++] = (Level){.branch = branch,
                                              .trail_count = search->residual.trail_count,
                                              .active_pairs = search->active_pairs,
                                              .bound = search->bound,
                                              .started = control->steps};
    residual_assign(&search->residual, branch.literal);
}

/* Moves to the second side of the deepest branch that still has one worth trying, or gives NULL. */
static const Level *backtrack(Enumeration *search, Control *control) {
    for (; search->depth; search->depth--) {
        Level *level = &search->levels[search->depth - 1];
        uint64_t steps = control->steps - level->started;
        if (level->on_second_side || level->bound >= search->best) {
            if (search->depth <= search->shared_depth) {
                uint64_t *opposite = &search->probe->opposite_steps[--search->shared_depth];
                if (level->on_second_side && !*opposite)
                    *opposite = steps - level->first_side_steps;
            }
            continue;
        }
        level->first_side_steps = steps;
        completion_undo(&search->completion, level->trail_count, control);
        level->on_second_side = true;
        search->bound = level->bound;
        residual_assign(&search->residual, negate(level->branch.literal));
        return level;
    }
    return NULL;
}

/* Gives true if it has seen the whole tree. */
static bool branch_and_bound(Enumeration *search, Control *control) {
    uint32_t enforced = 0;
    while (!must_stop(control)) {
        control->nodes++;
        control->steps += 8;
        if (enforce_pairs(search, enforced, control) && may_improve(search, control)) {
            Branch branch = branch_or_solve(search, control);
            if (control->stopped) break;
            if (branch.literal != NO_LIT) {
                descend(search, branch, control);
                enforced = search->active_pairs;
                continue;
            }
            if (search->probe->any_solution && search->brancher.has_solution) break;
        }
        const Level *level = backtrack(search, control);
        if (!level) return true;
        enforced = level->active_pairs;
    }
    return false;
}

/* Bounds only rise along a path, so the shallowest node with work left has the least. */
static Cost unfinished_bound(const Enumeration *search) {
    for (uint32_t i = 0; i < search->depth; i++)
        if (!search->levels[i].on_second_side) return search->levels[i].bound;
    return search->bound;
}

static bool assign_fixing(Enumeration *search, const Query *query, Control *control) {
    control->steps += query->fixing_count;
    for (uint32_t i = 0; i < query->fixing_count; i++)
        if (!residual_assign(&search->residual, query->fixing[i])) return false;
    return residual_propagate(&search->residual, control);
}

static void begin(Enumeration *search, const Query *query, Control *control) {
    const EnumeratePlan *plan = search->plan;
    if (query->costs)
        completion_price(&search->completion, query->costs, plan->easy.complemented, control);
    search->depth = search->shared_depth = search->active_pairs = 0;
    search->usable_pairs = query->costs ? 0 : plan->pair_count;
    search->best = search->probe->too_dear;
    search->guide = NULL;
    search->brancher.costs = query->costs ? query->costs : plan->costs;
    search->brancher.has_solution = false;
}

static void restore(Enumeration *search, const Query *query, uint32_t root, Control *control) {
    const EnumeratePlan *plan = search->plan;
    completion_undo(&search->completion, root, control);
    control->steps += search->active_pairs;
    while (search->active_pairs)
        residual_switch_off(&search->residual, plan->first_pair + --search->active_pairs);
    if (query->costs)
        completion_price(&search->completion, plan->costs, plan->easy.complemented, control);
    brancher_reset(&search->brancher, control);
}

void enumerate_probe(void *state, const Query *query, EnumerateProbe *probe, Answer *answer,
                     Control *control) {
    Enumeration *search = state;
    answer->status = INFEASIBLE;
    if (search->unsatisfiable) return;
    search->probe = probe;
    search->answer = answer;
    uint32_t root = search->residual.trail_count;
    begin(search, query, control);
    if (assign_fixing(search, query, control)) {
        completion_follow(&search->completion, control);
        search->bound = search->completion.cost;
        Cost cost = NO_COST;
        if (!query->costs)
            search->guide = first_solution(&search->plan->starts, query, &cost, control);
        if (cost < search->best) keep_solution(search, search->guide, cost, control);
        Cost bound = branch_and_bound(search, control) ? search->best : unfinished_bound(search);
        bool proven = bound >= search->best, found = answer->status == FEASIBLE;
        answer->bound = proven ? search->best : bound;
        answer->status = proven ? (found ? OPTIMAL : INFEASIBLE) : (found ? FEASIBLE : UNKNOWN);
    }
    restore(search, query, root, control);
}

static void enumerate_solve(void *state, const Query *query, Answer *answer, Control *control) {
    enumerate_probe(state, query, &(EnumerateProbe){.too_dear = NO_COST}, answer, control);
}

const Engine ENUMERATE_ENGINE = {.name = "enumerate",
                                 .open = enumerate_open,
                                 .attach = enumerate_attach,
                                 .solve = enumerate_solve};
