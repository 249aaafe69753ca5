#include "dpll.h"
#include "engine_episodes.h"
#include "guided_episode.h"

const NamedRoutine BRANCHING_ROUTINES[] = {
    {"dpll", plain_dpll},
    {"guided_episode", guided_episode},
    {"engine_episodes", engine_episodes},
    {NULL, NULL},
};
