/* The routines of the extension module, by the names that Python calls them. */
#include <string.h>

#include "../training/dpll.h"

Routine eliminate_vertices, engine_episodes, enumerate_path, guided_episode, harvest_lemmas,
    measure_circuit, portfolio_episodes, record_circuit, reformulate, solve_relaxations,
    train_pseudocosts;

static const struct {
    const char *name;
    Routine *run;
} ROUTINES[] = {
    {"dpll", plain_dpll},
    {"eliminate_vertices", eliminate_vertices},
    {"engine_episodes", engine_episodes},
    {"enumerate_path", enumerate_path},
    {"guided_episode", guided_episode},
    {"harvest_lemmas", harvest_lemmas},
    {"measure_circuit", measure_circuit},
    {"portfolio_episodes", portfolio_episodes},
    {"record_circuit", record_circuit},
    {"reformulate", reformulate},
    {"solve_relaxations", solve_relaxations},
    {"train_pseudocosts", train_pseudocosts},
};

Routine *routine_named(const char *name) {
    for (size_t i = 0; i < sizeof ROUTINES / sizeof *ROUTINES; i++)
        if (!strcmp(ROUTINES[i].name, name)) return ROUTINES[i].run;
    return NULL;
}
