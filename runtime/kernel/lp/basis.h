/* A basis of the linear relaxation, with its values and reduced costs.
 *
 * Every unknown has two bounds, so any basis is dual feasible once its other unknowns sit at the
 * right ones. Variables are only ever fixed: a search goes back by taking up a saved copy.
 * These floats only guide a search: nothing here is trusted. */
#ifndef MINCC_BASIS_H
#define MINCC_BASIS_H

#include "factor.h"

typedef struct {
    double objective;
    FactorMark mark;
    uint32_t applied; /* for the caller: how much of its trail has been fixed here */
} BasisHeader;

typedef struct {
    const Relaxation *lp;
    const double *costs;
    double cost_tolerance;
    Factor factor;

    /* These lie in one block, which is all that a copy holds. */
    BasisHeader *header;
    double *values,
        *norms; /* by place: the basic unknown's value, and its steepest edge's weight */
    double *lowers, *uppers; /* by place */
    double *reduced;         /* of the unknowns with a direction; a surplus's is its row's dual */
    uint32_t *heads, *places;
    int8_t *directions; /* the way that an unknown can leave its bound; 0 if basic or fixed */
    int8_t *fixed;      /* by variable: 1 true, -1 false, 0 free */
    size_t block_words;
    LIST(double) copies;

    double *moved; /* by row: what the basic values have yet to follow */
    bool has_moved;
    double *row, *column; /* by row; 0 between uses */
    double *rate_sums, *rates;
    uint32_t *listed, *entrants;
} Basis;

static inline double basis_value(const Basis *basis, Var var) {
    if (basis->places[var] != NO_PLACE) return basis->values[basis->places[var]];
    return basis->fixed[var] ? basis->fixed[var] > 0 : basis->directions[var] < 0;
}

/* Moves the visits made so far into the count of steps. */
static inline void basis_charge(Basis *basis, Control *control) {
    control->steps += basis->factor.visits / 10;
    basis->factor.visits = 0;
}

void basis_attach(Basis *basis, const Relaxation *lp, Arena *arena);
void basis_free(Basis *basis);

/* Makes as many of the rows tight as the given variables have rank for. */
void basis_start(Basis *basis, const uint32_t *rows, uint32_t row_count, const Var *vars,
                 uint32_t var_count, Control *control);
/* Factors the same basis afresh, and recomputes. */
void basis_refactor(Basis *basis, Control *control);
/* Works out the reduced costs and the values from the factors, as new costs need. */
void basis_recompute(Basis *basis);
/* Works out the steepest edges' weights, as far as the control allows. */
void basis_measure_edges(Basis *basis, Control *control);

/* Copies are numbered, and saving one spoils those with higher numbers. */
void basis_save(Basis *basis, uint32_t number, Control *control);
void basis_restore(Basis *basis, uint32_t number);

/* The basic values lag behind these two until `basis_catch_up`. */
void basis_fix(Basis *basis, Lit lit);
void basis_move(Basis *basis, uint32_t unknown, double change);
void basis_catch_up(Basis *basis);

/* Adds a multiple of an unknown's column to a vector over the rows. */
void basis_add_column(Basis *basis, uint32_t unknown, double factor, double *vector);
void basis_set_head(Basis *basis, uint32_t place, uint32_t unknown);

#endif
