#include "lazy_loading.h"

#include <stdlib.h>

#include "../cdcl/cardinality.h"
#include "../cdcl/clauses.h"
#include "../cdcl/solve.h"

#define PLAIN_PAIR 5 /* the header of a plain clause of two literals */

bool frontier_attach(Frontier *frontier, const SearchPlan *plan, Arena *arena) {
    frontier->plan = plan;
    frontier->variables = TAKE(arena, FrontierVariable, plan->variable_count);
    frontier->sum_is_wanted = TAKE(arena, bool, plan->sums.count);
    frontier->wanted_sums = TAKE(arena, uint32_t, plan->sums.count);
    frontier->lits = TAKE(arena, Lit, plan->longest);
    if (arena->failed) return false;
    for (Var var = 0; var < plan->variable_count; var++) {
        uint32_t start = plan->run_starts[var];
        Cost cost = var < plan->component->variable_count ? plan->component->costs[var] : 0;
        frontier->variables[var] =
            (FrontierVariable){NO_LIT, CDCL_NONE, start, start, plan->weights[var], cost};
    }
    return true;
}

void frontier_detach(Frontier *frontier) {
    cdcl_free(&frontier->solver);
    free(frontier->moves.items);
}

/* In the solver, true is always the dearer value. Room must have been reserved. */
static Lit introduce(Frontier *frontier, Var var) {
    Cdcl *solver = &frontier->solver;
    Cost weight = frontier->variables[var].weight;
    if (frontier->costs)
        weight = var < frontier->plan->component->variable_count ? frontier->costs[var] : 0;
    Lit dear = lit_of(var, weight >= 0);
    if (weight < 0) weight = -weight;
    bool phase = !weight && holds_in_guess(frontier->plan, dear);
    Var local = cdcl_new_variable(solver, dear, weight, phase);
    if (weight >= frontier->threshold) solver->assumptions[solver->assumption_count++] = local;
    return frontier->variables[var].local = lit_of(local, !is_negated(dear));
}

static inline Lit local_literal(Frontier *frontier, Lit lit) {
    Lit local = frontier->variables[var_of(lit)].local;
    return (local == NO_LIT ? introduce(frontier, var_of(lit)) : local) ^ is_negated(lit);
}

static inline int value_of(const Frontier *frontier, Lit lit) {
    Lit local = frontier->variables[var_of(lit)].local;
    return local == NO_LIT ? IS_UNSET : frontier->solver.values[local ^ is_negated(lit)];
}

/* The commonest case by far: at level 0, one literal implies another. */
static inline bool imply(Frontier *frontier, Lit lit) {
    Cdcl *solver = &frontier->solver;
    if (!cdcl_reserve(solver, 1)) return false;
    Lit local = local_literal(frontier, lit);
    if (solver->values[local] == IS_UNSET) cdcl_assign(solver, local, NO_REASON);
    return solver->values[local] == IS_TRUE;
}

bool frontier_load_clause(Frontier *frontier, const Lit *lits, uint32_t length) {
    Cdcl *solver = &frontier->solver;
    uint32_t kept = 0;
    solver->control->steps += 2 + length;
    for (uint32_t i = 0; i < length; i++) {
        Lit local = frontier->variables[var_of(lits[i])].local;
        bool settled = local != NO_LIT && solver->values[local] && !cdcl_level_of(solver, local);
        if (settled && solver->values[local ^ is_negated(lits[i])] == IS_TRUE) return true;
        /* Above level 0 a clause needs two literals to watch, even if one is false for good. */
        if (!settled || (solver->level && kept + length - i <= 2)) frontier->lits[kept++] = lits[i];
    }
    if (!cdcl_reserve(solver, kept)) return false;
    for (uint32_t i = 0; i < kept; i++)
        frontier->lits[i] = local_literal(frontier, frontier->lits[i]);
    return cdcl_add_clause(solver, frontier->lits, kept);
}

/* Finds the clause at this place in the runs another literal to rely on, or else loads it. */
static bool release(Frontier *frontier, uint32_t clause) {
    const SearchPlan *plan = frontier->plan;
    const Lit *lits = plan->runs + clause + 1;
    uint32_t length = header_length(plan->runs[clause]);
    if (frontier->costs && !header_is_plain(plan->runs[clause])) return true;
    frontier->solver.control->steps += 3;
    /* The literals that are true in the guess come first. */
    for (uint32_t i = 0; i < length && holds_in_guess(plan, lits[i]); i++) {
        if (value_of(frontier, lits[i]) == IS_FALSE) continue;
        FrontierVariable *guard = &frontier->variables[var_of(lits[i])];
        if (frontier->moves.count >= CDCL_MAX_INDEX ||
            !LIST_PUSH(frontier->moves, (FrontierMove){clause, guard->moved, var_of(lits[i])})) {
            stop_for_memory(frontier->solver.control);
            return false;
        }
        guard->moved = (uint32_t)frontier->moves.count - 1;
        return true;
    }
    return frontier_load_clause(frontier, lits, length);
}

/* Releases the rest of a variable's run, once its value has departed from the guess. */
static bool release_run(Frontier *frontier, FrontierVariable *variable) {
    const uint32_t *runs = frontier->plan->runs;
    Cdcl *solver = &frontier->solver;
    for (uint32_t clause = variable->next; runs[clause]; clause = variable->next) {
        variable->next += 1 + header_length(runs[clause]);
        bool implies = !solver->level && runs[clause] == PLAIN_PAIR &&
                       !holds_in_guess(frontier->plan, runs[clause + 2]);
        solver->control->steps += 2;
        if (!(implies ? imply(frontier, runs[clause + 2]) : release(frontier, clause)))
            return false;
    }
    return true;
}

static void want_sum(Frontier *frontier, uint32_t sum) {
    if (frontier->sum_is_wanted[sum]) return;
    frontier->sum_is_wanted[sum] = true;
    frontier->wanted_sums[frontier->wanted_count++] = sum;
}

static bool extend(void *owner, Lit local) {
    Frontier *frontier = owner;
    const SearchPlan *plan = frontier->plan;
    Lit origin = frontier->solver.variables[var_of(local)].origin;
    frontier->solver.control->steps++;
    if (origin == NO_LIT || holds_in_guess(plan, origin ^ is_negated(local))) return true;

    Var var = var_of(origin);
    FrontierVariable *variable = &frontier->variables[var];
    if (!release_run(frontier, variable)) return false;
    while (variable->moved != CDCL_NONE) {
        FrontierMove move = frontier->moves.items[variable->moved];
        variable->moved = move.next;
        if (!release(frontier, move.clause)) return false;
    }
    if (frontier->costs || !bit_get(plan->in_sums, var)) return true;
    Rows sums = is_negated(local) ? plan->sums_by_output : plan->sums_by_input;
    for (uint32_t i = 0; i < row_length(sums, var); i++) want_sum(frontier, row_of(sums, var)[i]);
    return true;
}

static bool load_sum(Frontier *frontier, uint32_t sum) {
    Cdcl *solver = &frontier->solver;
    const SearchPlan *plan = frontier->plan;
    uint32_t size = row_length(plan->sums, sum), index = (uint32_t)solver->sums.count;
    if (!cdcl_propagate(solver) || !cdcl_reserve(solver, 2 * size)) return false;
    for (uint32_t i = 0; i < size; i++)
        frontier->lits[i] =
            var_of(local_literal(frontier, lit_of(row_of(plan->sums, sum)[i], true)));
    if (!cdcl_new_sum(solver, frontier->lits, size, plan->sum_weights[sum])) return false;
    cdcl_attach_sum(solver, index);
    for (uint32_t i = 0; i < row_length(plan->outputs, sum); i++) {
        Lit output = local_literal(frontier, lit_of(row_of(plan->outputs, sum)[i], true));
        if (!cdcl_add_output(solver, index, var_of(output))) return false;
    }
    return true;
}

bool frontier_load_wanted_sums(Frontier *frontier) {
    while (frontier->loaded_count < frontier->wanted_count)
        if (!load_sum(frontier, frontier->wanted_sums[frontier->loaded_count++])) return false;
    return true;
}

static bool introduce_all(Frontier *frontier) {
    const SearchPlan *plan = frontier->plan;
    uint32_t count = frontier->costs ? plan->plain_variables : plan->variable_count;
    if (!cdcl_reserve(&frontier->solver, count)) return false;
    for (Var var = 0; var < count; var++) local_literal(frontier, lit_of(var, true));
    return true;
}

bool frontier_load_everything(Frontier *frontier) {
    const SearchPlan *plan = frontier->plan;
    Cdcl *solver = &frontier->solver;
    solver->extend = NULL;
    if (!introduce_all(frontier)) return false;
    Rows clauses = plan->clauses;
    for (uint32_t i = 0; i < (frontier->costs ? plan->plain_count : clauses.count); i++) {
        if (must_stop(solver->control)) return true;
        if (!frontier_load_clause(frontier, row_of(clauses, i), row_length(clauses, i)))
            return false;
    }
    for (uint32_t sum = 0; sum < plan->sums.count && !frontier->costs; sum++)
        want_sum(frontier, sum);
    return frontier_load_wanted_sums(frontier);
}

/* The solver must be free to improve on the guess wherever the query's costs make it dear. */
static bool introduce_dear_values(Frontier *frontier) {
    const SearchPlan *plan = frontier->plan;
    frontier->solver.control->steps += plan->component->variable_count / 2;
    for (Var var = 0; var < plan->component->variable_count; var++) {
        Cost cost = frontier->costs[var];
        if (!cost || (cost > 0) != bit_get(plan->guess, var)) continue;
        if (!cdcl_reserve(&frontier->solver, 1)) return false;
        local_literal(frontier, lit_of(var, true));
    }
    return true;
}

bool frontier_start(Frontier *frontier, const Query *query, bool lazily, Control *control) {
    const SearchPlan *plan = frontier->plan;
    Cdcl *solver = &frontier->solver;
    cdcl_empty(solver, control);
    solver->owner = frontier;
    frontier->costs = query->costs;
    frontier->threshold = NO_COST;
    if (!lazily && !introduce_all(frontier)) return false;
    if (!cdcl_reserve(solver, query->fixing_count + 1)) return false;
    for (uint32_t i = 0; i < query->fixing_count; i++)
        cdcl_assign(solver, local_literal(frontier, query->fixing[i]), NO_REASON);
    if (!lazily) return frontier_load_everything(frontier);

    solver->extend = extend;
    for (const uint32_t *header = plan->runs + plan->run_starts[plan->variable_count]; *header;
         header += 1 + header_length(*header))
        if ((header_is_plain(*header) || !query->costs) &&
            !frontier_load_clause(frontier, header + 1, header_length(*header)))
            return false;
    return !query->costs || introduce_dear_values(frontier);
}

static void forget(FrontierVariable *variable) {
    variable->local = NO_LIT;
    variable->moved = CDCL_NONE;
    variable->next = variable->start;
}

void frontier_finish(Frontier *frontier) {
    const Cdcl *solver = &frontier->solver;
    for (Var var = 0; var < solver->variable_count; var++)
        if (solver->variables[var].origin != NO_LIT)
            forget(&frontier->variables[var_of(solver->variables[var].origin)]);
    for (size_t i = 0; i < frontier->moves.count; i++)
        forget(&frontier->variables[frontier->moves.items[i].guard]);
    for (uint32_t i = 0; i < frontier->wanted_count; i++)
        frontier->sum_is_wanted[frontier->wanted_sums[i]] = false;
    frontier->moves.count = frontier->wanted_count = frontier->loaded_count = 0;
}
