/* A basis in sparse triangular factors, with an update in product form for each exchange since.
 *
 * All are etas on one stack, so going back to an earlier basis only cuts the stack short. A surplus
 * in its own row takes no eta. Singletons are pivoted first, which leaves little to fill in. */
#ifndef MINCC_FACTOR_H
#define MINCC_FACTOR_H

#include "../base/control.h"
#include "../heap/heap.h"
#include "relaxation.h"

#define NO_PLACE UINT32_MAX

/* Divides one place of a vector by the pivot, and takes multiples of it off the others. */
typedef struct {
    double inverse;
    uint32_t pivot, start, end;
} Eta;

/* The part of the stack that stands for one basis. */
typedef struct {
    uint32_t first_eta, eta_count, first_entry, first_update, entry_count;
} FactorMark;

typedef struct {
    const Relaxation *lp;
    FactorMark mark;
    LIST(Eta) etas;
    LIST(Entry) entries;
    uint64_t visits;

    double *work;
    uint32_t *pattern, *row_counts, *column_counts, *queue;
    bool *listed;
    Eta *upper;
} Factor;

void factor_attach(Factor *factor, const Relaxation *lp, Arena *arena);
void factor_free(Factor *factor);

/* `heads` has NO_PLACE for each tight row, and its own surplus for each other. As many of the
 * variables as have rank take the tight rows' places; the rest of those get their surplus back.
 * The variables are reordered. Here and below, false means no memory. */
bool factor_anew(Factor *factor, uint32_t *heads, Var *variables, uint32_t count);
/* `column` is an entering column after `factor_solve`, and `places` lists where it is not 0. */
bool factor_update(Factor *factor, uint32_t pivot, const double *column, const uint32_t *places,
                   uint32_t count);
bool factor_is_stale(const Factor *factor);

/* Multiplies a vector over the rows by the basis's inverse, from the left or from the right. */
void factor_solve(Factor *factor, double *vector);
void factor_solve_transposed(Factor *factor, double *vector);

#endif
