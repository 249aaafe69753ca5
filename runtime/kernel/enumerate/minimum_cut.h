/* The fast routine for an easy part whose clauses are implications between heads.
 *
 * The true heads form a closure, and a cheapest closure is one side of a minimum cut (Picard).
 * The cut comes from Dinic's blocking flows. With n easy variables in l places, a solve takes at
 * most 4 (n + 2)^2 (n + l) steps. */
#ifndef MINCC_MINIMUM_CUT_H
#define MINCC_MINIMUM_CUT_H

#include "easy_part.h"

typedef struct MinimumCut MinimumCut;

MinimumCut *minimum_cut_attach(const EasyPart *part, Arena *arena);
/* See EasyInstance. Every instance has a solution. */
Cost minimum_cut_solve(MinimumCut *cut, EasyInstance instance, Control *control);

#endif
