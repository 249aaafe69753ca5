#ifndef MINCC_BLOCKS_H
#define MINCC_BLOCKS_H

#include "engine.h"

extern const Engine BLOCKS_ENGINE;

#endif
