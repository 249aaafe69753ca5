#include "price_tags.h"

#include <string.h>

/* For an engine with no quicker way: a solve for each wanted variable. One that ties with the best
 * prices all of its literals at once. */
static void price_by_solving(const Component *component, void *state, Query query, Answer best,
                             const Word *wanted, Cost *by_literal, Arena *scratch,
                             Control *control) {
    uint32_t count = component->variable_count, words = words_for(count);
    Lit *fixing = TAKE(scratch, Lit, (size_t)query.fixing_count + 1);
    Word *fixed[2] = {TAKE(scratch, Word, words), TAKE(scratch, Word, words)};
    Answer answer = {.values = TAKE(scratch, Word, words)};
    if (scratch->failed) return;
    memcpy(fixing, query.fixing, query.fixing_count * sizeof(Lit));
    memcpy(fixed[0], query.fixed_true, words * sizeof(Word));
    memcpy(fixed[1], query.fixed_false, words * sizeof(Word));
    Query further = {fixing,      query.fixing_count + 1, fixed[0], fixed[1],
                     query.costs, query.multiplier,       NULL};
    for (Lit lit = 0; lit < 2 * count; lit++)
        by_literal[lit] = holds_in(best.values, lit) ? best.cost : NO_COST;
    for (Lit lit = 0; lit < 2 * count && !must_stop(control); lit++) {
        bool is_fixed = bit_get(fixed[0], var_of(lit)) || bit_get(fixed[1], var_of(lit));
        if (by_literal[lit] != NO_COST || is_fixed || !bit_get(wanted, var_of(lit))) continue;
        fixing[query.fixing_count] = lit;
        bit_put(fixed[is_negated(lit)], var_of(lit), true);
        component->engine->solve(state, &further, &answer, control);
        bit_put(fixed[is_negated(lit)], var_of(lit), false);
        control->steps += words;
        if (answer.status != OPTIMAL) continue;
        by_literal[lit] = answer.cost;
        for (Var var = var_of(lit); answer.cost == best.cost && var < count; var++)
            by_literal[lit_of(var, bit_get(answer.values, var))] = best.cost;
    }
}

static void price_part(Workspace *workspace, uint32_t index, Cost multiplier, const Answer *whole,
                       const Word *wanted, Cost *by_place, Arena *scratch, Control *control) {
    const Part *part = &workspace->program->parts[index];
    const Component *component = &part->component;
    const PartState *state = &workspace->parts[index];
    Cost *prices = by_place + (size_t)128 * part->first_word;
    Answer best = {.cost = state->dirty ? state->cost : part->base_cost,
                   .values = whole->values + part->first_word};
    Query query = driver_query(workspace, index);
    if (component->engine->price)
        component->engine->price(state->engine_state, &query, prices, control);
    else
        price_by_solving(component, state->engine_state, query, best, wanted + part->first_word,
                         prices, scratch, control);
    if (control->stopped || scratch->failed) return;
    Cost factor = state->repriced ? 1 : multiplier;
    for (Lit lit = 0; lit < 2 * component->variable_count; lit++)
        if (prices[lit] != NO_COST) prices[lit] = whole->cost + (prices[lit] - best.cost) * factor;
}

static void price_loose(const Workspace *workspace, const Instance *instance, const Answer *whole,
                        Cost *by_place) {
    const Program *program = workspace->program;
    for (Var bit = 0; bit < program->loose_count; bit++) {
        Cost cost = instance->repriced_count ? workspace->costs[bit]
                                             : program->loose_costs[bit] * multiplier_of(instance);
        bool value = bit_get(whole->values, bit);
        bool fixed = bit_get(workspace->fixed_true, bit) || bit_get(workspace->fixed_false, bit);
        by_place[lit_of(bit, value)] = whole->cost;
        by_place[lit_of(bit, !value)] = fixed ? NO_COST : whole->cost + (value ? -cost : cost);
    }
}

void price_tags(Workspace *workspace, const Instance *instance, Answer *answer, Cost *by_literal,
                Arena *scratch, Control *control) {
    const Program *program = workspace->program;
    Cost *by_place = TAKE(scratch, Cost, (size_t)128 * program->word_count);
    Word *wanted = TAKE(scratch, Word, program->word_count);
    driver_begin(workspace, instance, answer, control);
    if (answer->status == OPTIMAL && !scratch->failed) {
        for (Var var = 0; var < program->user_variable_count; var++)
            bit_set(wanted, var_of(program->places[var]));
        price_loose(workspace, instance, answer, by_place);
        for (uint32_t part = 0; part < program->part_count && !must_stop(control); part++)
            price_part(workspace, part, multiplier_of(instance), answer, wanted, by_place, scratch,
                       control);
        for (Lit lit = 0; lit < 2 * program->user_variable_count; lit++)
            by_literal[lit] = by_place[place_of(program, lit)];
    }
    if (scratch->failed) stop_for_memory(control);
    driver_end(workspace, instance);
}
