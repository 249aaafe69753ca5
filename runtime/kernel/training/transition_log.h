/* Samples for temporal-difference learning: a state, the rule taken there, what it cost, and the
 * two states that followed.
 *
 * A tree has far more nodes near its leaves than near its root, so the log keeps a uniform sample
 * of a few transitions for each size and rule, and the number that each one stands for. */
#ifndef MINCC_TRANSITION_LOG_H
#define MINCC_TRANSITION_LOG_H

#include "../branching/value_function.h"
#include "../compile/routine.h"

typedef struct {
    SearchState state, next[2]; /* a leaf has no variables */
    uint32_t rule;
    uint64_t cost;
} Transition;

typedef struct {
    uint32_t variable_count, size_count, rule_count, quota;
    Transition *kept; /* by size, rule and slot */
    uint64_t *seen;   /* by size and rule */
    Transition *path; /* the branching nodes above the current one */
    uint32_t depth;
    uint64_t random_state;
} TransitionLog;

/* Reads `quota` and `rules`, the number of each. False means a fault or a failed arena. */
bool transition_log_open(TransitionLog *log, Tables tables, uint32_t variable_count, Arena *arena);

/* A branching node is entered, charged for its choice and both its propagations, and left. */
void transition_enter(TransitionLog *log, SearchState state, uint32_t rule);
static inline void transition_charge(TransitionLog *log, uint64_t cost) {
    if (log->depth) log->path[log->depth - 1].cost += cost;
}
void transition_leave(TransitionLog *log);
/* A branching node that is seen but not entered. */
void transition_reach(TransitionLog *log, SearchState state);

/* Writes `transitions`: for each, the three states, the rule, the cost and its weight. */
void transition_log_write(const TransitionLog *log, Output *output, Arena *arena);

#endif
