#include "tally.h"

/* The perceptron reads the counts of lengths up to this, whatever the clauses are. */
#define ALWAYS_TALLIED 4

static inline uint32_t state_of(const Tally *tally, uint32_t clause, unsigned kinds) {
    const Residual *residual = tally->residual;
    uint32_t length = residual_length(residual, clause);
    if (length > LONGEST_TALLIED) length = LONGEST_TALLIED;
    if (!(kinds & (TALLY_POSITIVES | TALLY_NEAR)) || !length) return length;
    const Lit *lits = row_of(residual->index.clauses, clause);
    uint32_t negatives = 0, outsiders = 0;
    for (uint32_t i = row_length(residual->index.clauses, clause); i--;) {
        bool is_free = residual_is_free(residual, lits[i]);
        negatives += is_free & is_negated(lits[i]);
        outsiders += is_free & (var_of(lits[i]) >= tally->candidate_count);
    }
    if (kinds & TALLY_POSITIVES && !negatives) length |= TALLIED_POSITIVE;
    if (kinds & TALLY_NEAR && outsiders <= 1) length |= TALLIED_NEAR;
    return length;
}

/* Length 0 has a row of its own, which takes the clauses that are not open and is never read. */
static inline void recount(Tally *tally, uint32_t clause, unsigned kinds) {
    uint32_t before = tally->states[clause], after = state_of(tally, clause, kinds);
    if (before == after) return;
    tally->states[clause] = (uint8_t)after;
    uint32_t old_length = before & TALLIED_LENGTH, length = after & TALLIED_LENGTH;
    uint32_t was_positive = !!(before & TALLIED_POSITIVE), positive = !!(after & TALLIED_POSITIVE);
    tally->clauses_by_length[old_length]--;
    tally->clauses_by_length[length]++;
    if (kinds & TALLY_POSITIVES) {
        tally->positives_by_length[old_length] -= was_positive;
        tally->positives_by_length[length] += positive;
    }
    const size_t width = 2 * (size_t)tally->candidate_count;
    const size_t old_near = before & TALLIED_NEAR ? old_length : 0;
    const size_t near = after & TALLIED_NEAR ? length : 0;
    const uint32_t opened = (uint32_t)(!!length - !!old_length);
    const uint64_t gained = weight_of_length(length) - weight_of_length(old_length);
    const Rows clauses = tally->residual->index.clauses;
    for (const Lit *at = row_of(clauses, clause), *end = row_of(clauses, clause + 1); at < end;) {
        Lit lit = *at++;
        if (lit >= width) continue;
        tally->totals[lit] += opened;
        if (kinds & TALLY_WEIGHTS) tally->weights[lit] += gained;
        if (kinds & TALLY_POSITIVES) tally->positives[lit] += positive - was_positive;
        if (kinds & TALLY_LENGTHS) {
            tally->by_length[old_length * width + lit]--;
            tally->by_length[length * width + lit]++;
        }
        if (kinds & TALLY_NEAR) {
            tally->near[old_near * width + lit]--;
            tally->near[near * width + lit]++;
        }
    }
}

static inline uint64_t recount_all(Tally *tally, const uint32_t *changed, uint32_t count,
                                   unsigned kinds) {
    uint64_t steps = 0;
    for (uint32_t i = 0; i < count; i++) {
        recount(tally, changed[i], kinds);
        steps += row_length(tally->residual->index.clauses, changed[i]);
    }
    return steps;
}

bool tally_attach(Tally *tally, Residual *residual, unsigned kinds, uint32_t candidate_count,
                  Arena *arena) {
    const ClauseIndex *index = &residual->index;
    bool all_near = kinds & TALLY_NEAR && candidate_count == index->variable_count;
    if (all_near) kinds = (kinds & ~(unsigned)TALLY_NEAR) | TALLY_LENGTHS;
    uint32_t longest = index->longest < LONGEST_TALLIED ? index->longest : LONGEST_TALLIED;
    size_t width = 2 * (size_t)candidate_count;
    size_t cells = width * (1 + (longest > ALWAYS_TALLIED ? longest : ALWAYS_TALLIED));
    *tally = (Tally){residual, kinds, candidate_count, .longest = longest};
    tally->states = TAKE(arena, uint8_t, index->clauses.count);
    tally->totals = TAKE(arena, uint32_t, width);
    tally->active = TAKE(arena, Var, candidate_count);
    if (kinds & TALLY_LENGTHS) tally->by_length = TAKE(arena, uint32_t, cells);
    if (kinds & TALLY_NEAR) tally->near = TAKE(arena, uint32_t, cells);
    if (kinds & TALLY_WEIGHTS) tally->weights = TAKE(arena, uint64_t, width);
    if (kinds & TALLY_POSITIVES) tally->positives = TAKE(arena, uint32_t, width);
    if (all_near) tally->near = tally->by_length;
    if (arena->failed) return false;
    Control uncounted = {0};
    residual_changes(residual, &uncounted);
    for (uint32_t clause = 0; clause < index->clauses.count; clause++)
        recount(tally, clause, kinds);
    return true;
}

void tally_update(Tally *tally, Control *control) {
    uint32_t count = residual_changes(tally->residual, control);
    const uint32_t *changed = tally->residual->changed;
    /* Constant kinds let the compiler make a tight loop for each of the common cases. */
    switch (tally->kinds) {
    case 0:
        control->steps += recount_all(tally, changed, count, 0);
        break;
    case TALLY_LENGTHS:
        control->steps += recount_all(tally, changed, count, TALLY_LENGTHS);
        break;
    case TALLY_WEIGHTS:
        control->steps += recount_all(tally, changed, count, TALLY_WEIGHTS);
        break;
    case TALLY_NEAR:
        control->steps += recount_all(tally, changed, count, TALLY_NEAR);
        break;
    default:
        control->steps += 2 * recount_all(tally, changed, count, tally->kinds);
    }
}

void tally_survey(Tally *tally, Control *control) {
    tally_update(tally, control);
    const int8_t *values = tally->residual->values;
    const uint32_t *totals = tally->totals, candidate_count = tally->candidate_count;
    Var *active = tally->active;
    uint32_t count = 0;
    for (Var var = 0; var < candidate_count; var++) {
        active[count] = var;
        count += !values[2 * var] & !!(totals[2 * var] | totals[2 * var + 1]);
    }
    tally->active_count = count;
    control->steps += candidate_count;
}

uint32_t tally_shortest(const Tally *tally, Control *control) {
    bool all_candidates = tally->candidate_count == tally->residual->index.variable_count;
    for (uint32_t length = 1; length < tally->longest; length++) {
        if (!tally->clauses_by_length[length]) continue;
        if (all_candidates) return length;
        const uint32_t *counts = tally_of_length(tally, length);
        for (uint32_t i = 0; i < tally->active_count; i++, control->steps++)
            if (counts[2 * tally->active[i]] | counts[2 * tally->active[i] + 1]) return length;
    }
    return tally->longest;
}
