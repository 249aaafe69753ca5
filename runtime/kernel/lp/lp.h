/* Branch and cut. Each instance starts from the optimal basis of the whole class's relaxation,
 * which holds the cuts that were found for the class, and from the pseudocosts of earlier solves.
 */
#ifndef MINCC_LP_H
#define MINCC_LP_H

#include "../program/engine.h"
#include "branch_and_bound.h"

typedef struct LpPlan {
    const Component *component;
    Sums rules;
    Relaxation lp;
    const uint32_t *tight;
    const Var *basic;
    uint32_t tight_count, basic_count, reliability;
    const double *pseudocosts; /* may be NULL */
    Cost aspiration;
    Cost floor;     /* no solution of the class costs less */
    Word *solution; /* the best that is known for the class, if any; else all false */
    /* If the relaxation lacks rows that the samples never needed: the same with them all, for an
     * instance that is still open after `patience` steps. Or NULL. */
    const struct LpPlan *fallback;
    uint64_t patience;
} LpPlan;

typedef struct {
    const LpPlan *plan;
    BranchAndBound search;
    void *fallback;
    double *guides;
    uint64_t root_steps;
    bool repriced;          /* by the last solve */
    bool keeps_pseudocosts; /* from one solve to the next, as training does */
} LpState;

extern const Engine LP_ENGINE;

#endif
