#include "routine.h"

const NamedRoutine LEARNING_ROUTINES[] = {
    {NULL, NULL},
};
