/* Lazy loading: which part of the plan the solver has been given.
 *
 * A variable that the solver lacks keeps its value from the guess. A clause stays out as long as
 * a literal that is true in the guess has not become false, and a cardinality constraint until the
 * solver departs from the guess in a way that could break it. So any model of the solver, completed
 * by the guess, satisfies every clause, and a solve costs time only near its fixing. */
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
} LazyVariable;

typedef struct {
    uint32_t clause, next;
    Var guard;
} LazyMove;

typedef struct {
    Cdcl solver;
    const MaxsatPlan *plan;
    const Cost *costs; /* the query's, or NULL */
    const Word *hint;  /* the phases for when everything is loaded, or NULL */
    Cost threshold;    /* a new variable that weighs this much is assumed false */
    LazyVariable *variables;
    LIST(LazyMove) moves;
    bool *card_is_wanted;
    uint32_t *wanted_cards, wanted_count, loaded_count;
    Lit *lits;
} LazyLoader;

bool loader_attach(LazyLoader *loader, const MaxsatPlan *plan, Arena *arena);
void loader_detach(LazyLoader *loader);

/* Starts the solver with the fixing; unless `lazily`, its variables are numbered as in the plan.
 * Here and below, false means a conflict or no memory. */
bool loader_start(LazyLoader *loader, const Query *query, bool lazily, Control *control);
/* Forgets the solve, in time proportional to it. */
void loader_finish(LazyLoader *loader);

static inline bool loader_is_lazy(const LazyLoader *loader) { return loader->solver.extend; }

/* These three are for level 0. */
bool loader_load_clause(LazyLoader *loader, const Lit *lits, uint32_t length);
bool loader_load_wanted_cards(LazyLoader *loader);
/* Leaves off if the control stops. */
bool loader_load_everything(LazyLoader *loader);

#endif
