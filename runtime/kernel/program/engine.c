#include "engine.h"

#include <string.h>

bool component_open(Component *component, Tables tables, Arena *arena) {
    uint32_t length = ANY_COUNT;
    const char *name = tables_array(tables, "engine", TABLE_BYTES, &length);
    component->variable_count = (uint32_t)tables_number(tables, "variables", 1, MAX_VARIABLES);
    component->costs = tables_costs(tables, "costs", component->variable_count);
    for (const Engine *const *engine = ENGINES; *engine; engine++)
        if (strlen((*engine)->name) == length && !memcmp((*engine)->name, name, length))
            component->engine = *engine;
    if (!tables_require(tables, component->engine, "engine")) return false;
    component->plan = component->engine->open(component, tables, arena);
    return component->plan && tables_ok(tables) && !arena->failed;
}

Cost common_divisor(const Cost *costs, uint32_t count) {
    Cost divisor = 0;
    for (Var var = 0; var < count && divisor != 1; var++)
        for (Cost other = costs[var] < 0 ? -costs[var] : costs[var]; other;) {
            Cost rest = divisor % other;
            divisor = other;
            other = rest;
        }
    return divisor ? divisor : 1;
}

Cost query_floor(const Query *query, uint32_t variable_count) {
    Cost floor = 0;
    for (Var var = 0; query->costs && var < variable_count; var++)
        if (query->costs[var] < 0) floor += query->costs[var];
    return floor;
}

Query query_in(Word *sets, uint32_t words, const Lit *fixing, uint32_t count) {
    memset(sets, 0, 2 * (size_t)words * sizeof *sets);
    for (uint32_t i = 0; i < count; i++)
        bit_set(sets + is_negated(fixing[i]) * words, var_of(fixing[i]));
    return (Query){
        .fixing = fixing, .fixing_count = count, .fixed_true = sets, .fixed_false = sets + words};
}

bool query_allows(const Query *query, const Word *values) {
    for (uint32_t i = 0; i < query->fixing_count; i++)
        if (bit_get(values, var_of(query->fixing[i])) == is_negated(query->fixing[i])) return false;
    return true;
}

void answer_start(Answer *answer, const Query *query, uint32_t variable_count, Cost floor) {
    Answer known = query->known ? *query->known : (Answer){.status = UNKNOWN, .bound = INT64_MIN};
    Cost least = query->costs ? query_floor(query, variable_count) : floor;
    answer->bound = known.bound > least ? known.bound : least;
    answer->cost = has_solution(known.status) ? known.cost : NO_COST;
    if (has_solution(known.status))
        memmove(answer->values, known.values, words_for(variable_count) * sizeof(Word));
}

void answer_finish(Answer *answer) {
    bool closed = answer->bound >= answer->cost, found = answer->cost != NO_COST;
    answer->status = closed ? (found ? OPTIMAL : INFEASIBLE) : (found ? FEASIBLE : UNKNOWN);
    if (closed) answer->bound = answer->cost;
}
