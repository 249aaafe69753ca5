/* The counting DPLL search, with components and caching, recorded as a decision-DNNF.
 * It follows Huang and Darwiche, "The language of search" (2007).
 *
 * In: `variables`, `clauses`, `levels` and `scoring` (circuit_decision.h), `memory` in bytes.
 * Out: `starts` and `items`, the rows of circuit_nodes.h. If it gives up, only `progress`:
 * the share of the search tree behind it. */
#ifndef MINCC_CIRCUIT_RECORD_H
#define MINCC_CIRCUIT_RECORD_H

#include "routine.h"

Routine record_circuit;

#endif
