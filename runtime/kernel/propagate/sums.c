#include "sums.h"

static void read_weights(Sums *sums, Tables tables, Arena *arena) {
    uint32_t count = sums->rows.count, items = sums->rows.starts[count];
    if (tables_has(tables, "weights")) {
        sums->weights = tables_array(tables, "weights", TABLE_INT64, &items);
        sums->least = tables_array(tables, "least", TABLE_INT64, &count);
        return;
    }
    const uint32_t *demands = tables_indices(tables, "demands", UINT32_MAX, &count);
    Cost *weights = TAKE(arena, Cost, items), *least = TAKE(arena, Cost, count);
    for (uint32_t i = 0; i < items && !arena->failed; i++) weights[i] = 1;
    for (uint32_t i = 0; i < count && !arena->failed; i++) least[i] = demands[i];
    sums->weights = weights;
    sums->least = least;
}

bool sums_open(Sums *sums, uint32_t variable_count, Tables tables, Arena *arena) {
    Rows rows = tables_rows(tables, "rows", 2 * variable_count);
    *sums = (Sums){.variable_count = variable_count, .rows = rows};
    if (!tables_ok(tables)) return false;
    read_weights(sums, tables, arena);
    Cost *spare = TAKE(arena, Cost, rows.count);
    uint32_t *starts = TAKE(arena, uint32_t, 2 * (size_t)variable_count + 2);
    uint32_t *last_rows = TAKE(arena, uint32_t, variable_count);
    SumUse *uses = TAKE(arena, SumUse, rows.starts[rows.count]);
    if (!tables_ok(tables) || arena->failed) return false;
    for (uint32_t row = 0; row < rows.count; row++) {
        Cost total = 0, before = MAX_ROW_WEIGHT;
        for (uint32_t at = rows.starts[row]; at < rows.starts[row + 1]; at++) {
            Cost weight = sums->weights[at];
            bool fits = weight > 0 && weight <= before && weight <= MAX_ROW_WEIGHT - total;
            if (!tables_require(tables, fits && last_rows[var_of(rows.items[at])] <= row, "rows"))
                return false;
            last_rows[var_of(rows.items[at])] = row + 1;
            starts[rows.items[at] + 2]++;
            total += before = weight;
        }
        if (!tables_require(tables, sums->least[row] > 0 && sums->least[row] <= total, "least"))
            return false;
        spare[row] = total - sums->least[row];
    }
    for (Lit lit = 2; lit <= 2 * variable_count; lit++) starts[lit] += starts[lit - 1];
    for (uint32_t row = 0; row < rows.count; row++)
        for (uint32_t at = rows.starts[row]; at < rows.starts[row + 1]; at++)
            uses[starts[rows.items[at] + 1]++] = (SumUse){sums->weights[at], row};
    sums->spare = spare;
    sums->use_starts = starts;
    sums->uses = uses;
    return true;
}
