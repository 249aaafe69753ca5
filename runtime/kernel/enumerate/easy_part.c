#include "easy_part.h"

#include "../base/rows.h"

static Rows easy_literals(Rows clauses, Var first, Arena *arena) {
    uint32_t *starts = TAKE(arena, uint32_t, (size_t)clauses.count + 1);
    Lit *items = TAKE(arena, Lit, clauses.starts[clauses.count]);
    if (arena->failed) return (Rows){0};
    for (uint32_t clause = 0, count = 0; clause < clauses.count; starts[++clause] = count)
        for (uint32_t i = clauses.starts[clause]; i < clauses.starts[clause + 1]; i++)
            if (var_of(clauses.items[i]) >= first) items[count++] = clauses.items[i];
    return (Rows){clauses.count, starts, items};
}

static bool has_form(const EasyPart *part, Rows clauses, const Cost *costs) {
    bool fits = true;
    for (uint32_t clause = 0; clause < clauses.count; clause++) {
        uint32_t length = 0, heads = 0;
        for (uint32_t i = 0; i < row_length(clauses, clause); i++) {
            Lit lit = row_of(clauses, clause)[i];
            if (var_of(lit) < part->first) continue;
            length++;
            heads += is_negated(lit) == bit_get(part->complemented, var_of(lit));
        }
        if (part->routine == LEAST_HORN_MODEL) fits &= heads <= 1;
        if (part->routine == MINIMUM_CUT) fits &= length < 2 || (length == 2 && heads == 1);
    }
    for (Var var = part->first; var < part->end; var++) {
        const uint32_t *starts = part->occurrences.starts;
        if (part->routine == LEAST_HORN_MODEL)
            fits &= !costs[var] || !bit_get(part->complemented, var);
        if (part->routine == MINIMUM_COST_FLOW) fits &= starts[2 * var + 2] - starts[2 * var] <= 2;
    }
    return fits;
}

bool easy_part_open(EasyPart *part, Rows real_clauses, const Cost *costs, uint32_t variable_count,
                    Tables tables, Arena *arena) {
    part->routine = (FastRoutine)tables_number(tables, "routine", 0, MINIMUM_COST_FLOW);
    part->first = (Var)tables_number(tables, "enumerated", 0, variable_count);
    part->end = variable_count;
    uint32_t count = ANY_COUNT;
    const Var *listed = tables_indices(tables, "complemented", variable_count, &count);
    Word *complemented = TAKE(arena, Word, words_for(variable_count));
    if (!tables_ok(tables) || arena->failed) return false;
    for (uint32_t i = 0; i < count; i++) bit_set(complemented, listed[i]);
    part->complemented = complemented;
    if (part->routine != LEAST_HORN_MODEL) {
        part->clauses = easy_literals(real_clauses, part->first, arena);
        if (arena->failed) return false;
        part->occurrences = rows_transpose(part->clauses, 2 * variable_count, arena);
    }
    return !arena->failed && tables_require(tables, has_form(part, real_clauses, costs), "routine");
}
