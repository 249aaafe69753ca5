/* The residual formula: what a partial assignment leaves of the clauses.
 *
 * Each clause counts its true literals and those not yet false, so its state is one load away.
 * Undoing costs what assigning did. All memory is taken when the residual is attached. */
#ifndef MINCC_RESIDUAL_H
#define MINCC_RESIDUAL_H

#include "../base/arena.h"
#include "../base/control.h"
#include "../base/tables.h"

#define NO_CLAUSE UINT32_MAX

/* The part that never changes, and that threads share. */
typedef struct {
    uint32_t variable_count, longest;
    Rows clauses;
    Rows occurrences; /* the clauses that hold each literal */
} ClauseIndex;

/* Every literal of `clauses` is below 2 * variable_count. False means a failed arena. */
bool clause_index_open(ClauseIndex *index, Rows clauses, uint32_t variable_count, Arena *arena);

/* A clause's counter is SATISFIER for each true literal, plus 1 for each that is not false. */
#define SATISFIER ((uint64_t)1 << 32)

typedef struct {
    ClauseIndex index;
    int8_t *values; /* by literal: 1 true, -1 false, 0 free */
    Lit *trail;
    uint32_t trail_count;
    uint32_t propagated; /* the counters cover the trail up to here */
    uint64_t *counters;
    uint32_t open_count;  /* clauses that are switched on and not satisfied */
    uint32_t conflict;    /* the clause that the last failed propagation emptied */
    uint64_t assignments; /* literals propagated so far, undone or not */
    bool ignores_units;   /* propagation only keeps the counters */

    /* For residual_changes: the trail as last reported, and how much of it still stands. */
    Lit *reported;
    uint32_t reported_count, unchanged;
    uint32_t *changed, changed_count;
    bool *is_changed;
} Residual;

/* Nothing is assigned, and every clause is on. False means a failed arena. */
bool residual_attach(Residual *residual, const ClauseIndex *index, Arena *arena);

static inline bool residual_is_free(const Residual *residual, Lit lit) {
    return !residual->values[lit];
}
static inline bool residual_is_open(const Residual *residual, uint32_t clause) {
    return residual->counters[clause] < SATISFIER;
}
/* The free literals of an open clause; 0 for any other. */
static inline uint32_t residual_length(const Residual *residual, uint32_t clause) {
    return residual_is_open(residual, clause) ? (uint32_t)residual->counters[clause] : 0;
}

/* Makes a literal true, unless it is false. The counters follow at the next propagation. */
static inline bool residual_assign(Residual *residual, Lit lit) {
    if (residual->values[lit]) return residual->values[lit] > 0;
    residual->values[lit] = 1;
    residual->values[negate(lit)] = -1;
    residual->trail[residual->trail_count++] = lit;
    return true;
}

/* Unit propagation. False means a conflict, and the caller must undo.
 * Along one path of a search, this and the undoing together take at most 3 steps for each literal
 * of the clauses and 2 for each variable. */
bool residual_propagate(Residual *residual, Control *control);

/* Takes the trail back to `trail_count` literals. */
void residual_undo(Residual *residual, uint32_t trail_count, Control *control);

/* Propagation sees a clause only as it shrinks. This assigns the literal of one that is a unit
 * already, as at the root or when just switched on, and gives false if it is empty. */
bool residual_enforce(Residual *residual, uint32_t clause);
/* Enforces every clause, then propagates. */
bool residual_enforce_all(Residual *residual, Control *control);

/* A clause that is off counts as satisfied. Either call may come at any depth, in constant time;
 * for each clause they alternate, starting with off. */
void residual_switch_off(Residual *residual, uint32_t clause);
void residual_switch_on(Residual *residual, uint32_t clause);

/* Lists in `changed`, once each, the clauses that may differ from the last call, and gives their
 * number. Whatever was assigned and undone in between costs nothing. The trail is propagated. */
uint32_t residual_changes(Residual *residual, Control *control);

#endif
