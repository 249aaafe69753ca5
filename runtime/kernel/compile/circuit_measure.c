/* In: a circuit's component. Out: `step_bound` and `bytes`, or nothing if it is too large to open.
 */
#include "../circuit/descent.h"
#include "routine.h"

void measure_circuit(Tables input, Output *output, Arena *scratch, Control *control) {
    const char *fault = NULL;
    input.fault = &fault;
    Component component = {0};
    if (!component_open(&component, input, scratch)) return;
    const Circuit *circuit = component.plan;
    uint64_t pass =
        (uint64_t)component.variable_count + circuit->branches.starts[circuit->branches.count];
    uint64_t descent = descent_step_bound(circuit);
    output_number(output, "step_bound", (int64_t)(descent > pass ? descent : pass));
    output_number(output, "bytes", (int64_t)scratch->used);
    control->steps += pass + circuit->record_words;
}
