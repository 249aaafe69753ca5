#include "routine.h"

const NamedRoutine SEARCH_ROUTINES[] = {
    {NULL, NULL},
};
