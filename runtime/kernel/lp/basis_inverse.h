/* The inverse of a simplex basis, cut down to the basic variables and the tight rows.
 *
 * Entries lie in a square array and bit sets say where they may be other than 0, so an update
 * costs what it changes, and so does going back to the root's inverse. */
#ifndef MINCC_BASIS_INVERSE_H
#define MINCC_BASIS_INVERSE_H

#include "../base/arena.h"
#include "parameters.h"

typedef enum { BASIC_SIDE, TIGHT_SIDE } Side;

/* One side of the square. Each slot in use stands for a basic variable, or for a tight row. */
typedef struct {
    Word *used, *changed;
    Word *patterns; /* for each slot, the slots of the other side where it may have entries */
    uint32_t *owners;
    /* A vector over this side's slots: summed in `sums`, then listed in `slots` and `values`. */
    Word *summed;
    double *sums, *values;
    uint32_t *slots, count;
} InverseSide;

typedef struct {
    uint32_t size, words;
    double *entries; /* how fast each basic variable moves with each tight row */
    InverseSide sides[2];
    uint64_t visits;
} Inverse;

void inverse_attach(Inverse *inverse, uint32_t size, Arena *arena);
void inverse_clear(Inverse *inverse);
/* Makes the patterns exact, as those of a root must be. */
void inverse_settle(Inverse *inverse);
/* Takes the root's lines in place of those that have changed; all of them if `fresh`. */
void inverse_restore(Inverse *inverse, const Inverse *root, bool fresh);

/* Adds a multiple of one slot's line to the other side's vector. */
void inverse_add_line(Inverse *inverse, Side side, uint32_t slot, double factor);
/* Lists what was summed, and starts a new sum. */
void inverse_list(Inverse *inverse, Side side);
/* Gives `owner` a slot, which joins the side's listed vector with this value. */
uint32_t inverse_join(Inverse *inverse, Side side, uint32_t owner, double value);
/* Adds a multiple of the product of the two listed vectors. `norms` has the squared length of each
 * basic variable's line, by owner, and is kept up to date. */
void inverse_update(Inverse *inverse, double factor, double *norms);
/* Frees a slot that the last update has emptied, but for rounding errors. */
void inverse_release(Inverse *inverse, Side side, uint32_t slot);

#endif
