#include "dpll.h"

const NamedRoutine BRANCHING_ROUTINES[] = {
    {"dpll", plain_dpll},
    {NULL, NULL},
};
