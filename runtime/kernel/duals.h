/* The engine for covering and packing: branch and bound that starts each instance from the optimal
 * basis of the whole class's linear relaxation. */
#ifndef MINCC_DUALS_H
#define MINCC_DUALS_H

#include "engine.h"

extern const Engine DUALS_ENGINE;

#endif
