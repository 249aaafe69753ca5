#include "bounds.h"

#include <string.h>

#include "../cdcl/backtrack.h"
#include "../cdcl/cardinality.h"
#include "../cdcl/clauses.h"
#include "../cdcl/solve.h"

void search_close(Search *search) {
    if (!search->loader.solver.control->out_of_memory) search->lower = search->best;
}

static bool or_close(Search *search, bool consistent) {
    if (!consistent) search_close(search);
    return consistent;
}

static void copy_guess(Search *search) {
    const MaxsatPlan *plan = search->loader.plan;
    uint32_t count = plan->component->variable_count;
    memcpy(search->values, plan->guess, words_for(count) * sizeof(Word));
    if (count % 64) search->values[count / 64] &= bit_of(count) - 1;
}

void search_start(Search *search, const Query *query, const Answer *known, Control *control) {
    const MaxsatPlan *plan = search->loader.plan;
    uint32_t count = plan->component->variable_count;
    search->values = known->values;
    search->lower = query->costs ? query_floor(query, count) : plan->floor;
    search->best = has_solution(known->status) ? known->cost : NO_COST;
    search->known_bound = known->bound;
    search->stratum = NO_COST;
    search->guess_cost = query->costs ? 0 : plan->guess_cost;
    for (Var var = 0; query->costs && var < count; var++)
        if (bit_get(plan->guess, var)) search->guess_cost += query->costs[var];
    search->settled = search->stated_cards = search->attached_cards = 0;
    search->active_pairs = query->costs ? plan->pairs.count : 0;
    control->steps += 20 + query->fixing_count + (query->costs ? count / 2 : 0);

    bool fits = plan->guess_is_solution && search->guess_cost < search->best;
    for (uint32_t i = 0; i < query->fixing_count && fits; i++)
        fits = holds_in_guess(plan, query->fixing[i]);
    if (fits) {
        search->best = search->guess_cost;
        copy_guess(search);
    }
    if (search_is_closed(search))
        cdcl_empty(&search->loader.solver, control);
    else
        or_close(search,
                 loader_start(&search->loader, query, plan->parameters.lazy_steps, control));
}

void search_keep_model(Search *search) {
    const Cdcl *solver = &search->loader.solver;
    const MaxsatPlan *plan = search->loader.plan;
    const LazyLoader *loader = &search->loader;
    Var *departures = solver->stack;
    uint32_t count = 0;
    Cost cost = search->guess_cost;
    for (Var var = 0; var < solver->variable_count; var++) {
        Lit origin = solver->variables[var].origin;
        if (var_of(origin) >= plan->component->variable_count) continue;
        Lit lit = origin ^ (cdcl_value(solver, var) == IS_FALSE);
        if (holds_in_guess(plan, lit)) continue;
        departures[count++] = var_of(lit);
        Cost own = loader->costs ? loader->costs[var_of(lit)] : loader->variables[var_of(lit)].cost;
        cost += is_negated(lit) ? -own : own;
    }
    solver->control->steps += 4 + solver->variable_count + plan->component->variable_count / 512;
    if (cost >= search->best) return;
    search->best = cost;
    copy_guess(search);
    for (uint32_t i = 0; i < count; i++)
        search->values[departures[i] / 64] ^= bit_of(departures[i]);
}

bool search_extend_cardinality(Search *search, uint32_t index) {
    Cdcl *solver = &search->loader.solver;
    if (!cdcl_reserve(solver, 1)) return false;
    Var output = cdcl_new_variable(solver, NO_LIT, solver->cards.items[index].weight, false);
    return or_close(search, cdcl_add_output(solver, index, output));
}

/* A cardinality constraint needs another output once its last one can be true for nothing. */
static bool extend_spent_cards(Search *search) {
    Cdcl *solver = &search->loader.solver;
    solver->control->steps += solver->cards.count;
    for (uint32_t index = 0; index < solver->cards.count; index++) {
        const CdclCardinality *card = &solver->cards.items[index];
        if (!card->attached || card->top == card->size) continue;
        if (card->top > 1 && solver->variables[*card_output(solver, card, card->top)].weight)
            continue;
        if (!search_extend_cardinality(search, index)) return false;
    }
    return true;
}

/* A core's clause helps at once, though its cardinality constraint waits. */
static bool state_cores(Search *search) {
    Cdcl *solver = &search->loader.solver;
    for (; search->stated_cards < solver->cards.count; search->stated_cards++) {
        const CdclCardinality *card = &solver->cards.items[search->stated_cards];
        if (card->attached) continue;
        for (uint32_t i = 0; i < card->size; i++)
            solver->learned[i] = lit_of(card_inputs(solver, card)[i], true);
        if (!or_close(search, cdcl_add_clause(solver, solver->learned, card->size))) return false;
    }
    return true;
}

bool search_settle(Search *search) {
    Cdcl *solver = &search->loader.solver;
    cdcl_backtrack(solver, 0);
    search->loader.threshold = NO_COST;
    if (search_is_closed(search) || must_stop(solver->control) || !state_cores(search))
        return false;
    do {
        if (!or_close(search, cdcl_propagate(solver))) return false;
        for (; search->settled < solver->assigned; search->settled++) {
            Lit lit = solver->trail[search->settled];
            if (is_negated(lit)) continue;
            search->lower += solver->variables[var_of(lit)].weight;
            solver->variables[var_of(lit)].weight = 0;
        }
        if (!extend_spent_cards(search)) return false;
    } while (search->settled < solver->assigned);
    return !search_is_closed(search) && !solver->control->out_of_memory;
}

bool search_attach_cards(Search *search) {
    Cdcl *solver = &search->loader.solver;
    if (!search_settle(search)) return false;
    for (; search->attached_cards < solver->cards.count; search->attached_cards++)
        if (!solver->cards.items[search->attached_cards].attached)
            cdcl_attach_cardinality(solver, search->attached_cards);
    if (!or_close(search, loader_load_wanted_cards(&search->loader))) return false;
    search->attached_cards = (uint32_t)solver->cards.count;
    return search_settle(search);
}

bool search_activate_pairs(Search *search) {
    const MaxsatPlan *plan = search->loader.plan;
    while (search->active_pairs < plan->pairs.count && search->best != NO_COST &&
           search->best <= plan->pair_costs[search->active_pairs]) {
        uint32_t pair = search->active_pairs++;
        if (!loader_load_clause(&search->loader, row_of(plan->pairs, pair),
                                row_length(plan->pairs, pair)))
            return or_close(search, false);
    }
    return true;
}
