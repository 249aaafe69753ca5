/* Turns any assignment into a solution if it can: Chvátal's greedy rule mends the rows that fall
 * short, then the variables that are not needed go. Rows are counted in integers, so what it
 * accepts is a solution; one that it is given comes back no dearer. */
#ifndef MINCC_GREEDY_REPAIR_H
#define MINCC_GREEDY_REPAIR_H

#include "../program/engine.h"
#include "../propagate/sums.h"
#include "parameters.h"

typedef struct {
    const Sums *sums;
    Word *values;              /* the assignment, which the caller writes */
    Word *locked;              /* fixed by the query, or flipped once already */
    Cost *surplus, *all_false; /* by row */
    uint64_t visits;
} Repair;

void repair_attach(Repair *repair, const Sums *sums, Arena *arena);
/* Imposes the query's fixing first. Gives the solution's cost, or NO_COST. */
Cost repair_values(Repair *repair, const Query *query, const Cost *costs, Control *control);

#endif
