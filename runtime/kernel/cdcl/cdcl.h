/* The state of a clause-learning solver that is filled anew for each solve.
 *
 * Emptying it takes constant time and keeps its memory, so no solve sees another. Besides clauses
 * it holds cardinality constraints, which count true variables, and one limit on the weight of the
 * true variables. When memory runs out it stops the control and stays safe to call, but proves
 * nothing more. */
#ifndef MINCC_CDCL_H
#define MINCC_CDCL_H

#include "../base/control.h"
#include "../heap/heap.h"
#include "parameters.h"

#define CDCL_NONE UINT32_MAX
#define CDCL_MAX_INDEX (1u << 29)

enum { IS_FALSE = -1, IS_UNSET = 0, IS_TRUE = 1 };

/* A kind in the three low bits. Above them: the clause's place, the binary clause's other literal,
 * the cardinality constraint's output, or how many variables had been paid for. */
typedef uint32_t Reason;
typedef enum { BY_CLAUSE, BY_BINARY, BY_CARDINALITY, BY_LIMIT, BY_OWNER } ReasonKind;
#define NO_REASON UINT32_MAX
static inline Reason reason_of(ReasonKind kind, uint32_t index) { return index << 3 | kind; }

/* A long clause is these words, then its literals. Its glue is 0 unless it may be deleted. */
enum { CLAUSE_LENGTH, CLAUSE_GLUE, CLAUSE_USED, CLAUSE_HEADER };

typedef struct {
    Lit blocker;
    uint32_t clause; /* CDCL_NONE for a binary clause, whose other literal is the blocker */
} CdclWatch;

typedef struct {
    uint32_t start, count, capacity;
} CdclWatchList;

typedef struct {
    uint32_t level;
    Reason reason;
    uint32_t first_use;  /* as an input of cardinality constraints */
    uint32_t card, rank; /* an output is true if `rank` inputs of `card` are */
    uint32_t heap_place;
    Lit origin; /* the caller's name for "this variable is true", or NO_LIT */
    bool phase;
    uint8_t mark;
    Cost weight;
} CdclVariable;

/* At `start` in `card_items`: the inputs, the true ones in trail order, the outputs by rank. */
typedef struct {
    uint32_t start, size, count;
    uint32_t top; /* outputs exist for the ranks from 2 to this */
    Cost weight;  /* of each new output */
    bool attached;
} CdclCardinality;

typedef struct {
    uint32_t card, next;
} CdclUse;

typedef struct {
    Cost weight;
    Var var;
} CdclWeighted;

/* If set, `decide` may choose each decision; NO_LIT leaves it to the activities. */
typedef struct {
    Lit (*decide)(void *context, const Lit *trail, uint32_t count, const double *activities,
                  double bump, Control *control);
    void (*learned)(void *context, const Lit *clause, uint32_t length);
    void *context;
} CdclAdviser;

typedef struct {
    Control *control;

    uint32_t variable_count, capacity;
    CdclVariable *variables;
    int8_t *values;         /* by literal */
    CdclWatchList *watches; /* by literal: visited when it becomes false */
    LIST(CdclWatch) watch_pool;
    LIST(uint32_t) clauses;

    Lit *trail;
    uint32_t *level_starts; /* where level i + 1 starts on the trail */
    uint32_t assigned, propagated, level;

    LIST(CdclCardinality) cards;
    LIST(Var) card_items;
    LIST(CdclUse) uses;

    /* While `limit` is not NO_COST, the true variables together weigh less than it. */
    Cost limit, spent;
    LIST(CdclWeighted) heaviest;
    Var *paid;
    uint32_t paid_count;
    bool limit_is_due;

    /* While `assuming`, level 1 holds these variables false, and decisions start above it. */
    Var *assumptions;
    uint32_t assumption_count, assumed;
    bool assuming;

    Lit *conflict; /* all false */
    uint32_t conflict_length;
    Var failed; /* the assumption that the conflict shows to be true, or CDCL_NONE */
    Lit *learned, *explanation;
    Var *marked, *stack;
    uint32_t *level_stamps;

    double *activities;
    Var *heap;
    uint32_t heap_count, unranked; /* variables from `unranked` on have yet to enter the heap */
    double bump;

    uint64_t conflicts, next_restart, next_reduction;
    uint32_t restarts, reductions;

    /* If set, is shown each literal of the trail once propagation rests, and may add variables
     * and clauses. False means a conflict, and the literal is shown again if it stays. */
    bool (*extend)(void *owner, Lit lit);
    uint32_t extended;
    /* Writes the false literals behind a variable that the owner assigned, and gives their number.
     */
    uint32_t (*explain)(void *owner, uint32_t index, Var implied, Lit *lits);
    void *owner;
    CdclAdviser adviser;
} Cdcl;

void cdcl_empty(Cdcl *solver, Control *control);
void cdcl_free(Cdcl *solver);

bool cdcl_grow(Cdcl *solver, uint32_t extra);
/* Makes room for more variables, which moves every array that is indexed by them. */
static inline bool cdcl_reserve(Cdcl *solver, uint32_t extra) {
    return extra <= solver->capacity - solver->variable_count || cdcl_grow(solver, extra);
}

/* Room must have been reserved. */
static inline Var cdcl_new_variable(Cdcl *solver, Lit origin, Cost weight, bool phase) {
    Var var = solver->variable_count++;
    solver->variables[var] = (CdclVariable){.first_use = CDCL_NONE,
                                            .card = CDCL_NONE,
                                            .heap_place = CDCL_NONE,
                                            .origin = origin,
                                            .phase = phase,
                                            .weight = weight};
    solver->values[2 * var] = solver->values[2 * var + 1] = IS_UNSET;
    solver->watches[2 * var] = solver->watches[2 * var + 1] = (CdclWatchList){0};
    solver->activities[var] = 0;
    solver->control->steps += 2;
    return var;
}

static inline int cdcl_value(const Cdcl *solver, Var var) { return solver->values[2 * var]; }
static inline uint32_t cdcl_level_of(const Cdcl *solver, Lit lit) {
    return solver->variables[var_of(lit)].level;
}

static inline void cdcl_assign(Cdcl *solver, Lit lit, Reason reason) {
    CdclVariable *variable = &solver->variables[var_of(lit)];
    variable->level = solver->level;
    variable->reason = reason;
    solver->trail[solver->assigned++] = lit;
    int8_t *values = solver->values;
    values[lit] = IS_TRUE;
    values[negate(lit)] = IS_FALSE;
}

static inline void cdcl_open_level(Cdcl *solver) {
    solver->level_starts[solver->level++] = solver->assigned;
}

#endif
