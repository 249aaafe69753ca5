#include "buckets.h"

#include <string.h>

#include "messages.h"

typedef struct {
    Messages messages;
    uint16_t *values, *kept;
    Entry64 *bounds; /* beside the domains' items */
    Control *control;
} BucketState;

static const void *open_plan(const Component *component, Tables tables, Arena *arena) {
    BucketPlan *plan = bucket_plan_open(component, tables, arena);
    Messages messages;
    Control control = control_with_limit(UINT64_MAX);
    if (!plan || !messages_attach(&messages, plan, plan->entries, arena)) return NULL;
    messages_send(&messages, &(Query){0}, true, &control);
    plan->constant = messages.constant;
    return plan;
}

static void *attach(const void *opened, Arena *arena) {
    const BucketPlan *plan = opened;
    BucketState *state = TAKE(arena, BucketState, 1);
    if (!state) return NULL;
    state->values = TAKE(arena, uint16_t, plan->variable_count);
    state->kept = TAKE(arena, uint16_t, plan->kept_count);
    state->bounds = TAKE(arena, Entry64, plan->domains.starts[plan->variable_count]);
    return messages_attach(&state->messages, plan, TAKE(arena, Entry64, plan->entry_count), arena)
               ? state
               : NULL;
}

/* Where the function stands under the values of all but its last `open` variables. */
static inline const Entry64 *run_of(BucketState *state, uint32_t function, uint32_t open) {
    const BucketPlan *plan = state->messages.plan;
    const uint32_t *scope = row_of(plan->scopes, function);
    uint32_t length = row_length(plan->scopes, function), index = 0;
    for (uint32_t i = 0; i + open < length; i++)
        index = index * plan->buckets[scope[i]].size + state->values[scope[i]];
    state->control->steps += 1 + length / 4;
    return state->messages.tables[function] +
           (open ? index * plan->buckets[scope[length - 1]].size : index);
}

/* Of the messages that leave the subtree, those from below its top, or those from the top too. */
static Entry64 leaving_bound(BucketState *state, uint32_t variable, bool own) {
    const BucketPlan *plan = state->messages.plan;
    const Bucket *bucket = &plan->buckets[variable];
    const uint32_t *messages = row_of(plan->leaving, variable);
    uint32_t count = row_length(plan->leaving, variable);
    Entry64 bound = 0;
    for (uint32_t i = own ? count - bucket->message_count : 0;
         i < count - (own ? 0 : bucket->message_count); i++)
        bound = entry_sum(bound, *run_of(state, messages[i], 0));
    return bound;
}

static Entry64 *bound_values(BucketState *state, uint32_t variable, Entry64 passing) {
    const BucketPlan *plan = state->messages.plan;
    Entry64 *bounds = state->bounds + plan->domains.starts[variable];
    uint32_t size = plan->buckets[variable].size;
    for (uint32_t value = 0; value < size; value++) bounds[value] = passing;
    for (uint32_t i = 0; i < row_length(plan->owned, variable); i++) {
        const Entry64 *run = run_of(state, row_of(plan->owned, variable)[i], 1);
        for (uint32_t value = 0; value < size; value++)
            bounds[value] = entry_sum(bounds[value], run[value]);
        state->control->steps += size / 4;
    }
    return bounds;
}

static uint16_t cheapest(const Entry64 *bounds, uint32_t size) {
    uint16_t best = 0;
    for (uint32_t value = 1; value < size; value++)
        best = bounds[value] < bounds[best] ? (uint16_t)value : best;
    return best;
}

static Entry64 search(BucketState *state, uint32_t variable, Entry64 passing, Entry64 limit);

/* Replaces the bound of each inexact subtree from `first` to `end` by its cost, up to the limit. */
static Entry64 search_subtrees(BucketState *state, uint32_t first, uint32_t end, Entry64 total,
                               Entry64 limit) {
    const Bucket *buckets = state->messages.plan->buckets;
    for (uint32_t child = first; child < end && total < limit; child = buckets[child].end) {
        if (buckets[child].is_exact) continue;
        Entry64 passing = leaving_bound(state, child, false);
        total -= passing + leaving_bound(state, child, true);
        total += search(state, child, passing, limit - total);
    }
    return total;
}

/* The subtree's least cost, with the values of its inexact variables, or else the limit. */
static Entry64 search(BucketState *state, uint32_t variable, Entry64 passing, Entry64 limit) {
    const Bucket *bucket = &state->messages.plan->buckets[variable];
    Entry64 *bounds = bound_values(state, variable, passing), best = limit;
    size_t bytes = (bucket->end - variable) * sizeof(uint16_t);
    state->control->nodes++;
    for (uint16_t value; bounds[value = cheapest(bounds, bucket->size)] < best;
         bounds[value] = FORBIDDEN) {
        state->control->steps += 4 + bucket->size / 4 + bytes / 256;
        if (must_stop(state->control)) break;
        state->values[variable] = value;
        Entry64 total = search_subtrees(state, variable + 1, bucket->end, bounds[value], best);
        if (total >= best) continue;
        best = total;
        memcpy(state->kept + bucket->kept, state->values + variable, bytes);
    }
    if (best < limit) memcpy(state->values + variable, state->kept + bucket->kept, bytes);
    return best;
}

static void write_values(BucketState *state, Word *values) {
    const BucketPlan *plan = state->messages.plan;
    memset(values, 0, words_for(plan->component->variable_count) * sizeof(Word));
    for (uint32_t v = 0; v < plan->variable_count; v++) {
        const Lit *lits = row_of(plan->domains, v);
        uint32_t size = plan->buckets[v].size;
        if (plan->buckets[v].is_exact) state->values[v] = cheapest(bound_values(state, v, 0), size);
        for (uint32_t value = 0; value < size; value++)
            values[var_of(lits[value]) / 64] |=
                (Word)((value == state->values[v]) != is_negated(lits[value]))
                << var_of(lits[value]) % 64;
    }
}

static void solve(void *attached, const Query *query, Answer *answer, Control *control) {
    BucketState *state = attached;
    const BucketPlan *plan = state->messages.plan;
    state->control = control;
    answer->cost = NO_COST;
    answer->bound = query_floor(query, plan->component->variable_count);
    if (messages_send(&state->messages, query, query->costs, control)) {
        Entry64 bound = 0;
        for (uint32_t i = 0; i < row_length(plan->owned, plan->variable_count); i++)
            bound =
                entry_sum(bound, *run_of(state, row_of(plan->owned, plan->variable_count)[i], 0));
        Entry64 total = search_subtrees(state, 0, plan->variable_count, bound, FORBIDDEN);
        if (total < FORBIDDEN) {
            answer->cost = (Cost)total + state->messages.constant;
            write_values(state, answer->values);
        }
        answer->bound = control->stopped && bound < total ? (Cost)bound + state->messages.constant
                                                          : answer->cost;
    }
    answer_finish(answer);
}

static Cost extra_cost(const void *plan) { return ((const BucketPlan *)plan)->dearest; }

const Engine BUCKETS_ENGINE = {.name = "buckets",
                               .open = open_plan,
                               .attach = attach,
                               .solve = solve,
                               .extra_cost = extra_cost};
