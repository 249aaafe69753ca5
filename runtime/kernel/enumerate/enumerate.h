/* The engine of Remshagen and Truemper: branch and bound on the enumerated variables, with a fast
 * routine for the easy part, lemmas, and cost pairs. A solve allocates nothing.
 * compiler/enumerate/step_bound.py adds up the most steps that one can take. */
#ifndef MINCC_ENUMERATE_H
#define MINCC_ENUMERATE_H

#include "../program/engine.h"
#include "parameters.h"

extern const Engine ENUMERATE_ENGINE;

/* What learning may ask of a solve, beyond a query. */
typedef struct {
    Cost too_dear;     /* only cheaper solutions count: with none, the status is INFEASIBLE */
    bool any_solution; /* the first one ends the search, with the status FEASIBLE */
    /* NULL, or room for every variable: the branches that led to the best solution, and for each
     * the steps spent on its opposite, which are 0 if that was not searched. */
    Lit *path;
    uint64_t *opposite_steps;
    uint32_t path_length;
} EnumerateProbe;

void enumerate_probe(void *state, const Query *query, EnumerateProbe *probe, Answer *answer,
                     Control *control);

#endif
