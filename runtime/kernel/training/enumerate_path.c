/* The inner loop of learning: one solve of the enumerate engine, with the path that it took. */
#include "../compile/routine.h"
#include "../enumerate/enumerate.h"

static Query query_from(Tables input, uint32_t variable_count, Arena *scratch) {
    Query query = {.fixing_count = ANY_COUNT};
    query.fixing = tables_indices(input, "fixing", 2 * variable_count, &query.fixing_count);
    Word *fixed_true = TAKE(scratch, Word, words_for(variable_count));
    Word *fixed_false = TAKE(scratch, Word, words_for(variable_count));
    for (uint32_t i = 0; i < query.fixing_count && !scratch->failed; i++)
        bit_set(is_negated(query.fixing[i]) ? fixed_false : fixed_true, var_of(query.fixing[i]));
    query.fixed_true = fixed_true;
    query.fixed_false = fixed_false;
    return query;
}

void enumerate_path(Tables input, Output *output, Arena *scratch, Control *control) {
    Component component = {0};
    if (!component_open(&component, tables_inner(input, "plan"), scratch) ||
        !tables_require(input, component.engine == &ENUMERATE_ENGINE, "engine"))
        return;
    uint32_t variables = component.variable_count;
    Query query = query_from(input, variables, scratch);
    EnumerateProbe probe = {.too_dear = tables_number(input, "too_dear", 0, NO_COST),
                            .any_solution = tables_number(input, "any_solution", 0, 1),
                            .path = TAKE(scratch, Lit, variables),
                            .opposite_steps = TAKE(scratch, uint64_t, variables)};
    Answer answer = {.values = TAKE(scratch, Word, words_for(variables))};
    void *state = ENUMERATE_ENGINE.attach(component.plan, scratch);
    if (!tables_ok(input) || scratch->failed) return;

    enumerate_probe(state, &query, &probe, &answer, control);
    output_number(output, "status", answer.status);
    output_number(output, "cost", answer.cost);
    output_array(output, "values", TABLE_BYTES, answer.values, words_for(variables) * sizeof(Word));
    output_array(output, "path", TABLE_INT32, probe.path, probe.path_length * sizeof(Lit));
    output_array(output, "opposite_steps", TABLE_INT64, probe.opposite_steps,
                 probe.path_length * sizeof(uint64_t));
}
