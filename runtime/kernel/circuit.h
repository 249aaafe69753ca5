#ifndef MINCC_CIRCUIT_H
#define MINCC_CIRCUIT_H

#include "engine.h"

extern const Engine CIRCUIT_ENGINE;

#endif
