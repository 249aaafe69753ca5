/* Plain DPLL, with no caching and no learning, for measuring branching rules and training them.
 *
 * To satisfy, it propagates units and then pure literals, and stops at the first solution. To
 * count, it leaves pure literals alone and visits the whole tree.
 *
 * In: `variables`, `clauses`, `branching`, the flags `counts` and `propagates`, and optionally the
 * settings of a log under `transitions` or `decisions`.
 * Out: `leaves`, the satisfied leaves by their number of free variables; the solution's `trail`;
 * `assignments`, of which `trials` were a rule's probes; `mistakes`, the branches that were taken
 * back; and the log. Control.nodes counts the root and each child. */
#ifndef MINCC_DPLL_H
#define MINCC_DPLL_H

#include "../compile/routine.h"

Routine plain_dpll;

#endif
