/* The fast routine for an easy part whose variables each lie in at most two clauses.
 *
 * Clauses are nodes and variables are arcs. Each broken clause is mended along a shortest path of
 * flips, with prices on the clauses that keep every length non-negative (successive shortest
 * paths). With m clauses and l places, a solve takes at most (m + 1) (m + l) (2 log2 m + 8) steps.
 */
#ifndef MINCC_MINIMUM_COST_FLOW_H
#define MINCC_MINIMUM_COST_FLOW_H

#include "easy_part.h"

typedef struct MinimumCostFlow MinimumCostFlow;

MinimumCostFlow *minimum_cost_flow_attach(const EasyPart *part, Arena *arena);
/* See EasyInstance. */
Cost minimum_cost_flow_solve(MinimumCostFlow *flow, EasyInstance instance, Control *control);

#endif
