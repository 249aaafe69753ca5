/* The last level of a diagnosis, where most of the work lies, for 64 branches at once. */
#ifndef MINCC_FAULT_ENDINGS_H
#define MINCC_FAULT_ENDINGS_H

#include "fault_state.h"

/* Finishes all the lanes that can afford just one more suspect, which must lie in every core. */
void faults_finish_lanes(Faults *faults, const FaultBatch *batch, Word lanes, uint32_t count);

#endif
