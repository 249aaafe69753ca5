/* Branch and bound over the linear relaxation, inside the clause-learning solver.
 *
 * The simplex method suggests duals, solutions and branches. A node that an exact bound closes is a
 * conflict like any other, and so teaches a clause (Achterberg); a value that reduced costs fix has
 * a reason. So the answer is right whatever the floats do.
 *
 * With an aspiration, the search first looks only a little above the root's bound, and then ever
 * further. It then fixes much by reduced costs before it has any solution. */
#ifndef MINCC_BRANCH_AND_BOUND_H
#define MINCC_BRANCH_AND_BOUND_H

#include "../cdcl/linear.h"
#include "exact_bound.h"
#include "greedy_repair.h"
#include "pseudocosts.h"

/* The copies of the basis: the class's, the instance's, and one for each level of the search. */
enum { CLASS_COPY, ROOT_COPY, FIRST_LEVEL_COPY };

/* A fixed literal, and what it added to a bound. */
typedef struct {
    int64_t gain;
    Lit lit;
} Gain;

/* Why reduced costs fixed a variable: a run of gains, of which `excess` can be spared. */
typedef struct {
    int64_t excess;
    size_t start, end;
} Fixer;

typedef struct {
    Basis basis;
    ExactBound exact;
    Repair repair;
    Pseudocosts pseudocosts;
    Cdcl solver;
    Linear linear;
    LIST(Gain) gains;
    size_t *gain_counts; /* by level */
    Fixer *fixers;
    double *ray;
    uint64_t next_repair, repair_period;

    /* The solve in hand. */
    const Query *query;
    const Cost *costs;
    Cost granule; /* divides every cost */
    Cost magnitude;
    Cost aspiration; /* the first distance from the root's bound, or 0 */
    Cost aim;        /* no dearer solution is sought, for now */
    Answer *answer;
    Control *control;
} BranchAndBound;

void branch_and_bound_attach(BranchAndBound *search, const Sums *rules, const Relaxation *lp,
                             Arena *arena);
void branch_and_bound_free(BranchAndBound *search);
/* Repairs `repair.values`, and keeps the outcome in the answer if it is the best so far. */
bool branch_and_bound_try(BranchAndBound *search);
/* The answer comes with a true bound, and with NO_COST or the cost of a solution. It leaves with
 * better ones, and is complete if the bound has reached the cost. */
void branch_and_bound_run(BranchAndBound *search);

#endif
