/* A greedy elimination order of a graph, which is a tree decomposition in another form.
 *
 * In: `vertices`, `cliques` (rows of vertices), `by_fill` (else by degree), `widest`.
 * Out: `order`, and for each vertex in it a row of its neighbours when it went (`starts`,
 * `items`). The order ends early once the next vertex has more than `widest`, or at a limit. */
#ifndef MINCC_ELIMINATION_H
#define MINCC_ELIMINATION_H

#include "routine.h"

Routine eliminate_vertices;

#endif
