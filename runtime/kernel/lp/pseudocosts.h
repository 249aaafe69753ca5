/* Reliability branching (Achterberg, Koch and Martin): a variable is chosen by how much fixing it
 * has raised the objective so far, and one that is not known well enough is tried both ways. */
#ifndef MINCC_PSEUDOCOSTS_H
#define MINCC_PSEUDOCOSTS_H

#include "dual_simplex.h"

/* How much the objective has risen, for each unit of change, when a literal was made true. */
typedef struct {
    double sum, count;
} Pseudocost;

typedef struct {
    double score;
    Var var;
} Scored;

typedef struct {
    Pseudocost *by_literal; /* and then the two of all variables together */
    uint32_t reliability;   /* how often each way must have been seen */
    Scored *candidates;
} Pseudocosts;

/* The relaxation had this objective and this value for the literal's variable, before it. */
void pseudocosts_record(Pseudocosts *known, const Basis *basis, Lit lit, double objective,
                        double value, double cutoff);

/* The literal to try first, or NO_LIT if no variable is fractional. If the basis is saved as `copy`
 * it may try some, and then leaves it as it was. */
Lit pseudocosts_choose(Pseudocosts *known, Basis *basis, uint32_t copy, double cutoff, double *ray,
                       Control *control);

#endif
