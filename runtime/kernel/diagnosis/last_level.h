/* The last level of a diagnosis, where most of the work lies, for 64 branches at once. */
#ifndef MINCC_LAST_LEVEL_H
#define MINCC_LAST_LEVEL_H

#include "simulation.h"

/* Finishes all the lanes that can afford just one more candidate gate, which must lie in every
 * core. */
void faults_finish_lanes(Faults *faults, const FaultBatch *batch, Word lanes, uint32_t count);

#endif
