#include "lazy_loading.h"

#include <stdlib.h>

#include "../cdcl/cardinality.h"
#include "../cdcl/clauses.h"
#include "../cdcl/solve.h"

#define PLAIN_PAIR 5 /* the header of a plain clause of two literals */

bool loader_attach(LazyLoader *loader, const MaxsatPlan *plan, Arena *arena) {
    loader->plan = plan;
    loader->variables = TAKE(arena, LazyVariable, plan->variable_count);
    loader->card_is_wanted = TAKE(arena, bool, plan->cards.count);
    loader->wanted_cards = TAKE(arena, uint32_t, plan->cards.count);
    loader->lits = TAKE(arena, Lit, plan->longest);
    if (arena->failed) return false;
    for (Var var = 0; var < plan->variable_count; var++) {
        uint32_t start = plan->run_starts[var];
        Cost cost = var < plan->component->variable_count ? plan->component->costs[var] : 0;
        loader->variables[var] =
            (LazyVariable){NO_LIT, CDCL_NONE, start, start, plan->weights[var], cost};
    }
    return true;
}

void loader_detach(LazyLoader *loader) {
    cdcl_free(&loader->solver);
    free(loader->moves.items);
}

/* In the solver, true is always the dearer value. Room must have been reserved. */
static Lit introduce(LazyLoader *loader, Var var) {
    Cdcl *solver = &loader->solver;
    Cost weight = loader->variables[var].weight;
    if (loader->costs)
        weight = var < loader->plan->component->variable_count ? loader->costs[var] : 0;
    Lit dear = lit_of(var, weight >= 0);
    if (weight < 0) weight = -weight;
    bool phase = !weight && holds_in_guess(loader->plan, dear);
    Var local = cdcl_new_variable(solver, dear, weight, phase);
    if (loader->plan->activities) solver->activities[local] = loader->plan->activities[var];
    if (weight >= loader->threshold) solver->assumptions[solver->assumption_count++] = local;
    return loader->variables[var].local = lit_of(local, !is_negated(dear));
}

static inline Lit local_literal(LazyLoader *loader, Lit lit) {
    Lit local = loader->variables[var_of(lit)].local;
    return (local == NO_LIT ? introduce(loader, var_of(lit)) : local) ^ is_negated(lit);
}

static inline int value_of(const LazyLoader *loader, Lit lit) {
    Lit local = loader->variables[var_of(lit)].local;
    return local == NO_LIT ? IS_UNSET : loader->solver.values[local ^ is_negated(lit)];
}

/* The commonest case by far: at level 0, one literal implies another. */
static inline bool imply(LazyLoader *loader, Lit lit) {
    Cdcl *solver = &loader->solver;
    if (!cdcl_reserve(solver, 1)) return false;
    Lit local = local_literal(loader, lit);
    if (solver->values[local] == IS_UNSET) cdcl_assign(solver, local, NO_REASON);
    return solver->values[local] == IS_TRUE;
}

bool loader_load_clause(LazyLoader *loader, const Lit *lits, uint32_t length) {
    Cdcl *solver = &loader->solver;
    uint32_t kept = 0;
    solver->control->steps += 2 + length;
    for (uint32_t i = 0; i < length; i++) {
        Lit local = loader->variables[var_of(lits[i])].local;
        bool settled = local != NO_LIT && solver->values[local] && !cdcl_level_of(solver, local);
        if (settled && solver->values[local ^ is_negated(lits[i])] == IS_TRUE) return true;
        /* Above level 0 a clause needs two literals to watch, even if one is false for good. */
        if (!settled || (solver->level && kept + length - i <= 2)) loader->lits[kept++] = lits[i];
    }
    if (!cdcl_reserve(solver, kept)) return false;
    for (uint32_t i = 0; i < kept; i++) loader->lits[i] = local_literal(loader, loader->lits[i]);
    return cdcl_add_clause(solver, loader->lits, kept);
}

/* Finds the clause at this place in the runs another literal to rely on, or else loads it. */
static bool release(LazyLoader *loader, uint32_t clause) {
    const MaxsatPlan *plan = loader->plan;
    const Lit *lits = plan->runs + clause + 1;
    uint32_t length = header_length(plan->runs[clause]);
    if (loader->costs && !header_is_plain(plan->runs[clause])) return true;
    loader->solver.control->steps += 3;
    /* The literals that are true in the guess come first. */
    for (uint32_t i = 0; i < length && holds_in_guess(plan, lits[i]); i++) {
        if (value_of(loader, lits[i]) == IS_FALSE) continue;
        LazyVariable *guard = &loader->variables[var_of(lits[i])];
        if (loader->moves.count >= CDCL_MAX_INDEX ||
            !LIST_PUSH(loader->moves, (LazyMove){clause, guard->moved, var_of(lits[i])})) {
            stop_for_memory(loader->solver.control);
            return false;
        }
        guard->moved = (uint32_t)loader->moves.count - 1;
        return true;
    }
    return loader_load_clause(loader, lits, length);
}

/* Releases the rest of a variable's run, once its value has departed from the guess. */
static bool release_run(LazyLoader *loader, LazyVariable *variable) {
    const uint32_t *runs = loader->plan->runs;
    Cdcl *solver = &loader->solver;
    for (uint32_t clause = variable->next; runs[clause]; clause = variable->next) {
        variable->next += 1 + header_length(runs[clause]);
        bool implies = !solver->level && runs[clause] == PLAIN_PAIR &&
                       !holds_in_guess(loader->plan, runs[clause + 2]);
        solver->control->steps += 2;
        if (!(implies ? imply(loader, runs[clause + 2]) : release(loader, clause))) return false;
    }
    return true;
}

static void want_card(LazyLoader *loader, uint32_t card) {
    if (loader->card_is_wanted[card]) return;
    loader->card_is_wanted[card] = true;
    loader->wanted_cards[loader->wanted_count++] = card;
}

static bool extend(void *owner, Lit local) {
    LazyLoader *loader = owner;
    const MaxsatPlan *plan = loader->plan;
    Lit origin = loader->solver.variables[var_of(local)].origin;
    loader->solver.control->steps++;
    if (origin == NO_LIT || holds_in_guess(plan, origin ^ is_negated(local))) return true;

    Var var = var_of(origin);
    LazyVariable *variable = &loader->variables[var];
    if (!release_run(loader, variable)) return false;
    while (variable->moved != CDCL_NONE) {
        LazyMove move = loader->moves.items[variable->moved];
        variable->moved = move.next;
        if (!release(loader, move.clause)) return false;
    }
    if (loader->costs || !bit_get(plan->in_cards, var)) return true;
    Rows cards = is_negated(local) ? plan->cards_by_output : plan->cards_by_input;
    for (uint32_t i = 0; i < row_length(cards, var); i++) want_card(loader, row_of(cards, var)[i]);
    return true;
}

static bool load_card(LazyLoader *loader, uint32_t card) {
    Cdcl *solver = &loader->solver;
    const MaxsatPlan *plan = loader->plan;
    uint32_t size = row_length(plan->cards, card), index = (uint32_t)solver->cards.count;
    if (!cdcl_propagate(solver) || !cdcl_reserve(solver, 2 * size)) return false;
    for (uint32_t i = 0; i < size; i++)
        loader->lits[i] = var_of(local_literal(loader, lit_of(row_of(plan->cards, card)[i], true)));
    if (!cdcl_new_cardinality(solver, loader->lits, size, plan->card_weights[card])) return false;
    cdcl_attach_cardinality(solver, index);
    for (uint32_t i = 0; i < row_length(plan->outputs, card); i++) {
        Lit output = local_literal(loader, lit_of(row_of(plan->outputs, card)[i], true));
        if (!cdcl_add_output(solver, index, var_of(output))) return false;
    }
    return true;
}

bool loader_load_wanted_cards(LazyLoader *loader) {
    while (loader->loaded_count < loader->wanted_count)
        if (!load_card(loader, loader->wanted_cards[loader->loaded_count++])) return false;
    return true;
}

static bool introduce_all(LazyLoader *loader) {
    const MaxsatPlan *plan = loader->plan;
    uint32_t count = loader->costs ? plan->plain_variables : plan->variable_count;
    if (!cdcl_reserve(&loader->solver, count)) return false;
    for (Var var = 0; var < count; var++) local_literal(loader, lit_of(var, true));
    return true;
}

/* loader_load_clause in one pass, at level 0 and with every variable introduced. */
static inline bool load_plainly(LazyLoader *loader, const Lit *lits, uint32_t length) {
    Cdcl *solver = &loader->solver;
    const LazyVariable *variables = loader->variables;
    const int8_t *values = solver->values;
    Lit *open = loader->lits;
    uint32_t kept = 0;
    bool holds = false;
    solver->control->steps += 2 + length;
    for (uint32_t i = 0; i < length; i++) {
        Lit local = open[kept] = variables[var_of(lits[i])].local ^ is_negated(lits[i]);
        kept += values[local] == IS_UNSET;
        holds |= values[local] == IS_TRUE;
    }
    if (holds) return true;
    if (kept < 2) return cdcl_add_clause(solver, open, kept);
    cdcl_attach(solver, open, kept, 0);
    return true;
}

bool loader_load_everything(LazyLoader *loader) {
    const MaxsatPlan *plan = loader->plan;
    Cdcl *solver = &loader->solver;
    solver->extend = NULL;
    if (!introduce_all(loader)) return false;
    for (Var var = 0; loader->hint && var < plan->component->variable_count; var++) {
        Lit local = loader->variables[var].local;
        solver->variables[var_of(local)].phase = bit_get(loader->hint, var) != is_negated(local);
    }
    Rows clauses = plan->clauses;
    for (uint32_t i = 0; i < (loader->costs ? plan->plain_count : clauses.count); i++) {
        if (must_stop(solver->control)) return true;
        if (!load_plainly(loader, row_of(clauses, i), row_length(clauses, i))) return false;
    }
    for (uint32_t card = 0; card < plan->cards.count && !loader->costs; card++)
        want_card(loader, card);
    return loader_load_wanted_cards(loader);
}

/* The solver must be free to improve on the guess wherever the query's costs make it dear. */
static bool introduce_dear_values(LazyLoader *loader) {
    const MaxsatPlan *plan = loader->plan;
    loader->solver.control->steps += plan->component->variable_count / 2;
    for (Var var = 0; var < plan->component->variable_count; var++) {
        Cost cost = loader->costs[var];
        if (!cost || (cost > 0) != bit_get(plan->guess, var)) continue;
        if (!cdcl_reserve(&loader->solver, 1)) return false;
        local_literal(loader, lit_of(var, true));
    }
    return true;
}

bool loader_start(LazyLoader *loader, const Query *query, bool lazily, Control *control) {
    const MaxsatPlan *plan = loader->plan;
    Cdcl *solver = &loader->solver;
    cdcl_empty(solver, control);
    solver->owner = loader;
    loader->costs = query->costs;
    loader->hint = query->hint_count ? query->hints[0] : NULL;
    loader->threshold = NO_COST;
    if (!lazily && !introduce_all(loader)) return false;
    if (!cdcl_reserve(solver, query->fixing_count + 1)) return false;
    for (uint32_t i = 0; i < query->fixing_count; i++)
        cdcl_assign(solver, local_literal(loader, query->fixing[i]), NO_REASON);
    if (!lazily) return loader_load_everything(loader);

    solver->extend = extend;
    for (const uint32_t *header = plan->runs + plan->run_starts[plan->variable_count]; *header;
         header += 1 + header_length(*header))
        if ((header_is_plain(*header) || !query->costs) &&
            !loader_load_clause(loader, header + 1, header_length(*header)))
            return false;
    return !query->costs || introduce_dear_values(loader);
}

static void forget(LazyVariable *variable) {
    variable->local = NO_LIT;
    variable->moved = CDCL_NONE;
    variable->next = variable->start;
}

void loader_finish(LazyLoader *loader) {
    const Cdcl *solver = &loader->solver;
    for (Var var = 0; var < solver->variable_count; var++)
        if (solver->variables[var].origin != NO_LIT)
            forget(&loader->variables[var_of(solver->variables[var].origin)]);
    for (size_t i = 0; i < loader->moves.count; i++)
        forget(&loader->variables[loader->moves.items[i].guard]);
    for (uint32_t i = 0; i < loader->wanted_count; i++)
        loader->card_is_wanted[loader->wanted_cards[i]] = false;
    loader->moves.count = loader->wanted_count = loader->loaded_count = 0;
}
