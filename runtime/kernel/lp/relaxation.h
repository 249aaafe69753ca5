/* The rows of the linear relaxation: `Ax + s = b`, where each x lies between 0 and 1, and each
 * surplus s between 0 and its row's room. The unknowns are the variables, and then the surpluses.
 */
#ifndef MINCC_RELAXATION_H
#define MINCC_RELAXATION_H

#include "../propagate/sums.h"
#include "parameters.h"

typedef struct {
    double value;
    uint32_t at;
} Entry;

typedef struct {
    Sums sums;
    const Cost *rooms; /* 0 for an equation */
    uint32_t variable_count, row_count;
    /* Each row is divided by its heaviest weight. */
    const double *scales, *ends, *ranges; /* b for each row; the range of each unknown */
    const Entry *by_row, *by_column;      /* beside the sums' items, and beside their uses */
} Relaxation;

static inline const Entry *row_entries(const Relaxation *lp, uint32_t row) {
    return lp->by_row + lp->sums.rows.starts[row];
}
static inline const Entry *column_entries(const Relaxation *lp, Var var) {
    return lp->by_column + lp->sums.use_starts[2 * var];
}

/* Reads sums, and perhaps their `rooms`. */
bool relaxation_open(Relaxation *lp, uint32_t variable_count, Tables tables, Arena *arena);

#endif
