/* Solves instances of one component, and logs its brancher's choices as transitions whose cost is
 * the engine's own steps.
 *
 * In: the `component`, whose branching has `reports` set; `fixings`, none with a variable twice;
 * `step_limit`, for each of them; and the settings of the log under `transitions`. Out: the log. */
#ifndef MINCC_ENGINE_EPISODES_H
#define MINCC_ENGINE_EPISODES_H

#include "../compile/routine.h"

Routine engine_episodes;

#endif
