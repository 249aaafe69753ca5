/* In: a circuit's component. Out: `step_bound` and `bytes`, or nothing if it is too large to open.
 */
#ifndef MINCC_CIRCUIT_MEASURE_H
#define MINCC_CIRCUIT_MEASURE_H

#include "routine.h"

Routine measure_circuit;

#endif
