#include "analysis.h"

#include "activity.h"
#include "backtrack.h"
#include "cardinality.h"
#include "clauses.h"
#include "cost_limit.h"

enum { UNMARKED, SEEN, NEEDED };

typedef struct {
    const Lit *lits;
    uint32_t length;
} Cause;

/* The false literals that implied a variable. Good until the next call. */
static inline Cause cause_of(Cdcl *solver, Var var) {
    Reason reason = solver->variables[var].reason;
    uint32_t index = reason >> 3;
    Cause cause = {solver->explanation, 1};
    switch ((ReasonKind)(reason & 7)) {
    case BY_CLAUSE: {
        uint32_t *clause = solver->clauses.items + index;
        clause[CLAUSE_USED] = true;
        cause = (Cause){clause + CLAUSE_HEADER + 1, clause[CLAUSE_LENGTH] - 1};
        break;
    }
    case BY_BINARY:
        solver->explanation[0] = index;
        break;
    case BY_CARDINALITY:
        cause.length = cdcl_explain_cardinality(solver, index, var, solver->explanation);
        break;
    case BY_OWNER:
        cause.length = solver->explain(solver->owner, index, var, solver->explanation);
        break;
    case BY_LIMIT:
        cause.length =
            cdcl_explain_limit(solver, index, solver->variables[var].weight, solver->explanation);
        break;
    }
    solver->control->steps += 2 + cause.length;
    return cause;
}

static void unmark(Cdcl *solver, uint32_t from, uint32_t to) {
    for (uint32_t i = from; i < to; i++) solver->variables[solver->marked[i]].mark = UNMARKED;
}

static Word level_bit(const CdclVariable *variable) { return bit_of(variable->level); }

/* Whether the marked variables imply this one. `levels` has a bit for each of their levels. */
static bool is_redundant(Cdcl *solver, Var var, Word levels, uint32_t *marked) {
    uint32_t first = *marked, next = first;
    for (Var implied = var;; implied = solver->marked[next++]) {
        Cause cause = cause_of(solver, implied);
        for (uint32_t i = 0; i < cause.length; i++) {
            CdclVariable *variable = &solver->variables[var_of(cause.lits[i])];
            if (variable->mark == SEEN || !variable->level) continue;
            if (variable->mark == NEEDED || variable->reason == NO_REASON ||
                !(levels & level_bit(variable))) {
                unmark(solver, first, *marked);
                *marked = first;
                if (implied != var) {
                    solver->variables[implied].mark = NEEDED;
                    solver->marked[(*marked)++] = implied;
                }
                return false;
            }
            variable->mark = SEEN;
            solver->marked[(*marked)++] = var_of(cause.lits[i]);
        }
        if (next == *marked) return true;
    }
}

/* Resolves back to one literal of the present level, which goes first. The rest stay marked. */
static uint32_t resolve(Cdcl *solver) {
    Cause cause = {solver->conflict, solver->conflict_length};
    uint32_t length = 1, open = 0, place = solver->assigned;
    for (;;) {
        for (uint32_t i = 0; i < cause.length; i++) {
            CdclVariable *variable = &solver->variables[var_of(cause.lits[i])];
            if (variable->mark || !variable->level) continue;
            variable->mark = SEEN;
            cdcl_bump(solver, var_of(cause.lits[i]));
            if (variable->level == solver->level)
                open++;
            else
                solver->learned[length++] = cause.lits[i];
        }
        while (!solver->variables[var_of(solver->trail[--place])].mark) {
        }
        Var var = var_of(solver->trail[place]);
        solver->variables[var].mark = UNMARKED;
        if (!--open) break;
        cause = cause_of(solver, var);
    }
    solver->learned[0] = negate(solver->trail[place]);
    return length;
}

static uint32_t shorten(Cdcl *solver, uint32_t length) {
    Lit *lits = solver->learned;
    uint32_t marked = 0, kept = 1;
    Word levels = 0;
    for (uint32_t i = 1; i < length; i++) {
        solver->marked[marked++] = var_of(lits[i]);
        levels |= level_bit(&solver->variables[var_of(lits[i])]);
    }
    for (uint32_t i = 1; i < length; i++)
        if (solver->variables[var_of(lits[i])].reason == NO_REASON ||
            !is_redundant(solver, var_of(lits[i]), levels, &marked))
            lits[kept++] = lits[i];
    unmark(solver, 0, marked);
    return kept;
}

/* The number of levels in the clause (Audemard and Simon). */
static uint32_t glue_of(Cdcl *solver, const Lit *lits, uint32_t length) {
    uint32_t glue = 0;
    for (uint32_t i = 0; i < length; i++) solver->level_stamps[cdcl_level_of(solver, lits[i])] = 1;
    for (uint32_t i = 0; i < length; i++) {
        glue += solver->level_stamps[cdcl_level_of(solver, lits[i])];
        solver->level_stamps[cdcl_level_of(solver, lits[i])] = 0;
    }
    return glue;
}

void cdcl_learn(Cdcl *solver) {
    uint32_t length = shorten(solver, resolve(solver));
    Lit *lits = solver->learned;
    cdcl_decay(solver);
    solver->conflicts++;
    if (solver->adviser.learned) solver->adviser.learned(solver->adviser.context, lits, length);
    solver->control->steps += 10 + 3 * length;
    if (length == 1) {
        cdcl_backtrack(solver, 0);
        cdcl_assign(solver, lits[0], NO_REASON);
        return;
    }
    for (uint32_t i = 2; i < length; i++)
        if (cdcl_level_of(solver, lits[i]) > cdcl_level_of(solver, lits[1])) {
            Lit higher = lits[i];
            lits[i] = lits[1];
            lits[1] = higher;
        }
    uint32_t glue = glue_of(solver, lits, length);
    cdcl_backtrack(solver, cdcl_level_of(solver, lits[1]));
    cdcl_assign(solver, lits[0], cdcl_attach(solver, lits, length, glue));
}

uint32_t cdcl_find_core(Cdcl *solver, Cost least) {
    Cause cause = {solver->conflict, solver->conflict_length};
    uint32_t size = 0, marked = 0, next = 0;
    if (solver->failed != CDCL_NONE) {
        if (solver->variables[solver->failed].weight < least) return CDCL_NONE;
        solver->learned[size++] = solver->failed;
    }
    for (;; cause = cause_of(solver, solver->stack[--next])) {
        for (uint32_t i = 0; i < cause.length; i++) {
            Var var = var_of(cause.lits[i]);
            CdclVariable *variable = &solver->variables[var];
            if (variable->mark || !variable->level) continue;
            variable->mark = SEEN;
            solver->marked[marked++] = var;
            if (variable->reason != NO_REASON) {
                solver->stack[next++] = var;
            } else if (variable->weight >= least) {
                solver->learned[size++] = var;
            } else {
                unmark(solver, 0, marked);
                return CDCL_NONE;
            }
        }
        if (!next) break;
    }
    unmark(solver, 0, marked);
    solver->control->steps += 4 + marked;
    return size;
}
