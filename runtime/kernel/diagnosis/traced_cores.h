/* Branching in a diagnosis: on the smallest traced core, where disjoint cores leave room. */
#ifndef MINCC_TRACED_CORES_H
#define MINCC_TRACED_CORES_H

#include "simulation.h"

/* Writes candidate gates of which every solution within `room` breaks one, and gives their number.
 */
uint32_t faults_choose_branches(Faults *faults, const Word *values, uint32_t lane, Cost room,
                                uint32_t *branches);

#endif
