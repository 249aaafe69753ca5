#include "relaxation.h"

bool relaxation_open(Relaxation *lp, uint32_t variable_count, Tables tables, Arena *arena) {
    Sums sums;
    if (!sums_open(&sums, variable_count, tables, arena)) return false;
    uint32_t count = sums.rows.count, items = sums.rows.starts[count];
    const Cost *rooms = tables_has(tables, "rooms")
                            ? tables_array(tables, "rooms", TABLE_INT64, &count)
                            : sums.spare;
    double *scales = TAKE(arena, double, count), *ends = TAKE(arena, double, count);
    double *ranges = TAKE(arena, double, (size_t)variable_count + count);
    Entry *by_row = TAKE(arena, Entry, items), *by_column = TAKE(arena, Entry, items);
    if (!tables_ok(tables) || arena->failed) return false;
    for (uint32_t row = 0; row < count; row++) {
        if (!tables_require(tables, rooms[row] >= 0 && rooms[row] <= sums.spare[row], "rooms"))
            return false;
        double scale = scales[row] = 1 / (double)*weights_of(&sums, row);
        Cost end = -sums.least[row];
        for (uint32_t at = sums.rows.starts[row]; at < sums.rows.starts[row + 1]; at++) {
            Lit lit = sums.rows.items[at];
            by_row[at] =
                (Entry){(double)sums.weights[at] * (is_negated(lit) ? scale : -scale), var_of(lit)};
            end += is_negated(lit) ? sums.weights[at] : 0;
        }
        ends[row] = (double)end * scale;
        ranges[variable_count + row] = (double)rooms[row] * scale;
    }
    for (Lit lit = 0; lit < 2 * variable_count; lit++) {
        ranges[var_of(lit)] = 1;
        for (uint32_t at = sums.use_starts[lit]; at < sums.use_starts[lit + 1]; at++) {
            double value = (double)sums.uses[at].weight * scales[sums.uses[at].row];
            by_column[at] = (Entry){is_negated(lit) ? value : -value, sums.uses[at].row};
        }
    }
    *lp = (Relaxation){sums, rooms, variable_count, count, scales, ends, ranges, by_row, by_column};
    return true;
}
