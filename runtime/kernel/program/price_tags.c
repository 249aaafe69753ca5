#include "price_tags.h"

#include <string.h>

#define SKIPPED_WORDS 8

/* Literals here are places, and a cost is that of the literal's part alone. */
typedef struct {
    Memo memo;
    KeptFixings fixings; /* under which the rest holds */
    Cost *least;         /* no solution with the literal costs less */
    Word *exact;         /* the literals for which that is the price */
    Word *possible;      /* those that some solution was seen to hold */
    Word *trial;
} PriceList;

typedef struct {
    Workspace *workspace;
    const Instance *instance;
    const Answer *whole;
    Control *control;
    PriceList list;
} Pricing;

static Word *cut(Word **memory, size_t words) { return (*memory += words) - words; }

static PriceList price_list_in(Word *memory, size_t words, size_t parts) {
    PriceList list;
    KeptFixings *both[] = {&list.memo.fixings, &list.fixings};
    for (int i = 0; i < 2; i++) {
        both[i]->known = cut(&memory, parts);
        both[i]->fixed[0] = cut(&memory, words);
        both[i]->fixed[1] = cut(&memory, words);
    }
    list.memo.costs = (Cost *)cut(&memory, parts);
    list.memo.values = cut(&memory, words);
    list.least = (Cost *)cut(&memory, 128 * words);
    list.exact = cut(&memory, 2 * words);
    list.possible = cut(&memory, 2 * words);
    list.trial = cut(&memory, words);
    return list;
}

static Cost optimum_of(const Workspace *workspace, uint32_t part) {
    const PartState *state = &workspace->parts[part];
    return state->dirty ? state->cost : workspace->program->parts[part].base_cost;
}

/* Once in a call for each part: forgets what no longer holds. */
static void renew(Pricing *pricing, uint32_t index) {
    Workspace *workspace = pricing->workspace;
    PriceList *list = &pricing->list;
    const Part *part = &workspace->program->parts[index];
    const Engine *engine = part->component.engine;
    Query query = driver_query(workspace, index);
    workspace->parts[index].renewed = true;
    Change change = fixing_renew(&list->fixings, workspace->program, index, &query);
    if (change == SAME_FIXING) return;
    size_t first = part->first_word, count = part->component.variable_count;
    size_t bytes = 2 * words_for(part->component.variable_count) * sizeof(Word);
    Cost *least = list->least + 128 * first;
    memset(list->exact + 2 * first, engine->price ? 0xff : 0, bytes);
    memset(list->possible + 2 * first, 0, bytes);
    if (engine->price) {
        engine->price(workspace->parts[index].engine_state, &query, least, pricing->control);
        list->fixings.known[index] = !pricing->control->stopped;
    } else if (change == OTHER_FIXING) {
        for (size_t lit = 0; lit < 2 * count; lit++) least[lit] = INT64_MIN;
    }
}

static inline bool are_alike(const Word *one, const Word *other) {
    Word differing = 0;
    for (int i = 0; i < SKIPPED_WORDS; i++) differing |= one[i] ^ other[i];
    return !differing;
}

/* A solution says something only where it departs from the optimum. */
static void learn_from_trial(Pricing *pricing, const Part *part, Cost cost, Cost optimum) {
    PriceList *list = &pricing->list;
    const Word *trial = list->trial, *best = pricing->whole->values;
    uint32_t words = words_for(part->component.variable_count);
    for (uint32_t word = part->first_word, end = word + words; word < end; word++) {
        while (end - word > SKIPPED_WORDS && are_alike(trial + word, best + word))
            word += SKIPPED_WORDS;
        for (Word differing = trial[word] ^ best[word]; differing; differing &= differing - 1) {
            Var bit = 64 * word + lowest_bit(differing);
            Lit place = lit_of(bit, bit_get(trial, bit));
            bit_set(list->possible, place);
            if (cost > optimum && cost > list->least[place]) continue;
            list->least[place] = cost;
            bit_set(list->exact, place);
        }
    }
    pricing->control->steps += words;
}

/* The variable is not fixed, so the part's run of fixings has room for it. */
static void price_by_solving(Pricing *pricing, uint32_t index, Lit place) {
    Workspace *workspace = pricing->workspace;
    PriceList *list = &pricing->list;
    const Part *part = &workspace->program->parts[index];
    Query query = driver_query(workspace, index);
    Word *fixed = is_negated(place) ? workspace->fixed_false : workspace->fixed_true;
    Answer answer = {.values = list->trial + part->first_word};
    Cost optimum = optimum_of(workspace, index);
    Answer known = {.status = UNKNOWN,
                    .bound = list->least[place] > optimum ? list->least[place] : optimum,
                    .values = pricing->whole->values + part->first_word};
    query.known = &known;
    workspace->fixings[64 * part->first_word + query.fixing_count++] =
        place - 128 * part->first_word;
    bit_put(fixed, var_of(place), true);
    part->component.engine->solve(workspace->parts[index].engine_state, &query, &answer,
                                  pricing->control);
    bit_put(fixed, var_of(place), false);
    if (answer.status != OPTIMAL && answer.status != INFEASIBLE) return;
    list->least[place] = answer.status == OPTIMAL ? answer.cost : NO_COST;
    if (answer.status == OPTIMAL) learn_from_trial(pricing, part, answer.cost, optimum);
}

static Cost price_of(Pricing *pricing, Lit place, bool only_possible) {
    const Workspace *workspace = pricing->workspace;
    const Program *program = workspace->program;
    const PriceList *list = &pricing->list;
    Cost total = pricing->whole->cost, multiplier = multiplier_of(pricing->instance);
    Var bit = var_of(place);
    uint32_t part = program->word_owners[bit / 64];
    if (holds_in(pricing->whole->values, place)) return total;
    if (part != LOOSE && !workspace->parts[part].renewed) renew(pricing, part);
    if (bit_get(workspace->fixed_true, bit) || bit_get(workspace->fixed_false, bit)) return NO_COST;
    if (part == LOOSE) {
        Cost cost = pricing->instance->repriced_count ? workspace->costs[bit]
                                                      : program->loose_costs[bit] * multiplier;
        return total + (is_negated(place) ? -cost : cost);
    }
    if (only_possible && bit_get(list->possible, place)) return total;
    if (!bit_get(list->exact, place) && list->least[place] != NO_COST)
        price_by_solving(pricing, part, place);
    if (list->least[place] == NO_COST || pricing->control->stopped) return NO_COST;
    Cost factor = workspace->parts[part].repriced ? 1 : multiplier;
    return total + (list->least[place] - optimum_of(workspace, part)) * factor;
}

void price_literals(Workspace *workspace, const Instance *instance, const TagRequest *request,
                    Answer *answer, Control *control) {
    const Program *program = workspace->program;
    Pricing pricing = {
        workspace, instance, answer, control,
        price_list_in(request->price_list, program->word_count, program->part_count)};
    workspace->memo = program->stage_count ? NULL : &pricing.list.memo;
    driver_begin(workspace, instance, answer, control);
    workspace->memo = NULL;
    for (size_t i = 0; answer->status == OPTIMAL && i < request->count && !must_stop(control);
         i++) {
        Lit place = place_of(program, request->literals ? request->literals[i] : (Lit)i);
        request->prices[i] = price_of(&pricing, place, request->only_possible);
    }
    driver_end(workspace, instance);
}

void price_tags(Workspace *workspace, const Instance *instance, Answer *answer, Cost *by_literal,
                Arena *scratch, Control *control) {
    const Program *program = workspace->program;
    TagRequest request = {
        TAKE(scratch, Word, PRICE_LIST_WORDS(program->word_count, program->part_count)), NULL,
        (size_t)2 * program->user_variable_count, by_literal, false};
    answer->status = UNKNOWN;
    if (scratch->failed)
        stop_for_memory(control);
    else
        price_literals(workspace, instance, &request, answer, control);
}
