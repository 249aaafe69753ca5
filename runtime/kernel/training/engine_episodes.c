/* Solves instances of one component, and logs its brancher's choices as transitions whose cost is
 * the engine's own steps.
 *
 * In: the `component`, whose branching has `reports` set; `fixings`, none with a variable twice;
 * `step_limit`, for each of them; and the settings of the log under `transitions`. Out: the log. */
#include <string.h>

#include "../branching/branching.h"
#include "../program/engine.h"
#include "transition_log.h"

#include "../compile/routine.h"

typedef struct {
    TransitionLog log;
    uint32_t *marks; /* the trail at each node of the log's path */
    Control control;
    uint64_t charged;
} Observer;

/* Charges the last choice for the steps since, and leaves the nodes that the search has left. */
static void catch_up(Observer *observer, int64_t unchanged) {
    transition_charge(&observer->log, observer->control.steps - observer->charged);
    observer->charged = observer->control.steps;
    while (observer->log.depth && observer->marks[observer->log.depth - 1] > unchanged)
        transition_leave(&observer->log);
}

static bool observe(void *caller, const int32_t *question, size_t length, int64_t *reply) {
    Observer *observer = caller;
    ChoiceReport report;
    if (length * sizeof *question != sizeof report) return false;
    memcpy(&report, question, sizeof report);
    catch_up(observer, report.unchanged);
    if (observer->log.depth == observer->log.variable_count) return false;
    observer->marks[observer->log.depth] = report.trail_count;
    transition_enter(&observer->log, report.state, report.rule);
    *reply = 0;
    return true;
}

void engine_episodes(Tables input, Output *output, Arena *scratch, Control *control) {
    Component component = {0};
    if (!component_open(&component, tables_inner(input, "component"), scratch)) return;
    uint32_t words = words_for(component.variable_count);
    Rows fixings = tables_rows(input, "fixings", 2 * component.variable_count);
    uint64_t step_limit = (uint64_t)tables_number(input, "step_limit", 0, INT64_MAX);
    Word *sets = TAKE(scratch, Word, 3 * (size_t)words);
    Observer observer = {.marks = TAKE(scratch, uint32_t, component.variable_count)};
    if (!transition_log_open(&observer.log, tables_inner(input, "transitions"),
                             component.variable_count, scratch))
        return;
    void *state = component.engine->attach(component.plan, scratch);
    if (!state) return;
    for (uint32_t i = 0; i < fixings.count && !must_stop(control); i++) {
        Query query = query_in(sets, words, row_of(fixings, i), row_length(fixings, i));
        observer.control = control_with_limit(step_limit);
        observer.control.ask = observe;
        observer.control.caller = &observer;
        observer.charged = 0;
        component.engine->solve(state, &query, &(Answer){.values = sets + 2 * words},
                                &observer.control);
        if (!observer.control.stopped) catch_up(&observer, -1);
        observer.log.depth = 0; /* an unfinished node is no sample */
        control->steps += observer.control.steps;
    }
    if (component.engine->detach) component.engine->detach(state);
    transition_log_write(&observer.log, output, scratch);
}
