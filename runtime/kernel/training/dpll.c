#include "dpll.h"

#include "../branching/branching.h"
#include "decision_log.h"
#include "transition_log.h"

typedef struct {
    Branch branch;
    uint32_t mark, children; /* the trail at the node, and the children entered so far */
} Frame;

typedef struct {
    bool counts, propagates;
    Residual residual;
    Brancher brancher;
    Frame *frames;
    uint32_t depth;
    int64_t *leaves;
    uint64_t mistakes, charged;
    TransitionLog *transitions;
    DecisionLog *decisions;
    Control *control;
} Dpll;

/* A pure literal shortens no open clause, so setting it makes no unit and no conflict. */
static void set_pure_literals(Dpll *dpll) {
    Residual *residual = &dpll->residual;
    const Tally *tally = &dpll->brancher.tally;
    do {
        residual_propagate(residual, dpll->control);
        tally_survey(&dpll->brancher.tally, dpll->control);
        for (uint32_t i = 0; i < tally->active_count; i++) {
            const uint32_t *totals = tally->totals + 2 * tally->active[i];
            if (!totals[0] || !totals[1])
                residual_assign(residual, lit_of(tally->active[i], totals[0]));
        }
    } while (residual->propagated < residual->trail_count && !must_stop(dpll->control));
    residual_propagate(residual, dpll->control);
}

/* With no positive clause left, false for every free variable is a solution. */
static bool lacks_positive_clause(const Tally *tally) {
    for (uint32_t length = 1; length <= tally->longest; length++)
        if (tally->positives_by_length[length]) return false;
    return true;
}

static bool is_satisfied(Dpll *dpll) {
    if (dpll->counts || !dpll->residual.open_count) return !dpll->residual.open_count;
    if (!dpll->propagates) return false;
    set_pure_literals(dpll);
    const Tally *tally = &dpll->brancher.tally;
    return !dpll->residual.open_count ||
           (tally->kinds & TALLY_POSITIVES && lacks_positive_clause(tally));
}

/* The assignments since the last call go to the deepest branching node. */
static void charge_assignments(Dpll *dpll) {
    transition_charge(dpll->transitions, dpll->residual.assignments - dpll->charged);
    dpll->charged = dpll->residual.assignments;
}

static void branch(Dpll *dpll) {
    Brancher *brancher = &dpll->brancher;
    Branch chosen = brancher_choose(brancher, dpll->control);
    dpll->frames[dpll->depth++] = (Frame){chosen, dpll->residual.trail_count, 0};
    if (dpll->transitions)
        transition_enter(dpll->transitions, search_state(&brancher->tally), brancher->last_rule);
    if (dpll->decisions) decision_take(dpll->decisions, chosen.literal, brancher->scratch);
}

/* The next child of a many-way branch has the literals tried so far false, and the next true. */
static bool assign_next_of_clause(Residual *residual, const Frame *frame) {
    const Lit *lits = row_of(residual->index.clauses, frame->branch.clause);
    uint32_t tried = frame->children;
    if (tried == residual_length(residual, frame->branch.clause)) return false;
    for (uint32_t i = 0; i < row_length(residual->index.clauses, frame->branch.clause); i++) {
        if (!residual_is_free(residual, lits[i])) continue;
        residual_assign(residual, tried ? negate(lits[i]) : lits[i]);
        if (!tried--) break;
    }
    return true;
}

/* Backtracks to the next child that is due and assigns its literals. False ends the search. */
static bool enter_next_child(Dpll *dpll) {
    for (; dpll->depth; dpll->depth--) {
        Frame *frame = &dpll->frames[dpll->depth - 1];
        bool is_two_way = frame->branch.clause == NO_CLAUSE;
        dpll->mistakes += frame->children == 1;
        if (!is_two_way || frame->children < 2) {
            residual_undo(&dpll->residual, frame->mark, dpll->control);
            if (dpll->decisions && frame->children) decision_reverse(dpll->decisions);
            if (is_two_way
                    ? residual_assign(&dpll->residual, frame->branch.literal ^ frame->children)
                    : assign_next_of_clause(&dpll->residual, frame)) {
                frame->children++;
                return true;
            }
        }
        if (dpll->transitions) transition_leave(dpll->transitions);
        if (dpll->decisions) decision_retract(dpll->decisions);
    }
    return false;
}

/* True if it ends on a solution, which counting never does. */
static bool explore(Dpll *dpll) {
    Residual *residual = &dpll->residual;
    bool holds = residual_enforce_all(residual, dpll->control);
    for (;;) {
        dpll->control->nodes++;
        bool satisfied = holds && is_satisfied(dpll);
        if (dpll->transitions) charge_assignments(dpll);
        if (satisfied) dpll->leaves[residual->index.variable_count - residual->trail_count]++;
        if (satisfied && !dpll->counts) return true;
        if (holds && !satisfied) branch(dpll);
        if (!enter_next_child(dpll) || must_stop(dpll->control)) return false;
        holds = residual_propagate(residual, dpll->control);
    }
}

/* A stopped search looks at each child that is still due, so that the nodes nearest the root,
 * which matter most, give samples too. */
static void complete_transitions(Dpll *dpll) {
    do {
        bool holds = residual_propagate(&dpll->residual, dpll->control);
        if (holds && !is_satisfied(dpll)) {
            tally_survey(&dpll->brancher.tally, dpll->control);
            transition_reach(dpll->transitions, search_state(&dpll->brancher.tally));
        }
        charge_assignments(dpll);
    } while (enter_next_child(dpll));
}

static bool open_logs(Dpll *dpll, Tables input, uint32_t variable_count, Arena *scratch) {
    if (tables_has(input, "transitions") && (dpll->transitions = TAKE(scratch, TransitionLog, 1)))
        transition_log_open(dpll->transitions, tables_inner(input, "transitions"), variable_count,
                            scratch);
    if (tables_has(input, "decisions") && (dpll->decisions = TAKE(scratch, DecisionLog, 1)))
        decision_log_open(dpll->decisions, tables_inner(input, "decisions"), variable_count,
                          scratch);
    return tables_ok(input) && !scratch->failed;
}

void plain_dpll(Tables input, Output *output, Arena *scratch, Control *control) {
    uint32_t variable_count = (uint32_t)tables_number(input, "variables", 0, MAX_VARIABLES);
    Rows clauses = tables_rows(input, "clauses", 2 * variable_count);
    const Branching *branching =
        branching_open(tables_inner(input, "branching"), variable_count, variable_count, scratch);
    Dpll dpll = {.counts = tables_number(input, "counts", 0, 1),
                 .propagates = tables_number(input, "propagates", 0, 1),
                 .frames = TAKE(scratch, Frame, variable_count),
                 .leaves = TAKE(scratch, int64_t, (size_t)variable_count + 1),
                 .control = control};
    ClauseIndex index;
    if (!branching || !open_logs(&dpll, input, variable_count, scratch) ||
        !clause_index_open(&index, clauses, variable_count, scratch) ||
        !residual_attach(&dpll.residual, &index, scratch) ||
        !brancher_attach(&dpll.brancher, branching, &dpll.residual, scratch))
        return;
    dpll.residual.ignores_units = !dpll.propagates;
    size_t trail_count = explore(&dpll) ? dpll.residual.trail_count : 0;
    if (dpll.transitions && dpll.depth && !trail_count) complete_transitions(&dpll);
    while (dpll.transitions && dpll.transitions->depth) transition_leave(dpll.transitions);
    output_array(output, "leaves", TABLE_INT64, dpll.leaves,
                 ((size_t)variable_count + 1) * sizeof(int64_t));
    output_array(output, "trail", TABLE_INT32, dpll.residual.trail, trail_count * sizeof(Lit));
    output_number(output, "assignments", (int64_t)dpll.residual.assignments);
    output_number(output, "trials", (int64_t)dpll.brancher.trial_assignments);
    output_number(output, "mistakes", (int64_t)dpll.mistakes);
    if (dpll.transitions) transition_log_write(dpll.transitions, output, scratch);
    if (dpll.decisions) decision_log_write(dpll.decisions, output);
}
