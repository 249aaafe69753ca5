/* Depth-first branch and bound over the linear relaxation.
 *
 * The simplex method suggests duals, solutions and branches. A node is closed only by an exact
 * bound, or when all its variables are fixed, so the answer is right whatever the floats do. */
#ifndef MINCC_BRANCH_AND_BOUND_H
#define MINCC_BRANCH_AND_BOUND_H

#include "exact_bound.h"
#include "greedy_repair.h"

typedef struct {
    Lit lit;
    uint32_t trail_size; /* before the literal */
    bool second;         /* the other branch is done */
    Cost bound;          /* of the node that branched */
    double objective, value;
} Branch;

/* How much the objective has risen, for each unit of change, when a literal was made true. */
typedef struct {
    float sum, count;
} Pseudocost;

typedef struct {
    Basis basis;
    ExactBound exact;
    Repair repair;
    Lit *trail;
    Branch *branches;
    Pseudocost *pseudocosts, overall[2];
    double *ray;
    uint32_t trail_size, depth;
    /* The solve in hand. */
    const Query *query;
    const Cost *costs;
    Cost granule; /* divides every cost */
    Answer *answer;
    Control *control;
} BranchAndBound;

void branch_and_bound_attach(BranchAndBound *search, const Covering *covering, Arena *arena);
/* Repairs `repair.values`, and keeps the outcome in the answer if it is the best so far. */
void branch_and_bound_try(BranchAndBound *search);
/* The answer comes with a true bound, and with NO_COST or the cost of a solution. It leaves with
 * better ones, and is complete if the bound has reached the cost. */
void branch_and_bound_run(BranchAndBound *search);

#endif
