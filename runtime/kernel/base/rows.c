#include "rows.h"

Rows rows_transpose(Rows rows, uint32_t limit, Arena *arena) {
    uint32_t total = rows.starts[rows.count];
    uint32_t *starts = TAKE(arena, uint32_t, (size_t)limit + 2);
    uint32_t *items = TAKE(arena, uint32_t, total);
    if (arena->failed) return (Rows){0};
    for (uint32_t i = 0; i < total; i++) starts[rows.items[i] + 2]++;
    for (uint32_t j = 0; j < limit; j++) starts[j + 2] += starts[j + 1];
    for (uint32_t row = 0; row < rows.count; row++)
        for (uint32_t i = rows.starts[row]; i < rows.starts[row + 1]; i++)
            items[starts[rows.items[i] + 1]++] = row;
    return (Rows){limit, starts, items};
}
