/* Blocks that share only a few variables, the separator. Each block is solved once for each value
 * of the separator's variables that it holds, by an engine of its own, and the best combination
 * wins. */
#ifndef MINCC_BLOCKS_H
#define MINCC_BLOCKS_H

#include "../program/engine.h"
#include "parameters.h"

extern const Engine BLOCKS_ENGINE;

#endif
