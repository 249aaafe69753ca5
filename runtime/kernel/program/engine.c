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

Cost query_floor(const Query *query, uint32_t variable_count) {
    Cost floor = 0;
    for (Var var = 0; query->costs && var < variable_count; var++)
        if (query->costs[var] < 0) floor += query->costs[var];
    return floor;
}
