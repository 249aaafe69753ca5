/* What an engine offers: it solves the instances of one component.
 *
 * An engine has a plan, which is checked and indexed once and never changes, so threads share it;
 * and a state in each workspace. A solve leaves the state as it found it, even when stopped, so
 * no answer and no step count depends on the solves before it. */
#ifndef MINCC_ENGINE_H
#define MINCC_ENGINE_H

#include "../base/arena.h"
#include "../base/control.h"
#include "../base/tables.h"

typedef enum { OPTIMAL, INFEASIBLE, FEASIBLE, UNKNOWN } Status;

static inline bool has_solution(Status status) { return status == OPTIMAL || status == FEASIBLE; }

typedef struct Answer Answer;

typedef struct {
    const Lit *fixing; /* no variable twice */
    uint32_t fixing_count;
    const Word *fixed_true, *fixed_false; /* the same fixing as bit sets */
    /* NULL, or each variable's cost when true for this solve alone. These may be negative, and
     * nothing that was learned from the compiled costs holds for them. */
    const Cost *costs;
    Cost multiplier; /* with `costs`: for what else the engine charges, such as rows */
    /* NULL, or a true bound and perhaps a solution that were found elsewhere. Its values may be the
     * answer's own, and with no solution they are an assignment that nearly fits. */
    const Answer *known;
    const Word *const *hints; /* solutions that nearly fit, the nearest first */
    uint32_t hint_count;
} Query;

struct Answer {
    Status status;
    Cost cost;    /* with a solution; fixed variables count */
    Cost bound;   /* unless infeasible: no solution costs less */
    Word *values; /* the caller's; with a solution, the engine writes every word */
};

typedef struct Component Component;

typedef struct {
    const char *name;
    /* Checks every length and index. NULL means a fault in `tables` or a failed arena. */
    const void *(*open)(const Component *component, Tables tables, Arena *arena);
    /* Makes a state. NULL means a failed arena. */
    void *(*attach)(const void *plan, Arena *arena);
    void (*solve)(void *state, const Query *query, Answer *answer, Control *control);
    /* Optional: the least cost with each literal true, or NO_COST, faster than a solve each. */
    void (*price)(void *state, const Query *query, Cost *by_literal, Control *control);
    /* Optional: frees what solves took from the heap. */
    void (*detach)(void *state);
    /* Optional: the most that a solution pays beyond its variables' costs. */
    Cost (*extra_cost)(const void *plan);
} Engine;

struct Component {
    const Engine *engine;
    uint32_t variable_count;
    const Cost *costs; /* of each variable when true; never negative */
    const void *plan;
};

/* The engines of this build, ending with NULL. */
extern const Engine *const ENGINES[];

/* Reads `engine`, `variables` and `costs`, and has the engine open the rest. */
bool component_open(Component *component, Tables tables, Arena *arena);

/* Never 0. */
Cost common_divisor(const Cost *costs, uint32_t count);
/* The least that any assignment can cost: the bound when nothing more is known. */
Cost query_floor(const Query *query, uint32_t variable_count);
/* `sets` is room for both bit sets. */
Query query_in(Word *sets, uint32_t words, const Lit *fixing, uint32_t count);
bool query_allows(const Query *query, const Word *values);

/* For an engine that closes a gap. It starts with what is known, and NO_COST for no solution;
 * `floor` is the class's bound. The status follows from the cost and the bound in the end. */
void answer_start(Answer *answer, const Query *query, uint32_t variable_count, Cost floor);
void answer_finish(Answer *answer);

#endif
