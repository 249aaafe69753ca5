#include "covering.h"

#include "../base/rows.h"

static bool index_columns(Covering *covering, Arena *arena) {
    uint32_t count = covering->variable_count;
    Rows by_literal = rows_transpose(covering->rows, 2 * count, arena);
    uint32_t *starts = TAKE(arena, uint32_t, count + 1);
    uint32_t *items = TAKE(arena, uint32_t, covering->rows.starts[covering->rows.count]);
    if (arena->failed) return false;
    for (Var var = 0; var <= count; var++) starts[var] = by_literal.starts[2 * var];
    for (Lit lit = 0; lit < 2 * count; lit++)
        for (uint32_t at = by_literal.starts[lit]; at < by_literal.starts[lit + 1]; at++)
            items[at] = 2 * by_literal.items[at] + is_negated(lit);
    covering->columns = (Rows){count, starts, items};
    return true;
}

bool covering_open(Covering *covering, uint32_t variable_count, Tables tables, Arena *arena) {
    Rows rows = tables_rows(tables, "rows", 2 * variable_count);
    uint32_t count = rows.count;
    const uint32_t *least = tables_indices(tables, "demands", variable_count + 1, &count);
    int32_t *surplus = TAKE(arena, int32_t, rows.count);
    if (!tables_ok(tables) || arena->failed) return false;
    for (uint32_t row = 0; row < rows.count; row++) {
        const Lit *lits = row_of(rows, row);
        uint32_t length = row_length(rows, row);
        if (!tables_require(tables, least[row] && least[row] <= length, "demands")) return false;
        surplus[row] = -(int32_t)least[row];
        for (uint32_t i = 0; i < length; i++) {
            if (i && var_of(lits[i - 1]) >= var_of(lits[i]))
                return tables_require(tables, false, "rows");
            surplus[row] += is_negated(lits[i]);
        }
    }
    *covering = (Covering){variable_count, rows, {0}, least, surplus};
    return index_columns(covering, arena);
}
