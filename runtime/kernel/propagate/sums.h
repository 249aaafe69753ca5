/* Rows whose true literals must weigh so much: clauses, at-most-one groups and weighted sums. */
#ifndef MINCC_SUMS_H
#define MINCC_SUMS_H

#include "../base/arena.h"
#include "../base/tables.h"

/* No row weighs more, so that a double holds each of its totals exactly. */
#define MAX_ROW_WEIGHT ((Cost)1 << 50)

typedef struct {
    Cost weight;
    uint32_t row;
} SumUse;

typedef struct {
    uint32_t variable_count;
    Rows rows;           /* literals, the heaviest first */
    const Cost *weights; /* beside the rows' items */
    const Cost *least;
    const Cost *spare; /* the weight that each row can lose */
    const uint32_t *use_starts;
    const SumUse *uses; /* by literal */
} Sums;

static inline const Cost *weights_of(const Sums *sums, uint32_t row) {
    return sums->weights + sums->rows.starts[row];
}
static inline const SumUse *uses_of(const Sums *sums, Lit lit) {
    return sums->uses + sums->use_starts[lit];
}

/* Reads `rows`, `weights` and `least`; or, for weights of 1, `rows` and `demands`. */
bool sums_open(Sums *sums, uint32_t variable_count, Tables tables, Arena *arena);

#endif
