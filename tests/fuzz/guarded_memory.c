/* Linked into a sanitized kernel with --wrap, so that AddressSanitizer sees an index that is off
 * by one. Otherwise it would land in an arena's padding, or in the next table of the program. */
#include <string.h>

#include "program/program.h"

void __asan_poison_memory_region(const volatile void *, size_t);
void *__real_arena_take(Arena *, size_t, size_t);
bool __real_program_open(Program *, Tables, Arena *);
const void *__real_tables_array(Tables, const char *, TableKind, uint32_t *);
const uint32_t *__real_tables_indices(Tables, const char *, uint32_t, uint32_t *);
const Cost *__real_tables_costs(Tables, const char *, uint32_t);
Rows __real_tables_rows(Tables, const char *, uint32_t);

static _Thread_local Arena *opening;

void *__wrap_arena_take(Arena *arena, size_t count, size_t item_bytes) {
    size_t before = arena->used, bytes = count * item_bytes;
    unsigned char *piece = __real_arena_take(arena, count, item_bytes);
    if (piece && arena->more)
        __asan_poison_memory_region(piece + bytes, arena->used - before - bytes);
    return piece;
}

bool __wrap_program_open(Program *program, Tables tables, Arena *arena) {
    opening = arena;
    bool opened = __real_program_open(program, tables, arena);
    opening = NULL;
    return opened;
}

static const void *set_apart(const void *items, size_t count, size_t item_bytes) {
    void *copy = opening ? __wrap_arena_take(opening, count, item_bytes) : NULL;
    return copy ? memcpy(copy, items, count * item_bytes) : items;
}

const void *__wrap_tables_array(Tables tables, const char *name, TableKind kind, uint32_t *count) {
    const void *items = __real_tables_array(tables, name, kind, count);
    size_t width = kind == TABLE_INT32 ? 4 : kind == TABLE_INT64 || kind == TABLE_DOUBLE ? 8 : 1;
    return set_apart(items, *count, width);
}

const uint32_t *__wrap_tables_indices(Tables tables, const char *name, uint32_t limit,
                                      uint32_t *count) {
    const uint32_t *items = __real_tables_indices(tables, name, limit, count);
    return set_apart(items, *count, sizeof *items);
}

const Cost *__wrap_tables_costs(Tables tables, const char *name, uint32_t count) {
    const Cost *costs = __real_tables_costs(tables, name, count);
    return set_apart(costs, tables_ok(tables) ? count : 0, sizeof *costs);
}

Rows __wrap_tables_rows(Tables tables, const char *name, uint32_t limit) {
    Rows rows = __real_tables_rows(tables, name, limit);
    return (Rows){rows.count, set_apart(rows.starts, (size_t)rows.count + 1, sizeof *rows.starts),
                  set_apart(rows.items, rows.starts[rows.count], sizeof *rows.items)};
}
