#include "messages.h"

bool messages_attach(Messages *messages, const BucketPlan *plan, Entry64 *entries, Arena *arena) {
    *messages = (Messages){plan,
                           TAKE(arena, const Entry64 *, plan->scopes.count),
                           entries,
                           TAKE(arena, Entry64, plan->scratch_count),
                           TAKE(arena, bool, plan->variable_count + 1),
                           0};
    return !arena->failed;
}

static Entry64 *own_table(Messages *messages, uint32_t function) {
    Entry64 *table = messages->entries + messages->plan->functions[function].start;
    messages->tables[function] = table;
    return table;
}

/* What each value costs more than the cheapest, which is given, whatever is fixed. */
static Cost price_values(Messages *messages, uint32_t variable, const Query *query) {
    const BucketPlan *plan = messages->plan;
    const Cost *costs = query->costs ? query->costs : plan->component->costs;
    const Lit *lits = row_of(plan->domains, variable);
    uint32_t size = plan->buckets[variable].size, demanded = 0;
    bool boolean = size == 2 && lits[0] == negate(lits[1]);
    Entry64 *table = own_table(messages, variable);
    Cost base = 0, least = NO_COST;
    for (uint32_t i = 0; i < size; i++) {
        Cost cost = costs[var_of(lits[i])], rise = !is_negated(lits[i]) ? cost
                                                   : boolean            ? 0
                                                                        : -cost;
        base += is_negated(lits[i]) && !boolean ? cost : 0;
        least = rise < least ? rise : least;
        table[i] = (Entry64)rise;
        demanded +=
            query->fixing_count &&
            bit_get(is_negated(lits[i]) ? query->fixed_false : query->fixed_true, var_of(lits[i]));
    }
    for (uint32_t i = 0; i < size; i++) {
        bool wanted =
            demanded &&
            bit_get(is_negated(lits[i]) ? query->fixed_false : query->fixed_true, var_of(lits[i]));
        bool barred =
            query->fixing_count &&
            bit_get(is_negated(lits[i]) ? query->fixed_true : query->fixed_false, var_of(lits[i]));
        table[i] = barred || demanded > wanted ? FORBIDDEN : table[i] - (Entry64)least;
    }
    return base + least;
}

/* Up to three functions of a mini-bucket, whose entries cannot overflow when they are added. */
typedef struct {
    const Entry64 *tables[3];
    const uint32_t *offsets;
    uint32_t step, rows;
} Triple;

/* Inlined for each count, so that its loops have no branch. `onto` adds to what `sums` holds. */
static inline void add_runs(Triple triple, int count, bool onto, uint32_t size, Entry64 *sums,
                            Entry64 *least) {
    for (uint32_t row = 0; row < triple.rows; row++, sums += size, triple.offsets += triple.step) {
        const Entry64 *a = triple.tables[0] + triple.offsets[0];
        const Entry64 *b = count > 1 ? triple.tables[1] + triple.offsets[1] : NULL;
        const Entry64 *c = onto ? sums : count > 2 ? triple.tables[2] + triple.offsets[2] : NULL;
        Entry64 best = FORBIDDEN;
        for (uint32_t value = 0; value < size; value++) {
            Entry64 sum =
                a[value] + (count > 1 ? b[value] : 0) + (onto || count > 2 ? c[value] : 0);
            if (least)
                best = sum < best ? sum : best;
            else
                sums[value] = sum < FORBIDDEN ? sum : FORBIDDEN;
        }
        if (least) least[row] = best;
    }
}

static inline void add_triple(Triple triple, uint32_t count, bool onto, uint32_t size,
                              Entry64 *sums, Entry64 *least) {
    if (onto)
        add_runs(triple, 2, true, size, sums, least);
    else if (count == 3)
        add_runs(triple, 3, false, size, sums, least);
    else if (count == 2)
        add_runs(triple, 2, false, size, sums, least);
    else
        add_runs(triple, 1, false, size, sums, least);
}

/* Adds up a mini-bucket's functions: into `sums`, or else only into each run's `least`. */
static void combine(const Messages *messages, uint32_t message, uint32_t size, Entry64 *sums,
                    Entry64 *least) {
    const BucketPlan *plan = messages->plan;
    const Function *function = &plan->functions[message];
    const uint32_t *sources = row_of(plan->sources, message - plan->first_message);
    uint32_t all = row_length(plan->sources, message - plan->first_message);
    for (uint32_t done = 0, count = all < 2 ? all : 2 + all % 2; done < all;
         done += count, count = 2) {
        Triple triple = {.offsets = function->offsets + done, all + 1, function->size};
        for (uint32_t i = 0; i < count; i++) triple.tables[i] = messages->tables[sources[done + i]];
        bool last = least && done + count == all;
        if (size == 2)
            last ? add_triple(triple, count, done, 2, sums, least)
                 : add_triple(triple, count, done, 2, sums, NULL);
        else
            last ? add_triple(triple, count, done, size, sums, least)
                 : add_triple(triple, count, done, size, sums, NULL);
    }
}

/* Mini-buckets first trade costs, until their minima over the variables that they share are equal.
 */
static void send_matched(Messages *messages, const Bucket *bucket) {
    const BucketPlan *plan = messages->plan;
    uint32_t size = bucket->size, shared = bucket->shared_size, parts = bucket->message_count;
    Entry64 *minima = messages->scratch, *sums = minima + (size_t)parts * shared;
    for (uint32_t part = 0; part < parts; part++) {
        uint32_t message = bucket->first_message + part,
                 step = row_length(plan->sources, message - plan->first_message) + 1;
        Entry64 *own = minima + (size_t)part * shared;
        combine(messages, message, size, sums, NULL);
        for (uint32_t at = 0; at < shared; at++) own[at] = FORBIDDEN;
        for (uint32_t row = 0; row < plan->functions[message].size; row++, sums += size) {
            Entry64 *run = own + plan->functions[message].offsets[(size_t)row * step + step - 1];
            for (uint32_t value = 0; value < size; value++)
                run[value] = sums[value] < run[value] ? sums[value] : run[value];
        }
    }
    for (uint32_t at = 0; at < shared; at++) {
        Entry64 total = 0;
        for (uint32_t part = 0; part < parts; part++)
            total = entry_sum(total, minima[(size_t)part * shared + at]);
        Entry64 share = parts == 2 ? total / 2 : total / parts;
        for (uint32_t part = 0; part < parts; part++) {
            Entry64 *own = &minima[(size_t)part * shared + at];
            *own = total == FORBIDDEN
                       ? FORBIDDEN
                       : (part ? share : total - share * (parts - 1)) - *own; /* may wrap */
        }
    }
    sums = minima + (size_t)parts * shared;
    for (uint32_t part = 0; part < parts; part++) {
        uint32_t message = bucket->first_message + part,
                 step = row_length(plan->sources, message - plan->first_message) + 1;
        Entry64 *table = own_table(messages, message);
        for (uint32_t row = 0; row < plan->functions[message].size; row++, sums += size) {
            const Entry64 *shifts = minima + (size_t)part * shared +
                                    plan->functions[message].offsets[(size_t)row * step + step - 1];
            Entry64 best = FORBIDDEN;
            for (uint32_t value = 0; value < size; value++) {
                Entry64 entry = sums[value] == FORBIDDEN ? FORBIDDEN : sums[value] + shifts[value];
                best = entry < best ? entry : best;
            }
            table[row] = best;
        }
    }
}

static void scale_tables(Messages *messages, Cost multiplier) {
    const BucketPlan *plan = messages->plan;
    for (uint32_t f = plan->variable_count; f < plan->first_message; f++) {
        const Entry64 *stored = plan->entries + plan->functions[f].start;
        Entry64 *table = own_table(messages, f);
        for (uint32_t at = 0; at < plan->functions[f].size; at++)
            table[at] = stored[at] == FORBIDDEN ? FORBIDDEN : stored[at] * (Entry64)multiplier;
    }
}

bool messages_send(Messages *messages, const Query *query, bool all, Control *control) {
    const BucketPlan *plan = messages->plan;
    for (uint32_t f = 0; f < plan->scopes.count; f++)
        messages->tables[f] = plan->entries + plan->functions[f].start;
    if (query->costs && query->multiplier != 1) scale_tables(messages, query->multiplier);
    messages->constant = all ? 0 : plan->constant;
    for (uint32_t v = 0; v < plan->variable_count; v++) {
        messages->reached[v] = all;
        if (all) messages->constant += price_values(messages, v, query);
    }
    for (uint32_t i = 0; i < query->fixing_count && !all; i++) {
        uint32_t v = plan->domain_of[var_of(query->fixing[i])];
        if (!messages->reached[v]) price_values(messages, v, query);
        messages->reached[v] = true;
    }
    control->steps += plan->scopes.count / 4 + 2 * query->fixing_count;
    for (uint32_t v = plan->variable_count; v--;) {
        const Bucket *bucket = &plan->buckets[v];
        if (!messages->reached[v]) continue;
        if (must_stop(control)) return false;
        if (bucket->message_count > 1)
            send_matched(messages, bucket);
        else
            combine(messages, bucket->first_message, bucket->size, messages->scratch,
                    own_table(messages, bucket->first_message));
        for (uint32_t f = bucket->first_message; f < bucket->first_message + bucket->message_count;
             f++) {
            uint32_t length = row_length(plan->scopes, f),
                     passes = row_length(plan->sources, f - plan->first_message) +
                              (bucket->message_count > 1 ? 4 : 1);
            if (length) messages->reached[row_of(plan->scopes, f)[length - 1]] = true;
            control->steps += 4 + (uint64_t)plan->functions[f].size * bucket->size * passes / 10;
        }
    }
    return true;
}
