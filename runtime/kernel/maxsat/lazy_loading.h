/* The frontier: which part of the plan the solver has been given.
 *
 * A variable that the solver lacks keeps its value from the guess. A clause stays out as long as
 * a literal that is true in the guess has not become false, and a sum until the solver departs
 * from the guess in a way that could break it. So any model of the solver, completed by the
 * guess, satisfies every clause, and a solve costs time only near its fixing. */
#ifndef MINCC_LAZY_LOADING_H
#define MINCC_LAZY_LOADING_H

#include "../cdcl/cdcl.h"
#include "plan.h"

/* All that a solve needs of one variable, in one place. */
typedef struct {
    Lit local;            /* the solver's literal for "true", or NO_LIT */
    uint32_t moved;       /* the first clause that has come to rely on this variable */
    uint32_t start, next; /* in the plan's runs: the clauses before `next` have left */
    Cost weight, cost;
} FrontierVariable;

typedef struct {
    uint32_t clause, next;
    Var guard;
} FrontierMove;

typedef struct {
    Cdcl solver;
    const SearchPlan *plan;
    const Cost *costs; /* the query's, or NULL */
    Cost threshold;    /* a new variable that weighs this much is assumed false */
    FrontierVariable *variables;
    LIST(FrontierMove) moves;
    bool *sum_is_wanted;
    uint32_t *wanted_sums, wanted_count, loaded_count;
    Lit *lits;
} Frontier;

bool frontier_attach(Frontier *frontier, const SearchPlan *plan, Arena *arena);
void frontier_detach(Frontier *frontier);

/* Starts the solver with the fixing; unless `lazily`, its variables are numbered as in the plan.
 * Here and below, false means a conflict or no memory. */
bool frontier_start(Frontier *frontier, const Query *query, bool lazily, Control *control);
/* Forgets the solve, in time proportional to it. */
void frontier_finish(Frontier *frontier);

static inline bool frontier_is_lazy(const Frontier *frontier) { return frontier->solver.extend; }

/* These three are for level 0. */
bool frontier_load_clause(Frontier *frontier, const Lit *lits, uint32_t length);
bool frontier_load_wanted_sums(Frontier *frontier);
/* Leaves off if the control stops. */
bool frontier_load_everything(Frontier *frontier);

#endif
