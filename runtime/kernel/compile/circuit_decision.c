#include "circuit_decision.h"

static inline float weight_of(uint32_t length) {
    static const float WEIGHTS[] = {0, 0, 16, 8, 4, 2, 1};
    return length < sizeof WEIGHTS / sizeof *WEIGHTS ? WEIGHTS[length] : 0.5f;
}

static void weigh(const Decider *decider, const uint32_t *clauses, uint32_t count,
                  const Residual *residual) {
    for (uint32_t i = 0; i < count; i++) {
        const Lit *lits = row_of(residual->index.clauses, clauses[i]);
        uint32_t length = residual_length(residual, clauses[i]);
        float weight = decider->scoring == MOST_OCCURRENCES ? 1 : weight_of(length);
        for (uint32_t j = row_length(residual->index.clauses, clauses[i]); j--;)
            decider->weights[lits[j]] += weight;
    }
}

/* A literal of a binary clause also earns part of what the other one's propagation would. */
static void look_deeper(const Decider *decider, const uint32_t *clauses, uint32_t count,
                        const Residual *residual) {
    for (uint32_t i = 0; i < count; i++) {
        if (residual_length(residual, clauses[i]) != 2) continue;
        const Lit *one = row_of(residual->index.clauses, clauses[i]);
        while (!residual_is_free(residual, *one)) one++;
        const Lit *other = one + 1;
        while (!residual_is_free(residual, *other)) other++;
        decider->deeper[*one] += 0.5f * decider->weights[negate(*other)];
        decider->deeper[*other] += 0.5f * decider->weights[negate(*one)];
    }
}

Var decide_in_sub(const Decider *decider, const SubComponents *subs, SubComponent sub,
                  const Residual *residual, Control *control) {
    const Var *variables = sub_variables(subs, sub);
    const uint32_t *levels = decider->levels;
    Var best = variables[0];
    uint32_t ties = 0;
    for (uint32_t i = 0; i < sub.variable_count; i++) {
        Var var = variables[i];
        if (levels[var] < levels[best]) best = var, ties = 0;
        ties += levels[var] == levels[best];
        decider->weights[2 * var] = decider->weights[2 * var + 1] = 0;
        decider->deeper[2 * var] = decider->deeper[2 * var + 1] = 0;
    }
    control->steps += sub.variable_count;
    if (ties == 1) return best;
    weigh(decider, sub_clauses(subs, sub), sub.clause_count, residual);
    if (decider->scoring == MOST_PROPAGATION)
        look_deeper(decider, sub_clauses(subs, sub), sub.clause_count, residual);
    control->steps += 2 * sub.clause_count;
    float best_score = -1;
    for (uint32_t i = 0, level = levels[best]; i < sub.variable_count; i++) {
        Var var = variables[i];
        float positive = decider->weights[2 * var] + decider->deeper[2 * var];
        float negative = decider->weights[2 * var + 1] + decider->deeper[2 * var + 1];
        float score = positive + negative;
        if (decider->scoring == MOST_PROPAGATION) score += positive * negative / 16;
        if (levels[var] == level && score > best_score) best = var, best_score = score;
    }
    return best;
}
