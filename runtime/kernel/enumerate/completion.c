#include "completion.h"

bool completion_attach(Completion *completion, Residual *residual, Arena *arena) {
    uint32_t variables = residual->index.variable_count, clauses = residual->index.clauses.count;
    *completion = (Completion){.residual = residual};
    completion->cheap = TAKE(arena, Word, words_for(variables));
    completion->values = TAKE(arena, Word, words_for(variables));
    completion->penalties = TAKE(arena, Cost, variables);
    completion->charged = TAKE(arena, Cost, variables);
    completion->charged_list = TAKE(arena, Var, variables);
    completion->supports = TAKE(arena, uint32_t, clauses);
    completion->unsupported = TAKE(arena, uint32_t, (size_t)clauses + 1);
    return !arena->failed;
}

static bool is_cheap(const Completion *completion, Lit lit) {
    return bit_get(completion->cheap, var_of(lit)) != is_negated(lit);
}

void completion_price(Completion *completion, const Cost *costs, const Word *ties,
                      Control *control) {
    const ClauseIndex *index = &completion->residual->index;
    completion->cost = completion->dearest = 0;
    completion->followed = completion->unsupported_count = 0;
    for (Var var = 0; var < index->variable_count; var++) {
        Cost penalty = completion->penalties[var] = costs[var] < 0 ? -costs[var] : costs[var];
        bool value = costs[var] ? costs[var] < 0 : bit_get(ties, var);
        bit_put(completion->cheap, var, value);
        bit_put(completion->values, var, value);
        if (value) completion->cost += costs[var];
        if (penalty > completion->dearest) completion->dearest = penalty;
    }
    for (uint32_t clause = 0; clause < index->clauses.count; clause++) {
        uint32_t supports = 0;
        for (uint32_t i = 0; i < row_length(index->clauses, clause); i++)
            supports += is_cheap(completion, row_of(index->clauses, clause)[i]);
        completion->supports[clause] = supports;
        if (!supports) completion->unsupported[completion->unsupported_count++] = clause;
    }
    control->steps += index->variable_count + index->clauses.starts[index->clauses.count];
    completion_follow(completion, control);
}

void completion_follow(Completion *completion, Control *control) {
    const Residual *residual = completion->residual;
    const Rows occurrences = residual->index.occurrences;
    uint32_t *supports = completion->supports, count = completion->unsupported_count;
    for (; completion->followed < residual->trail_count; completion->followed++) {
        Lit lit = residual->trail[completion->followed];
        if (is_cheap(completion, lit)) continue;
        completion->values[var_of(lit) >> 6] ^= bit_of(var_of(lit));
        completion->cost += completion->penalties[var_of(lit)];
        const uint32_t *clauses = row_of(occurrences, negate(lit));
        uint32_t length = row_length(occurrences, negate(lit));
        for (uint32_t i = 0; i < length; i++) {
            completion->unsupported[count] = clauses[i];
            count += !--supports[clauses[i]];
        }
        control->steps += 1 + length;
    }
    completion->unsupported_count = count;
}

void completion_undo(Completion *completion, uint32_t trail_count, Control *control) {
    Residual *residual = completion->residual;
    const Rows occurrences = residual->index.occurrences;
    uint32_t *supports = completion->supports, count = completion->unsupported_count;
    while (completion->followed > trail_count) {
        Lit lit = residual->trail[--completion->followed];
        if (is_cheap(completion, lit)) continue;
        completion->values[var_of(lit) >> 6] ^= bit_of(var_of(lit));
        completion->cost -= completion->penalties[var_of(lit)];
        const uint32_t *clauses = row_of(occurrences, negate(lit));
        uint32_t length = row_length(occurrences, negate(lit));
        for (uint32_t i = 0; i < length; i++) count -= !supports[clauses[i]]++;
        control->steps += 1 + length;
    }
    completion->unsupported_count = count;
    residual_undo(residual, trail_count, control);
}

uint32_t completion_broken(const Completion *completion, uint32_t clause_count, Control *control) {
    for (uint32_t i = completion->unsupported_count; i--; control->steps++) {
        uint32_t clause = completion->unsupported[i];
        if (clause < clause_count && residual_is_open(completion->residual, clause)) return clause;
    }
    return NO_CLAUSE;
}

static Cost uncharged(const Completion *completion, Var var) {
    return completion->penalties[var] - completion->charged[var];
}

static Cost charge(Completion *completion, uint32_t clause, Control *control) {
    const Residual *residual = completion->residual;
    const Lit *lits = row_of(residual->index.clauses, clause);
    uint32_t length = row_length(residual->index.clauses, clause);
    Cost share = NO_COST;
    control->steps += length;
    for (uint32_t i = 0; i < length && share; i++)
        if (residual_is_free(residual, lits[i]) && uncharged(completion, var_of(lits[i])) < share)
            share = uncharged(completion, var_of(lits[i]));
    if (!share || share == NO_COST) return 0;
    for (uint32_t i = 0; i < length; i++) {
        Var var = var_of(lits[i]);
        if (!residual_is_free(residual, lits[i]) || uncharged(completion, var) < share) continue;
        if (!completion->charged[var]) completion->charged_list[completion->charged_count++] = var;
        completion->charged[var] += share;
    }
    control->steps += length;
    return share;
}

Cost completion_bound(Completion *completion, Cost too_dear, Control *control) {
    while (completion->charged_count)
        completion->charged[completion->charged_list[--completion->charged_count]] = 0;
    Cost bound = completion->cost;
    bool more = completion->dearest > 0;
    for (int pass = 0; pass < 2 && more && bound < too_dear; pass++) {
        more = false;
        for (uint32_t i = 0; i < completion->unsupported_count && bound < too_dear; i++) {
            uint32_t clause = completion->unsupported[i];
            uint32_t length = residual_length(completion->residual, clause);
            more |= length > 2;
            if (length && (length > 2) == pass) bound += charge(completion, clause, control);
        }
        control->steps += completion->unsupported_count;
    }
    return bound;
}

bool completion_harden(Completion *completion, Cost gap, Control *control) {
    if (gap > completion->dearest) return false;
    Residual *residual = completion->residual;
    uint32_t before = residual->trail_count;
    for (Var var = 0; var < residual->index.variable_count; var++)
        if (uncharged(completion, var) >= gap)
            residual_assign(residual, lit_of(var, bit_get(completion->cheap, var)));
    control->steps += residual->index.variable_count;
    return residual->trail_count > before;
}
