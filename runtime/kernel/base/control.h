/* How work is counted, and how a caller stops it. */
#ifndef MINCC_CONTROL_H
#define MINCC_CONTROL_H

#include "base.h"

/* A step is one visit to a clause, an arc or a word: a few nanoseconds. */
#define POLL_STEPS 65536

typedef struct Control {
    uint64_t steps, nodes;
    uint64_t step_limit, next_poll;
    bool stopped, out_of_memory;
    /* Called about every POLL_STEPS steps, if set; true stops the work. */
    bool (*poll)(void *caller);
    /* Puts a question to the caller, if set: a rule written outside the kernel, for one.
     * False means that there is no reply and the work must stop. */
    bool (*ask)(void *caller, const int32_t *question, size_t length, int64_t *reply);
    void *caller;
} Control;

static inline Control control_with_limit(uint64_t step_limit) {
    return (Control){.step_limit = step_limit,
                     .next_poll = step_limit < POLL_STEPS ? step_limit : POLL_STEPS};
}

/* Cheap enough for every search node. Once true, it stays true. */
static inline bool must_stop(Control *control) {
    if (control->steps >= control->next_poll && !control->stopped) {
        uint64_t next = control->steps + POLL_STEPS;
        control->next_poll = next < control->step_limit ? next : control->step_limit;
        control->stopped = control->steps >= control->step_limit ||
                           (control->poll && control->poll(control->caller));
    }
    return control->stopped;
}

/* For a part of the work that has a limit of its own. `control_absorb` ends it. */
static inline Control control_within(const Control *outer, uint64_t steps) {
    Control inner = *outer;
    if (outer->steps < outer->step_limit && steps < outer->step_limit - outer->steps)
        inner.step_limit = outer->steps + steps;
    if (inner.next_poll > inner.step_limit) inner.next_poll = inner.step_limit;
    return inner;
}

static inline void control_absorb(Control *outer, const Control *inner) {
    outer->steps = inner->steps;
    outer->nodes = inner->nodes;
    outer->out_of_memory = inner->out_of_memory;
    outer->stopped = inner->out_of_memory || (inner->stopped && inner->steps < inner->step_limit);
}

static inline void stop_for_memory(Control *control) {
    control->stopped = control->out_of_memory = true;
}

#endif
