/* Takes a component's tables for the search engine, with no cores and no hardening, and looks for
 * cores under no fixing. Gives both bounds, the best solution and the objective as it is left. */
#include <stdlib.h>
#include <string.h>

#include "../cdcl/backtrack.h"
#include "../cdcl/cardinality.h"
#include "../maxsat/maxsat.h"
#include "../maxsat/oll.h"
#include "routine.h"

typedef LIST(uint32_t) Numbers;

static void push(Numbers *numbers, uint32_t number, Output *output) {
    output->failed |= !LIST_PUSH(*numbers, number);
}

/* The plan's variable for the solver's. New outputs come after all those of the plan. */
static Var name_of(const LazyLoader *loader, Var var) {
    Lit origin = loader->solver.variables[var].origin;
    return origin == NO_LIT ? loader->plan->variable_count + var : var_of(origin);
}

/* For each cardinality constraint: its size, its number of outputs, its inputs and its outputs. */
static void write_cards(const LazyLoader *loader, Numbers *numbers, Output *output) {
    const Cdcl *solver = &loader->solver;
    for (size_t index = 0; index < solver->cards.count; index++) {
        const CdclCardinality *card = &solver->cards.items[index];
        push(numbers, card->size, output);
        push(numbers, card->top - 1, output);
        for (uint32_t i = 0; i < card->size; i++)
            push(numbers, name_of(loader, card_inputs(solver, card)[i]), output);
        for (uint32_t rank = 2; rank <= card->top; rank++)
            push(numbers, name_of(loader, *card_output(solver, card, rank)), output);
    }
    OUTPUT_LIST(output, "sums", TABLE_INT32, *numbers);
}

static void write_objective(const LazyLoader *loader, Output *output, Arena *scratch) {
    const Cdcl *solver = &loader->solver;
    size_t count = (size_t)loader->plan->variable_count + solver->variable_count;
    Cost *weights = TAKE(scratch, Cost, count);
    Cost *card_weights = TAKE(scratch, Cost, solver->cards.count);
    if (scratch->failed) return;
    memcpy(weights, loader->plan->weights, loader->plan->variable_count * sizeof(Cost));
    for (Var var = 0; var < solver->variable_count; var++)
        weights[name_of(loader, var)] = solver->variables[var].weight;
    for (size_t i = 0; i < solver->cards.count; i++)
        card_weights[i] = solver->cards.items[i].weight;
    output_array(output, "weights", TABLE_INT64, weights, count * sizeof(Cost));
    output_array(output, "sum_weights", TABLE_INT64, card_weights,
                 solver->cards.count * sizeof(Cost));
    Numbers numbers = {0};
    for (const Lit *lit = solver->trail; lit < solver->trail + solver->assigned; lit++)
        push(&numbers, lit_of(name_of(loader, var_of(*lit)), !is_negated(*lit)), output);
    OUTPUT_LIST(output, "units", TABLE_INT32, numbers);
    numbers.count = 0;
    write_cards(loader, &numbers, output);
    free(numbers.items);
}

void reformulate(Tables input, Output *output, Arena *scratch, Control *control) {
    Component component = {0};
    if (!component_open(&component, input, scratch) ||
        !tables_require(input, component.engine == &MAXSAT_ENGINE, "engine"))
        return;
    Word *values = TAKE(scratch, Word, words_for(component.variable_count));
    Search *search = TAKE(scratch, Search, 1);
    if (scratch->failed || !loader_attach(&search->loader, component.plan, scratch)) return;

    search_start(search, &(Query){0}, &(Answer){.status = UNKNOWN, .values = values}, control);
    search_by_cores(search, true, UINT64_MAX);
    cdcl_backtrack(&search->loader.solver, 0);
    output_number(output, "lower", search->lower);
    output_number(output, "best", search->best);
    output_array(output, "values", TABLE_INT64, values,
                 words_for(component.variable_count) * sizeof(Word));
    write_objective(&search->loader, output, scratch);
    loader_detach(&search->loader);
}
