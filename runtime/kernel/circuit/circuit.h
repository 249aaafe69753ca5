/* The circuit engine: the search was run once, at compile time, and an instance evaluates its
 * record. It allocates nothing during a solve. */
#ifndef MINCC_CIRCUIT_H
#define MINCC_CIRCUIT_H

#include "../program/engine.h"

extern const Engine CIRCUIT_ENGINE;

#endif
