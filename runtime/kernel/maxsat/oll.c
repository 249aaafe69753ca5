#include "oll.h"

#include "../cdcl/analysis.h"
#include "../cdcl/cardinality.h"
#include "../cdcl/solve.h"
#include "core_minimisation.h"

/* Moves the weight that the core in `learned` is sure to cost into the bound. */
static void relax(Search *search, uint32_t size) {
    Cdcl *solver = &search->loader.solver;
    const Var *core = solver->learned;
    if (!size) {
        search_close(search);
        return;
    }
    Cost least = NO_COST;
    for (uint32_t i = 0; i < size; i++)
        if (solver->variables[core[i]].weight < least) least = solver->variables[core[i]].weight;
    if (solver->control->out_of_memory || !cdcl_new_cardinality(solver, core, size, least)) return;
    for (uint32_t i = 0; i < size; i++) solver->variables[core[i]].weight -= least;
    search->lower += least;
    solver->control->steps += 6 + size;
}

/* Takes every core that this round of propagation shows, while its members have weight left. */
static void harvest(Search *search) {
    Cdcl *solver = &search->loader.solver;
    do {
        if (solver->control->out_of_memory) return;
        uint32_t size = cdcl_find_core(solver, 1);
        if (size != CDCL_NONE) relax(search, size);
    } while (!search_is_closed(search) && !must_stop(solver->control) && !cdcl_assume(solver));
}

/* Assumes away the weights of the stratum, and gives the heaviest below it. A variable that alone
 * would lift the cost to `best` is made false for good. */
static Cost choose_assumptions(Search *search) {
    Cdcl *solver = &search->loader.solver;
    bool hardens = search->loader.plan->parameters.hardens && search->best != NO_COST;
    Cost gap = hardens ? search->best - search->lower : NO_COST, below = 0;
    solver->assumption_count = 0;
    solver->control->steps += 4 + solver->variable_count / 2;
    for (Var var = 0; var < solver->variable_count; var++) {
        Cost weight = solver->variables[var].weight;
        if (!weight || cdcl_value(solver, var) != IS_UNSET) continue;
        if (weight >= gap)
            cdcl_assign(solver, lit_of(var, false), NO_REASON);
        else if (weight >= search->stratum)
            solver->assumptions[solver->assumption_count++] = var;
        else if (weight > below)
            below = weight;
    }
    search->loader.threshold = search->stratum;
    return below;
}

static void lower_stratum(Search *search, Cost heaviest) {
    uint32_t ratio = search->loader.plan->parameters.stratum_ratio;
    search->stratum = ratio && heaviest > ratio ? heaviest / ratio : 1;
}

/* Whether a model under the assumptions can cost more than `lower`. */
static bool has_unseen_costs(const Search *search) {
    const LazyLoader *loader = &search->loader;
    const Cdcl *solver = &loader->solver;
    for (uint32_t place = search->settled; place < solver->level_starts[0]; place++)
        if (!is_negated(solver->trail[place])) return true;
    return search->attached_cards < solver->cards.count ||
           loader->loaded_count < loader->wanted_count;
}

void search_by_cores(Search *search, bool careful, uint64_t deadline) {
    Cdcl *solver = &search->loader.solver;
    const MaxsatParameters *parameters = &search->loader.plan->parameters;
    search->stratum = careful && parameters->stratum_ratio ? NO_COST : 1;
    while (search_settle(search) && solver->control->steps < deadline) {
        solver->assuming = true;
        Cost below = choose_assumptions(search);
        if (!solver->assumption_count && below) {
            lower_stratum(search, below);
            continue;
        }
        size_t cards = solver->cards.count;
        switch (cdcl_solve(solver, deadline)) {
        case CDCL_PAUSED:
            return;
        case CDCL_REFUTED:
            search_close(search);
            return;
        case CDCL_CORE:
            harvest(search);
            for (; cards < solver->cards.count && careful && parameters->minimising_steps; cards++)
                search_minimise_core(search, &solver->cards.items[cards]);
            break;
        case CDCL_MODEL:
            search_keep_model(search);
            if (has_unseen_costs(search)) {
                if (!search_attach_cards(search)) return;
                if (parameters->hardens && !search_activate_pairs(search)) return;
            } else if (search->stratum > 1) {
                lower_stratum(search, below);
            } else {
                search_close(search);
            }
        }
    }
}
