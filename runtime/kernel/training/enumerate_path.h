/* The inner loop of learning: one solve of the enumerate engine, with the path that it took. */
#ifndef MINCC_ENUMERATE_PATH_H
#define MINCC_ENUMERATE_PATH_H

#include "../compile/routine.h"

Routine enumerate_path;

#endif
