/* The engine for covering and packing: branch and bound that starts each instance from the optimal
 * basis of the whole class's linear relaxation. */
#ifndef MINCC_LP_H
#define MINCC_LP_H

#include "../program/engine.h"

extern const Engine LP_ENGINE;

#endif
