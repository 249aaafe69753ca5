#include "routine.h"

const NamedRoutine COMPILER_ROUTINES[] = {
    {NULL, NULL},
};
