/* One satisfiability run of the search engine's clause-learning solver, under its own decisions or
 * the perceptron's.
 *
 * In: `variables`, `clauses`, and optionally a `guide`, with the settings of a log in `decisions`.
 * Out, as in dpll.h: `leaves`, `trail`, `mistakes` and the log. Control.nodes counts decisions. */
#ifndef MINCC_GUIDED_EPISODE_H
#define MINCC_GUIDED_EPISODE_H

#include "../compile/routine.h"

Routine guided_episode;

#endif
