/* Named arrays in one run of bytes: all that passes from the compiler to the kernel.
 *
 * Each table is a TableHeader, then its items, padded to 8 bytes. A table may hold tables.
 * Readers check every length and index. The first fault is kept, and from then on they give
 * empty arrays, so a run of reads needs one check at its end. */
#ifndef MINCC_TABLES_H
#define MINCC_TABLES_H

#include "base.h"

typedef enum { TABLE_BYTES, TABLE_INT32, TABLE_INT64, TABLE_DOUBLE, TABLE_TABLES } TableKind;

typedef struct {
    char name[24]; /* padded with zeros */
    uint32_t kind;
    uint32_t bytes; /* without the padding */
} TableHeader;

typedef struct {
    const unsigned char *start; /* aligned to 8 bytes */
    size_t bytes;
    const char **fault; /* set to the name of the first bad table */
} Tables;

#define ANY_COUNT UINT32_MAX

/* Row i is items[starts[i]] up to items[starts[i + 1]]. */
typedef struct {
    uint32_t count;
    const uint32_t *starts, *items;
} Rows;

static inline const uint32_t *row_of(Rows rows, uint32_t i) { return rows.items + rows.starts[i]; }
static inline uint32_t row_length(Rows rows, uint32_t i) {
    return rows.starts[i + 1] - rows.starts[i];
}

static inline bool tables_ok(Tables tables) { return !*tables.fault; }
/* Records a fault unless `holds`; gives true while there is none. */
bool tables_require(Tables tables, bool holds, const char *name);
bool tables_has(Tables tables, const char *name);

/* `*count` is the number of items to demand, or ANY_COUNT; it is set to the number found. */
const void *tables_array(Tables tables, const char *name, TableKind kind, uint32_t *count);
/* As above, for 32-bit items that each lie below `limit`. */
const uint32_t *tables_indices(Tables tables, const char *name, uint32_t limit, uint32_t *count);
/* Exactly `count` costs, none negative, that add up to MAX_TOTAL_COST at most. */
const Cost *tables_costs(Tables tables, const char *name, uint32_t count);
int64_t tables_number(Tables tables, const char *name, int64_t least, int64_t most);
/* Rows whose items each lie below `limit`: clauses, for one. */
Rows tables_rows(Tables tables, const char *name, uint32_t limit);
Tables tables_inner(Tables tables, const char *name);
/* Takes the first inner table off `list`, and gives false at the end. */
bool tables_next(Tables *list, Tables *item);

#endif
