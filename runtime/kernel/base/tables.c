#include "tables.h"

#include <string.h>

static const Cost NOTHING[1] = {0};

bool tables_require(Tables tables, bool holds, const char *name) {
    if (!holds && tables_ok(tables)) *tables.fault = name;
    return tables_ok(tables);
}

static const TableHeader *take_header(Tables *tables) {
    if (!tables->bytes || !tables_require(*tables, tables->bytes >= sizeof(TableHeader), "layout"))
        return NULL;
    const TableHeader *header = (const TableHeader *)(const void *)tables->start;
    uint64_t length = sizeof *header + ((uint64_t)header->bytes + 7) / 8 * 8;
    if (!tables_require(*tables, length <= tables->bytes, "layout")) return NULL;
    tables->start += length;
    tables->bytes -= (size_t)length;
    return header;
}

static const TableHeader *find(Tables tables, const char *name) {
    const TableHeader *header;
    while ((header = take_header(&tables)))
        if (!strncmp(header->name, name, sizeof header->name)) break;
    return header;
}

bool tables_has(Tables tables, const char *name) { return find(tables, name); }

const void *tables_array(Tables tables, const char *name, TableKind kind, uint32_t *count) {
    uint32_t width = kind == TABLE_INT32 ? 4 : kind == TABLE_INT64 || kind == TABLE_DOUBLE ? 8 : 1;
    const TableHeader *header = find(tables, name);
    bool fits = header && header->kind == kind && header->bytes % width == 0 &&
                (*count == ANY_COUNT || *count == header->bytes / width);
    if (!tables_require(tables, fits, name)) {
        *count = 0;
        return NOTHING;
    }
    *count = header->bytes / width;
    return header + 1;
}

const uint32_t *tables_indices(Tables tables, const char *name, uint32_t limit, uint32_t *count) {
    const uint32_t *items = tables_array(tables, name, TABLE_INT32, count);
    bool outside = false;
    for (uint32_t i = 0; i < *count; i++) outside |= items[i] >= limit;
    if (!tables_require(tables, !outside, name)) *count = 0;
    return items;
}

const Cost *tables_costs(Tables tables, const char *name, uint32_t count) {
    const Cost *costs = tables_array(tables, name, TABLE_INT64, &count);
    Cost room = MAX_TOTAL_COST;
    for (uint32_t i = 0;
         i < count && tables_require(tables, costs[i] >= 0 && costs[i] <= room, name); i++)
        room -= costs[i];
    return costs;
}

int64_t tables_number(Tables tables, const char *name, int64_t least, int64_t most) {
    uint32_t count = 1;
    int64_t number = *(const int64_t *)tables_array(tables, name, TABLE_INT64, &count);
    return tables_require(tables, least <= number && number <= most, name) ? number : least;
}

Rows tables_rows(Tables tables, const char *name, uint32_t limit) {
    Tables inner = tables_inner(tables, name);
    uint32_t start_count = ANY_COUNT, item_count = ANY_COUNT;
    const uint32_t *items = tables_indices(inner, "items", limit, &item_count);
    const uint32_t *starts = tables_array(inner, "starts", TABLE_INT32, &start_count);
    bool ordered = start_count && starts[0] == 0 && starts[start_count - 1] == item_count;
    for (uint32_t i = 1; i < start_count; i++) ordered &= starts[i - 1] <= starts[i];
    if (!tables_require(tables, ordered, name)) {
        static const uint32_t NO_STARTS[1] = {0};
        return (Rows){0, NO_STARTS, NO_STARTS};
    }
    return (Rows){start_count - 1, starts, items};
}

Tables tables_inner(Tables tables, const char *name) {
    uint32_t bytes = ANY_COUNT;
    const unsigned char *start = tables_array(tables, name, TABLE_TABLES, &bytes);
    return (Tables){start, bytes, tables.fault};
}

bool tables_next(Tables *list, Tables *item) {
    const TableHeader *header = take_header(list);
    if (!header || !tables_require(*list, header->kind == TABLE_TABLES, "layout")) return false;
    *item = (Tables){(const unsigned char *)(header + 1), header->bytes, list->fault};
    return true;
}
