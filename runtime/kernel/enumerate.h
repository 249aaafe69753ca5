#ifndef MINCC_ENUMERATE_H
#define MINCC_ENUMERATE_H

#include "engine.h"

extern const Engine ENUMERATE_ENGINE;

#endif
