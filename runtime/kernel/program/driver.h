/* Solves an instance of a program: hands each component the fixings that fall in it.
 *
 * A component whose stored optimum agrees with the instance keeps it, and its engine is not
 * called. The workspace is restored in time proportional to the fixing. */
#ifndef MINCC_DRIVER_H
#define MINCC_DRIVER_H

#include "memo.h"

/* Literals, variables and switches are the formula's, and the caller has checked their range. */
typedef struct {
    const Lit *fixing;
    size_t fixing_count;
    const uint32_t *removed; /* places in the program's switches */
    size_t removed_count;
    /* New prices: every cost is multiplied, then each repriced variable costs more when true.
     * The caller checks that the magnitudes still add up to MAX_TOTAL_COST at most. */
    Cost multiplier; /* 0 stands for 1 */
    const Var *repriced;
    const Cost *surcharges;
    size_t repriced_count;
    bool only_surcharges; /* as if the multiplier were 0, and there were no stages */
    /* For `solve_nearest`. To the driver, an input that is wished true may be either. */
    const Lit *wishes;
    size_t wish_count;
} Instance;

typedef struct {
    void *engine_state;
    uint32_t fixing_count;
    bool touched, dirty, repriced;
    bool renewed; /* its price tags are up to date */
    Cost cost;    /* of a dirty part, once solved */
} PartState;

typedef struct {
    const Program *program;
    PartState *parts;
    uint32_t *touched, touched_count;
    Word *fixed_true, *fixed_false;
    Lit *fixings; /* each part's run starts at its first bit */
    uint32_t loose_fixing_count;
    bool *lifted, lifts_any; /* the defaults that do not hold */
    Lit *kept;               /* the bits of the stages that are done */
    uint32_t kept_count;
    Cost multiplier;
    Cost *costs; /* by bit; holds meaning in repriced parts alone */
    Memo *memo;  /* may be NULL */
} Workspace;

/* False means a failed arena; the workspace must then be closed all the same. */
bool workspace_open(Workspace *workspace, const Program *program, Arena *arena);
void workspace_close(Workspace *workspace);

/* `answer->values` has room for the program's words. */
void driver_solve(Workspace *workspace, const Instance *instance, Answer *answer, Control *control);

/* The halves of a solve, for questions that go on from its answer. Between them, and unless the
 * answer is infeasible, `driver_query` gives what the instance asks of a part. */
void driver_begin(Workspace *workspace, const Instance *instance, Answer *answer, Control *control);
Query driver_query(Workspace *workspace, uint32_t part);
void driver_end(Workspace *workspace, const Instance *instance);

static inline Cost multiplier_of(const Instance *instance) {
    return instance->multiplier ? instance->multiplier : !instance->only_surcharges;
}

#endif
