#include "solve.h"

#include "activity.h"
#include "analysis.h"
#include "backtrack.h"
#include "cardinality.h"
#include "clauses.h"
#include "cost_limit.h"

static bool propagate_literal(Cdcl *solver, Lit lit) {
    const CdclVariable *variable = &solver->variables[var_of(lit)];
    solver->control->steps += 2;
    if (is_negated(lit)) {
        if (variable->card != CDCL_NONE &&
            !cdcl_enforce_cardinality(solver, &solver->cards.items[variable->card]))
            return false;
    } else {
        if (solver->limit != NO_COST) cdcl_pay(solver, var_of(lit));
        if (variable->first_use != CDCL_NONE && !cdcl_count_input(solver, var_of(lit)))
            return false;
    }
    return !solver->watches[negate(lit)].count || cdcl_visit_watches(solver, negate(lit));
}

bool cdcl_propagate(Cdcl *solver) {
    solver->failed = CDCL_NONE;
    for (;;) {
        if (solver->propagated < solver->assigned) {
            if (!propagate_literal(solver, solver->trail[solver->propagated++])) return false;
        } else if (solver->limit_is_due) {
            if (!cdcl_enforce_limit(solver)) return false;
        } else if (solver->extend && solver->extended < solver->assigned) {
            if (!solver->extend(solver->owner, solver->trail[solver->extended])) return false;
            solver->extended++;
        } else {
            return true;
        }
    }
}

bool cdcl_assume(Cdcl *solver) {
    do {
        while (solver->assumed < solver->assumption_count) {
            Var var = solver->assumptions[solver->assumed++];
            if (cdcl_value(solver, var) == IS_UNSET) {
                cdcl_assign(solver, lit_of(var, false), NO_REASON);
            } else if (cdcl_value(solver, var) == IS_TRUE && solver->variables[var].level) {
                solver->failed = var;
                solver->conflict[0] = lit_of(var, false);
                solver->conflict_length = 1;
                return false;
            }
        }
        if (!cdcl_propagate(solver)) return false;
    } while (solver->assumed < solver->assumption_count);
    return true;
}

/* 1, 1, 2, 1, 1, 2, 4, ... (Luby, Sinclair and Zuckerman), counted from 1. */
static uint64_t luby(uint64_t index) {
    for (;;) {
        uint64_t span = 1;
        while (span < index) span = 2 * span + 1;
        if (span == index) return (span + 1) / 2;
        index -= span / 2;
    }
}

/* Gives true if it went back to level 0. */
static bool restart_when_due(Cdcl *solver) {
    if (solver->conflicts >= solver->next_restart) {
        solver->next_restart = solver->conflicts + RESTART_CONFLICTS * luby(++solver->restarts);
        cdcl_backtrack(solver, solver->assuming);
    }
    if (solver->conflicts < solver->next_reduction + REDUCTION_CONFLICTS) return false;
    solver->next_reduction = solver->conflicts + (uint64_t)REDUCTION_GROWTH * ++solver->reductions;
    cdcl_backtrack(solver, 0);
    cdcl_reduce(solver);
    return true;
}

static void decide(Cdcl *solver) {
    const CdclAdviser *adviser = &solver->adviser;
    Lit lit = NO_LIT;
    if (adviser->decide)
        lit = adviser->decide(adviser->context, solver->trail, solver->assigned, solver->activities,
                              solver->bump, solver->control);
    if (lit == NO_LIT || solver->values[lit] != IS_UNSET) {
        Var var = cdcl_most_active(solver);
        lit = lit_of(var, solver->variables[var].phase);
    }
    solver->control->nodes++;
    solver->control->steps += 2;
    cdcl_open_level(solver);
    cdcl_assign(solver, lit, NO_REASON);
}

CdclOutcome cdcl_solve(Cdcl *solver, uint64_t deadline) {
    Control *control = solver->control;
    for (;;) {
        bool at_assumptions = solver->assuming && solver->level == 1;
        bool consistent = at_assumptions ? cdcl_assume(solver) : cdcl_propagate(solver);
        if (control->out_of_memory) return CDCL_PAUSED;
        if (!consistent) {
            if (!solver->level) return CDCL_REFUTED;
            if (at_assumptions) return CDCL_CORE;
            cdcl_learn(solver);
        } else if (solver->assuming && !solver->level) {
            cdcl_open_level(solver);
        } else if (solver->assuming && solver->assumed < solver->assumption_count) {
            cdcl_backtrack(solver, 1);
        } else if (solver->assigned == solver->variable_count) {
            return CDCL_MODEL;
        } else if (must_stop(control) || control->steps >= deadline) {
            return CDCL_PAUSED;
        } else if (!restart_when_due(solver)) {
            decide(solver);
        }
    }
}
