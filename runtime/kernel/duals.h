#ifndef MINCC_DUALS_H
#define MINCC_DUALS_H

#include "engine.h"

extern const Engine DUALS_ENGINE;

#endif
