#include "program.h"

#include "../base/rows.h"

static bool add_magnitude(Program *program, const Cost *costs, uint32_t count, Tables tables) {
    for (uint32_t i = 0; i < count; i++) {
        if (!tables_require(tables, costs[i] <= MAX_TOTAL_COST - program->magnitude, "costs"))
            return false;
        program->magnitude += costs[i];
    }
    return true;
}

static bool open_parts(Program *program, Tables tables, Arena *arena) {
    Tables list = tables_inner(tables, "components"), item;
    for (Tables rest = list; tables_next(&rest, &item);) program->part_count++;
    Part *parts = TAKE(arena, Part, program->part_count);
    if (!parts) return false;
    program->parts = parts;
    program->word_count = words_for(program->loose_count);
    for (Part *part = parts; tables_next(&list, &item); part++) {
        const Component *component = &part->component;
        if (!component_open(&part->component, item, arena) ||
            !add_magnitude(program, component->costs, component->variable_count, tables))
            return false;
        Cost extra =
            component->engine->extra_cost ? component->engine->extra_cost(component->plan) : 0;
        if (!add_magnitude(program, &extra, 1, tables)) return false;
        if (extra) part->base_cost = tables_number(item, "base_extra", 0, extra);
        part->first_word = program->word_count;
        program->word_count += words_for(component->variable_count);
        tables_require(tables, program->word_count <= MAX_VARIABLES / 64, "components");
    }
    return tables_ok(tables);
}

static bool open_base(Program *program, Tables tables, Arena *arena) {
    uint32_t word_count = program->word_count, part_count = program->part_count;
    program->base = tables_array(tables, "base", TABLE_INT64, &word_count);
    const uint8_t *settled = tables_array(tables, "settled", TABLE_BYTES, &part_count);
    uint32_t *owners = TAKE(arena, uint32_t, word_count);
    uint32_t *unsettled = TAKE(arena, uint32_t, part_count);
    if (!tables_ok(tables) || arena->failed) return false;
    program->word_owners = owners;
    program->unsettled = unsettled;
    for (uint32_t word = 0; word < words_for(program->loose_count); word++) {
        owners[word] = LOOSE;
        tables_require(tables, program->base[word] == (word == 0), "base");
    }
    for (uint32_t index = 0; index < part_count; index++) {
        Part *part = (Part *)&program->parts[index];
        for (Var var = 0; var < part->component.variable_count; var++) {
            owners[part->first_word + var / 64] = index;
            if (bit_get(program->base + part->first_word, var))
                part->base_cost += part->component.costs[var];
        }
        if (settled[index]) {
            program->base_total += part->base_cost;
        } else {
            part->base_cost = NO_COST;
            unsettled[program->unsettled_count++] = index;
        }
    }
    return tables_ok(tables);
}

static bool open_places(Program *program, Tables tables) {
    program->variable_count = ANY_COUNT;
    program->places =
        tables_indices(tables, "places", 128 * program->word_count, &program->variable_count);
    program->user_variable_count =
        (uint32_t)tables_number(tables, "user_variables", 0, program->variable_count);
    for (Var var = 0; var < program->variable_count; var++) {
        Var bit = var_of(program->places[var]);
        uint32_t owner = program->word_owners[bit / 64], end = program->loose_count;
        if (owner != LOOSE) {
            const Part *part = &program->parts[owner];
            end = 64 * part->first_word + part->component.variable_count;
        }
        tables_require(tables, bit < end, "places");
    }
    return tables_ok(tables);
}

static bool open_defaults(Program *program, Tables tables, Arena *arena) {
    uint32_t switch_count = ANY_COUNT, input_count = tables_has(tables, "inputs") ? ANY_COUNT : 0;
    const Var *switches =
        tables_indices(tables, "switches", program->variable_count, &switch_count);
    const Var *inputs =
        input_count ? tables_indices(tables, "inputs", program->variable_count, &input_count)
                    : NULL;
    uint32_t count = program->default_count = switch_count + input_count;
    Lit *defaults = TAKE(arena, Lit, count);
    uint32_t *starts = TAKE(arena, uint32_t, (size_t)count + 1),
             *owners = TAKE(arena, uint32_t, count);
    uint32_t *places = input_count ? TAKE(arena, uint32_t, program->variable_count) : NULL;
    if (!tables_ok(tables) || arena->failed) return false;
    for (uint32_t i = 0; i < count; i++) {
        defaults[i] =
            i < switch_count ? lit_of(switches[i], true) : lit_of(inputs[i - switch_count], false);
        if (i >= switch_count) places[var_of(defaults[i])] = i + 1;
        uint32_t owner = program->word_owners[var_of(place_of(program, defaults[i])) / 64];
        owners[i] = owner == LOOSE ? program->part_count : owner;
        starts[i + 1] = i + 1;
    }
    program->defaults = defaults;
    program->switch_count = switch_count;
    program->input_defaults = places;
    program->defaults_by_part =
        rows_transpose((Rows){count, starts, owners}, program->part_count + 1, arena);
    return !arena->failed;
}

static bool open_stages(Program *program, Tables tables, Arena *arena) {
    if (!tables_has(tables, "stages")) return true;
    Tables list = tables_inner(tables, "stages"), item;
    for (Tables rest = list; tables_next(&rest, &item);) program->stage_count++;
    Stage *stage = TAKE(arena, Stage, program->stage_count);
    for (program->stages = stage; stage && tables_next(&list, &item); stage++) {
        stage->count = stage->bit_count = ANY_COUNT;
        stage->variables =
            tables_indices(item, "variables", program->variable_count, &stage->count);
        stage->costs = tables_array(item, "costs", TABLE_INT64, &stage->count);
        stage->bits = tables_indices(item, "bits", program->variable_count, &stage->bit_count);
        program->stage_bit_count += stage->bit_count;
        Cost room = MAX_TOTAL_COST;
        for (uint32_t i = 0; i < stage->count && tables_ok(tables); i++)
            if (tables_require(tables, stage->costs[i] >= -room && stage->costs[i] <= room,
                               "stages"))
                room -= stage->costs[i] < 0 ? -stage->costs[i] : stage->costs[i];
    }
    return tables_ok(tables) && !arena->failed;
}

bool program_open(Program *program, Tables tables, Arena *arena) {
    *program = (Program){0};
    program->unsatisfiable = tables_number(tables, "unsatisfiable", 0, 1);
    program->offset = tables_number(tables, "offset", -MAX_TOTAL_COST, MAX_TOTAL_COST);
    program->loose_count = (uint32_t)tables_number(tables, "loose_variables", 1, MAX_VARIABLES);
    program->loose_costs = tables_costs(tables, "loose_costs", program->loose_count);
    /* A negative offset only cancels costs, so it cannot add to an overflow. */
    program->magnitude = program->offset > 0 ? program->offset : 0;
    return tables_ok(tables) &&
           add_magnitude(program, program->loose_costs, program->loose_count, tables) &&
           open_parts(program, tables, arena) && open_base(program, tables, arena) &&
           open_places(program, tables) && open_defaults(program, tables, arena) &&
           open_stages(program, tables, arena);
}
