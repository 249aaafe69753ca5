/* The cheap completion of a partial assignment: every free variable takes its cheap value.
 *
 * If it breaks no clause it is a cheapest solution. In restricted hidden Horn form that is so as
 * soon as propagation ends: it is the least Horn model. Otherwise each clause that it breaks must
 * be paid for, which gives a lower bound. */
#ifndef MINCC_COMPLETION_H
#define MINCC_COMPLETION_H

#include "../propagate/residual.h"

typedef struct {
    Residual *residual;
    Word *cheap;     /* each variable's cheap value */
    Cost *penalties; /* for taking the other value */
    Cost dearest;    /* the largest penalty */
    Word *values;
    Cost cost;
    uint32_t followed;  /* the completion covers the trail up to here */
    uint32_t *supports; /* each clause's cheap literals that are not false */
    uint32_t *unsupported, unsupported_count;
    Cost *charged; /* the share of each penalty that the bound has used */
    Var *charged_list;
    uint32_t charged_count;
} Completion;

bool completion_attach(Completion *completion, Residual *residual, Arena *arena);

/* Sets the costs, which may be negative. A variable that costs nothing is true if in `ties`. */
void completion_price(Completion *completion, const Cost *costs, const Word *ties,
                      Control *control);

/* Catches up with the trail. */
void completion_follow(Completion *completion, Control *control);
/* Undoes the residual and the completion together. */
void completion_undo(Completion *completion, uint32_t trail_count, Control *control);

/* An open clause, of the first `clause_count`, that the completion breaks; or NO_CLAUSE. */
uint32_t completion_broken(const Completion *completion, uint32_t clause_count, Control *control);

/* A cost that no solution from here undercuts: each broken clause, shortest first, takes what it
 * can from the penalties of its literals. It stops adding at `too_dear`. */
Cost completion_bound(Completion *completion, Cost too_dear, Control *control);

/* After completion_bound: gives its cheap value to each variable whose uncharged penalty is `gap`
 * or more, and says whether there was one. */
bool completion_harden(Completion *completion, Cost gap, Control *control);

#endif
