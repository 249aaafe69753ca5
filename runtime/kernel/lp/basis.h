/* A basis of the linear relaxation of some covering constraints, with its values and reduced costs.
 *
 * The unknowns are the variables, each between 0 and 1, and then each row's surplus. All have two
 * bounds, so any basis is dual feasible once its other unknowns sit at the right ones. Only the
 * working set, the first `width` variables, is priced; the others stay false unless they are fixed.
 *
 * These floats only guide a search: nothing here is trusted. */
#ifndef MINCC_BASIS_H
#define MINCC_BASIS_H

#include "../base/control.h"
#include "basis_inverse.h"
#include "covering.h"

#define MAX_BASIS 2048
#define NO_SLOT UINT16_MAX

typedef enum { IS_FREE, IS_FALSE, IS_TRUE } Fixed;

typedef struct {
    const Covering *covering;
    Inverse inverse;
    const double *costs;
    double *values;
    double *reduced; /* of the unknowns with a direction; a tight row's is its dual value */
    double *norms;   /* the squared length of each basic variable's line in the inverse; else 0 */
    int8_t *directions; /* the way that an unknown can leave its bound; 0 if basic or fixed */
    uint16_t *slots;    /* of basic variables and tight rows */
    uint8_t *fixed;
    Word *suspects;            /* every basic unknown that is out of bounds, and some others */
    uint32_t *working_lengths; /* of each row */
    uint32_t width, age;       /* age: exchanges since the inverse was made afresh */
    double objective;
    /* The pivot row: how fast the leaving unknown moves with each one that could enter. */
    uint32_t *entrants, entrant_count;
    double *rates, *rate_sums;
    uint32_t *places; /* room for the ratio test */
} Basis;

static inline bool basis_holds(const Basis *basis, uint32_t unknown) {
    return (basis->slots[unknown] != NO_SLOT) == (unknown < basis->covering->variable_count);
}

/* Moves the visits made so far into the count of steps. */
static inline void basis_charge(Basis *basis, Control *control) {
    control->steps += basis->inverse.visits / 2;
    basis->inverse.visits = 0;
}

void basis_attach(Basis *basis, const Covering *covering, Arena *arena);
/* Makes as many of the rows tight as the given variables, all in the working set, have rank for. */
void basis_start(Basis *basis, const double *costs, uint32_t width, const uint32_t *rows,
                 uint32_t row_count, const Var *vars, uint32_t var_count, Control *control);
void basis_restore(Basis *basis, const Basis *root, bool fresh);
/* Inverts the same basis afresh, to be rid of rounding errors. `rows` is room for every row. */
void basis_refactor(Basis *basis, uint32_t *rows, Control *control);
/* Works out the reduced costs and the values from the inverse, as new costs need. */
void basis_recompute(Basis *basis);

/* The basic values lag behind these three, and a recomputing, until `basis_catch_up`. */
void basis_fix(Basis *basis, Lit lit);
void basis_free(Basis *basis, Var var);
void basis_widen(Basis *basis, uint32_t width);
void basis_catch_up(Basis *basis);

/* Fills the pivot row, and lists the tight rows' part of it in the inverse. */
void basis_price(Basis *basis, uint32_t leaving);
/* After `basis_price`: the entrant at this place enters, and `leaving` stops at `bound`. */
void basis_pivot(Basis *basis, uint32_t leaving, double bound, uint32_t place);

#endif
