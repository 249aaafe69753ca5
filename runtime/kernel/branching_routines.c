#include "routine.h"

const NamedRoutine BRANCHING_ROUTINES[] = {
    {NULL, NULL},
};
