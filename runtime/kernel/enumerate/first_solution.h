/* A good first solution, from a few solutions of the class that learning has met.
 *
 * The cheapest one that agrees with the fixing is a bound from the start, so cost pairs act before
 * the first branch. If none agrees, the nearest one steers the search until it has a solution. */
#ifndef MINCC_FIRST_SOLUTION_H
#define MINCC_FIRST_SOLUTION_H

#include "../program/engine.h"

typedef struct {
    uint32_t count, word_count;
    const Word *values;
    const Cost *costs;
} StartingSolutions;

/* Reads `starts`, and checks that each solves the clauses. */
bool starting_solutions_open(StartingSolutions *starts, const Component *component, Rows clauses,
                             Tables tables, Arena *arena);

/* The earliest that differs least from the fixing, or NULL if there are none. `*cost` is its cost
 * if it agrees with the fixing, and NO_COST otherwise. */
const Word *first_solution(const StartingSolutions *starts, const Query *query, Cost *cost,
                           Control *control);

#endif
