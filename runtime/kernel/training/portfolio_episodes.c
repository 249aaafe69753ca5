/* In: a `component` of the portfolio engine, and `fixings` to solve within `step_limit` each.
 * Out: for each that was begun, its `records` (steps, cost, bound, then the selector's features)
 * and its `values`. */
#include <stdlib.h>
#include <string.h>

#include "../compile/routine.h"
#include "../portfolio/portfolio.h"

void portfolio_episodes(Tables input, Output *output, Arena *scratch, Control *control) {
    Component component = {0};
    if (!component_open(&component, tables_inner(input, "component"), scratch) ||
        !tables_require(input, component.engine == &PORTFOLIO_ENGINE, "engine"))
        return;
    Rows fixings = tables_rows(input, "fixings", 2 * component.variable_count);
    uint64_t limit = (uint64_t)tables_number(input, "step_limit", 0, INT64_MAX);
    size_t words = words_for(component.variable_count), width = 3 + FEATURE_COUNT, done = 0;
    Word *sets = TAKE(scratch, Word, 2 * words);
    Word *values = TAKE(scratch, Word, words * fixings.count);
    int64_t *records = TAKE(scratch, int64_t, width *fixings.count);
    void *state = scratch->failed ? NULL : PORTFOLIO_ENGINE.attach(component.plan, scratch);
    if (!state) return;
    for (; done < fixings.count && !must_stop(control); done++) {
        Query query = query_in(sets, (uint32_t)words, row_of(fixings, (uint32_t)done),
                               row_length(fixings, (uint32_t)done));
        Answer answer = {.values = values + done * words};
        int64_t *record = records + done * width;
        portfolio_start(component.plan, &query, &answer, control);
        portfolio_features(component.plan, &query, &answer, record + 3);
        Control own = control_within(control, limit);
        PORTFOLIO_ENGINE.solve(state, &query, &answer, &own);
        memcpy(record,
               (int64_t[]){(int64_t)(own.steps - control->steps), answer.cost, answer.bound},
               3 * sizeof *record);
        control_absorb(control, &own);
    }
    output_array(output, "records", TABLE_INT64, records, done * width * sizeof *records);
    output_array(output, "values", TABLE_INT64, values, done * words * sizeof *values);
    PORTFOLIO_ENGINE.detach(state);
}
