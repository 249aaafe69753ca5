#include "value_function.h"

#define RICH_TERMS 7

bool value_function_open(ValueFunction *function, Tables tables, uint32_t rule_count) {
    function->rule_count = rule_count;
    function->degree = (uint32_t)tables_number(tables, "degree", 1, MAX_DEGREE);
    function->is_rich = tables_number(tables, "rich", 0, 1);
    function->scale = (uint32_t)tables_number(tables, "scale", 1, MAX_VARIABLES);
    function->basis_size = function->degree + (function->is_rich ? RICH_TERMS : 0);
    uint32_t count = rule_count * function->basis_size;
    function->weights = tables_array(tables, "weights", TABLE_DOUBLE, &count);
    return tables_ok(tables);
}

SearchState search_state(const Tally *tally) {
    return (SearchState){tally->active_count, tally->residual->open_count,
                         tally->clauses_by_length[2]};
}

uint32_t cheapest_rule(const ValueFunction *function, SearchState state, Control *control) {
    double basis[MAX_DEGREE + RICH_TERMS];
    double size = state.variables < function->scale ? (double)state.variables / function->scale : 1;
    double power = 1;
    for (uint32_t i = 0; i < function->degree; i++) basis[i] = power *= size;
    if (function->is_rich) {
        double binary = (double)state.binary_clauses / state.clauses;
        double density = state.clauses / ((double)state.clauses + state.variables);
        double terms[RICH_TERMS] = {binary,           density,          binary * size,
                                    density * size,   binary * density, binary * binary,
                                    density * density};
        for (uint32_t i = 0; i < RICH_TERMS; i++) basis[function->degree + i] = terms[i] * size;
    }
    uint32_t best = 0;
    double least = 0;
    const double *weights = function->weights;
    for (uint32_t rule = 0; rule < function->rule_count; rule++) {
        double value = 0;
        for (uint32_t i = 0; i < function->basis_size; i++) value += *weights++ * basis[i];
        if (!rule || value < least) best = rule, least = value;
    }
    control->steps += function->rule_count * function->basis_size / 4;
    return best;
}
