#include "reformulate.h"

#include <stdlib.h>

#include "../cdcl/cardinality.h"
#include "../maxsat/maxsat.h"
#include "../maxsat/oll.h"

typedef LIST(uint32_t) Numbers;

static void push(Numbers *numbers, uint32_t number, Output *output) {
    output->failed |= !LIST_PUSH(*numbers, number);
}

/* For each sum: its size, its number of outputs, its inputs and its outputs. */
static void write_sums(const Cdcl *solver, Numbers *numbers, Output *output) {
    for (size_t index = 0; index < solver->sums.count; index++) {
        const CdclSum *sum = &solver->sums.items[index];
        push(numbers, sum->size, output);
        push(numbers, sum->top - 1, output);
        for (uint32_t i = 0; i < sum->size; i++) push(numbers, sum_inputs(solver, sum)[i], output);
        for (uint32_t rank = 2; rank <= sum->top; rank++)
            push(numbers, *sum_output(solver, sum, rank), output);
    }
    OUTPUT_LIST(output, "sums", TABLE_INT32, *numbers);
}

static void write_objective(const Cdcl *solver, Output *output, Arena *scratch) {
    Cost *weights = TAKE(scratch, Cost, solver->variable_count);
    Cost *sum_weights = TAKE(scratch, Cost, solver->sums.count);
    if (scratch->failed) return;
    for (Var var = 0; var < solver->variable_count; var++)
        weights[var] = solver->variables[var].weight;
    for (size_t i = 0; i < solver->sums.count; i++) sum_weights[i] = solver->sums.items[i].weight;
    output_array(output, "weights", TABLE_INT64, weights, solver->variable_count * sizeof(Cost));
    output_array(output, "sum_weights", TABLE_INT64, sum_weights,
                 solver->sums.count * sizeof(Cost));
    output_array(output, "units", TABLE_INT32, solver->trail, solver->assigned * sizeof(Lit));
    Numbers numbers = {0};
    write_sums(solver, &numbers, output);
    free(numbers.items);
}

void reformulate(Tables input, Output *output, Arena *scratch, Control *control) {
    Component component = {0};
    if (!component_open(&component, input, scratch) ||
        !tables_require(input, component.engine == &SEARCH_ENGINE, "engine"))
        return;
    Word *values = TAKE(scratch, Word, words_for(component.variable_count));
    Search *search = TAKE(scratch, Search, 1);
    if (scratch->failed || !frontier_attach(&search->frontier, component.plan, scratch)) return;

    search_start(search, &(Query){0}, &(Answer){.status = UNKNOWN, .values = values}, control);
    search_by_cores(search, true, UINT64_MAX);
    cdcl_backtrack(&search->frontier.solver, 0);
    output_number(output, "lower", search->lower);
    output_number(output, "best", search->best);
    output_array(output, "values", TABLE_INT64, values,
                 words_for(component.variable_count) * sizeof(Word));
    write_objective(&search->frontier.solver, output, scratch);
    frontier_detach(&search->frontier);
}
