#include "branch_and_bound.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "../cdcl/analysis.h"
#include "../cdcl/backtrack.h"
#include "../cdcl/clauses.h"
#include "../cdcl/solve.h"

void branch_and_bound_attach(BranchAndBound *search, const Sums *rules, const Relaxation *lp,
                             Arena *arena) {
    size_t vars = lp->variable_count;
    basis_attach(&search->basis, lp, arena);
    repair_attach(&search->repair, rules, arena);
    linear_attach(&search->linear, rules, arena);
    search->exact.reduced = TAKE(arena, int64_t, vars);
    search->pseudocosts.by_literal = TAKE(arena, Pseudocost, 2 * vars + 2);
    search->pseudocosts.candidates = TAKE(arena, Scored, vars);
    search->gain_counts = TAKE(arena, size_t, vars + 1);
    search->fixers = TAKE(arena, Fixer, vars);
    search->ray = TAKE(arena, double, lp->row_count);
}

void branch_and_bound_free(BranchAndBound *search) {
    basis_free(&search->basis);
    cdcl_free(&search->solver);
    free(search->gains.items);
}

bool branch_and_bound_try(BranchAndBound *search) {
    Cost cost = repair_values(&search->repair, search->query, search->costs, search->control);
    if (cost >= search->answer->cost) return false;
    search->answer->cost = cost;
    memcpy(search->answer->values, search->repair.values,
           words_for(search->basis.lp->variable_count) * sizeof(Word));
    return true;
}

/* Repairs come ever more seldom while they fail. */
static bool try_rounded(BranchAndBound *search) {
    Basis *basis = &search->basis;
    Word *values = search->repair.values;
    memset(values, 0, words_for(basis->lp->variable_count) * sizeof(Word));
    for (Var var = 0; var < basis->lp->variable_count; var++) {
        bool value = basis->fixed[var] ? basis->fixed[var] > 0
                                       : basis_value(basis, var) > 0.5 + FRACTION_TOLERANCE;
        values[var >> 6] |= (Word)value << (var & 63);
    }
    basis->factor.visits += 3 * basis->lp->variable_count;
    bool better = branch_and_bound_try(search);
    search->repair_period = better ? 2 : search->repair_period + search->repair_period / 2;
    search->next_repair = search->control->nodes + search->repair_period;
    return better;
}

/* The dearest cost that is still of interest. */
static Cost wanted_cost(const BranchAndBound *search) {
    Cost best = search->answer->cost;
    return best != NO_COST && best - search->granule < search->aim ? best - search->granule
                                                                   : search->aim;
}

static double cutoff_of(const BranchAndBound *search) {
    return (double)wanted_cost(search) / (double)search->granule + 0.02;
}

typedef enum { OPEN, UNBOUNDED, CLOSED } Verdict;

/* Solves the relaxation. Unless that is unbounded, `exact` holds the bound that gives the verdict,
 * and `*excess` says by how much. */
static Verdict relax(BranchAndBound *search, int64_t *excess) {
    Basis *basis = &search->basis;
    const double *duals = basis->reduced + basis->lp->variable_count;
    for (double cutoff = cutoff_of(search);; cutoff = HUGE_VAL) {
        SimplexEnd end =
            dual_simplex(basis, cutoff, enough_pivots(basis->lp), search->ray, search->control);
        if (end == SIMPLEX_STUCK) {
            exact_bound_find(&search->exact, basis, search->ray, 1, NULL, 0);
            basis->header->objective = (*excess = exact_bound_excess(&search->exact, 0)) < 0
                                           ? basis->header->objective
                                           : HUGE_VAL;
            return *excess < 0 ? UNBOUNDED : CLOSED;
        }
        exact_bound_find(&search->exact, basis, duals, (double)search->granule, search->costs,
                         search->magnitude);
        *excess = exact_bound_excess(&search->exact, wanted_cost(search));
        if (*excess >= 0 || end != SIMPLEX_CUT_OFF) return *excess < 0 ? OPEN : CLOSED;
    }
}

/* Lists the literals above level 0 that the bound rests on, and gives where they start. */
static size_t list_gains(BranchAndBound *search) {
    const Cdcl *solver = &search->solver;
    size_t start = search->gains.count;
    uint32_t first = solver->level ? solver->level_starts[0] : solver->assigned;
    if (!LIST_RESERVE(search->gains, solver->assigned - first + 1))
        stop_for_memory(search->control);
    for (uint32_t place = first; place < solver->assigned && !search->control->out_of_memory;
         place++) {
        Lit lit = solver->trail[place];
        int64_t reduced = search->exact.reduced[var_of(lit)],
                gain = is_negated(lit) ? -reduced : reduced;
        search->gains.items[search->gains.count] = (Gain){gain, lit};
        search->gains.count += gain > 0;
    }
    search->control->steps += (solver->assigned - first) / 2;
    return start;
}

/* The latest gains are spared first, so that the search jumps back far. */
static uint32_t needed_gains(const BranchAndBound *search, Fixer fixer, Lit *lits) {
    uint32_t count = 0;
    for (size_t at = fixer.end; at-- > fixer.start;) {
        Gain gain = search->gains.items[at];
        if (gain.gain <= fixer.excess)
            fixer.excess -= gain.gain;
        else
            lits[count++] = negate(gain.lit);
    }
    search->control->steps += (fixer.end - fixer.start) / 2;
    return count;
}

static bool extend(void *owner, Lit lit) {
    BranchAndBound *search = owner;
    return linear_count(&search->linear, &search->solver, lit);
}

static uint32_t explain(void *owner, uint32_t index, Var implied, Lit *lits) {
    BranchAndBound *search = owner;
    if (index == search->linear.sums->rows.count)
        return needed_gains(search, search->fixers[implied], lits);
    return linear_explain(&search->linear, index, implied, lits, search->control);
}

/* Gives true if it fixed any variable. */
static bool fix_by_reduced_cost(BranchAndBound *search, int64_t excess) {
    Cdcl *solver = &search->solver;
    size_t start = list_gains(search);
    uint32_t before = solver->assigned;
    for (Var var = 0; var < solver->variable_count; var++) {
        int64_t reduced = search->exact.reduced[var], rise = reduced < 0 ? -reduced : reduced;
        if (rise < -excess || cdcl_value(solver, var) != IS_UNSET) continue;
        search->fixers[var] = (Fixer){rise + excess, start, search->gains.count};
        cdcl_assign(solver, lit_of(var, reduced < 0),
                    reason_of(BY_OWNER, search->linear.sums->rows.count));
    }
    search->control->steps += solver->variable_count / 4;
    if (solver->assigned == before) search->gains.count = start;
    return solver->assigned > before;
}

/* Learns from the solver's conflict and jumps back. False if nothing is left to search. */
static bool resolve(BranchAndBound *search) {
    Cdcl *solver = &search->solver;
    uint32_t level = 0;
    for (uint32_t i = 0; i < solver->conflict_length; i++)
        if (cdcl_level_of(solver, solver->conflict[i]) > level)
            level = cdcl_level_of(solver, solver->conflict[i]);
    if (!level) return false;
    cdcl_backtrack(solver, level);
    cdcl_learn(solver);
    if (solver->conflicts % KEPT_CONFLICTS == 0 && solver->level) solver->next_reduction = 1;
    search->gains.count = search->gain_counts[solver->level];
    basis_restore(&search->basis, FIRST_LEVEL_COPY + solver->level);
    return true;
}

/* For when the floats see nothing left to decide but cannot prove it. They lose the small costs
 * beside the large ones, so the large are settled first. */
static Lit dearest_literal(BranchAndBound *search) {
    Basis *basis = &search->basis;
    Lit chosen = NO_LIT;
    for (Var var = 0; var < basis->lp->variable_count; var++)
        if (!basis->fixed[var] &&
            (chosen == NO_LIT || fabs(basis->costs[var]) > fabs(basis->costs[var_of(chosen)])))
            chosen = lit_of(var, basis_value(basis, var) > 0.5);
    basis->factor.visits += 2 * basis->lp->variable_count;
    return chosen;
}

typedef struct {
    Lit lit;
    double objective, value;
} Decision;

/* Works on one node until it decides or jumps back. False if nothing is left to search. */
static bool visit(BranchAndBound *search, Decision *last) {
    Cdcl *solver = &search->solver;
    Basis *basis = &search->basis;
    Decision before = *last;
    last->lit = NO_LIT;
    if (!cdcl_propagate(solver)) return resolve(search);
    while (basis->header->applied < solver->assigned)
        basis_fix(basis, solver->trail[basis->header->applied++]);
    int64_t excess;
    Verdict verdict = relax(search, &excess);
    if (before.lit != NO_LIT)
        pseudocosts_record(&search->pseudocosts, basis, before.lit, before.objective, before.value,
                           cutoff_of(search));
    if (verdict == CLOSED) {
        size_t start = list_gains(search);
        solver->conflict_length =
            needed_gains(search, (Fixer){excess, start, search->gains.count}, solver->conflict);
        return search->control->out_of_memory || resolve(search);
    }
    if (verdict == OPEN && fix_by_reduced_cost(search, excess)) {
        if (!cdcl_propagate(solver)) return resolve(search);
        while (basis->header->applied < solver->assigned)
            basis_fix(basis, solver->trail[basis->header->applied++]);
        if (dual_simplex(basis, cutoff_of(search), 1, search->ray, search->control) !=
            SIMPLEX_SOLVED)
            return true;
    }
    basis_save(basis, FIRST_LEVEL_COPY + solver->level, search->control);
    if (must_stop(search->control)) return true;
    Lit lit = pseudocosts_choose(&search->pseudocosts, basis, FIRST_LEVEL_COPY + solver->level,
                                 cutoff_of(search), search->ray, search->control);
    if ((lit == NO_LIT || search->control->nodes >= search->next_repair) && try_rounded(search))
        return true;
    if (lit == NO_LIT && (lit = dearest_literal(search)) == NO_LIT) {
        for (solver->conflict_length = 0; solver->conflict_length < solver->level;
             solver->conflict_length++)
            solver->conflict[solver->conflict_length] =
                negate(solver->trail[solver->level_starts[solver->conflict_length]]);
        return resolve(search);
    }
    *last = (Decision){lit, basis->header->objective, basis_value(basis, var_of(lit))};
    search->gain_counts[solver->level] = search->gains.count;
    search->control->nodes++;
    cdcl_open_level(solver);
    cdcl_assign(solver, lit, NO_REASON);
    return true;
}

/* False means no memory. `linear_undo` ends what it begins. */
static bool start_solver(BranchAndBound *search) {
    Cdcl *solver = &search->solver;
    cdcl_empty(solver, search->control);
    solver->owner = search;
    solver->extend = extend;
    solver->explain = explain;
    search->gains.count = 0;
    if (!cdcl_reserve(solver, search->basis.lp->variable_count)) return false;
    while (solver->variable_count < search->basis.lp->variable_count)
        cdcl_new_variable(solver, NO_LIT, 0, false);
    for (uint32_t i = 0; i < search->query->fixing_count; i++)
        cdcl_assign(solver, search->query->fixing[i], NO_REASON);
    linear_start(&search->linear, solver);
    return true;
}

/* Gives true once no solution is left that costs `wanted_cost` or less. */
static bool exhaust(BranchAndBound *search) {
    Cdcl *solver = &search->solver;
    Decision last = {.lit = NO_LIT};
    bool open = true;
    while (open && !must_stop(search->control) && wanted_cost(search) >= search->answer->bound) {
        open = visit(search, &last);
        basis_charge(&search->basis, search->control);
        if (!open || !solver->next_reduction || search->control->out_of_memory) continue;
        cdcl_backtrack(solver, 0);
        basis_restore(&search->basis, FIRST_LEVEL_COPY);
        search->gains.count = solver->next_reduction = 0;
        last.lit = NO_LIT;
        if ((open = cdcl_propagate(solver))) cdcl_reduce(solver);
    }
    return !search->control->out_of_memory &&
           (!open || wanted_cost(search) < search->answer->bound);
}

static void search_from_root(BranchAndBound *search) {
    Answer *answer = search->answer;
    int64_t excess;
    search->aim = search->magnitude;
    search->repair_period = 2;
    search->control->nodes++;
    if (!cdcl_propagate(&search->solver)) {
        answer->bound = answer->cost;
        return;
    }
    for (uint32_t i = 0; i < search->solver.assigned; i++)
        basis_fix(&search->basis, search->solver.trail[i]);
    Verdict verdict = relax(search, &excess);
    Cost bound = verdict == CLOSED ? answer->cost : exact_bound_value(&search->exact);
    if (verdict != UNBOUNDED && bound > answer->bound) answer->bound = bound;
    if (verdict != CLOSED) try_rounded(search);
    Cost distance = search->aspiration;
    for (uint32_t round = 1; wanted_cost(search) >= answer->bound;
         round++, distance += distance / 4 + (distance > 0)) {
        if (round == 1) basis_save(&search->basis, ROOT_COPY, search->control);
        if (must_stop(search->control)) return;
        if (round > 1) {
            basis_restore(&search->basis, ROOT_COPY);
            linear_undo(&search->linear, 0, search->control);
            if (!start_solver(search)) return;
        }
        bool near = distance && round <= ASPIRATIONS &&
                    distance / 2 < search->magnitude / 2 - answer->bound / 2 - 1;
        search->aim = near ? answer->bound + distance - 1 : search->magnitude;
        if (!exhaust(search)) return;
        if (wanted_cost(search) >= answer->bound) answer->bound = wanted_cost(search) + 1;
        search->aim = search->magnitude;
    }
    answer->bound = answer->cost;
}

void branch_and_bound_run(BranchAndBound *search) {
    if (start_solver(search)) search_from_root(search);
    linear_undo(&search->linear, 0, search->control);
}
