#include "perceptron.h"

#define STEPS_PER_VARIABLE 8

const double *perceptron_weights(Tables tables) {
    uint32_t count = FEATURE_COUNT;
    return tables_array(tables, "weights", TABLE_DOUBLE, &count);
}

/* Features of the variable, which both of its literals share. */
static inline void describe_variable(const Tally *tally, const Activity *activity, Var var,
                                     double *features) {
    const uint32_t *units = tally_of_length(tally, 1) + 2 * var;
    features[VAR_UNIT_CLAUSES] = units[0] + units[1];
    for (uint32_t i = 0; i < 3; i++) {
        const uint32_t *counts = tally_of_length(tally, i + 2) + 2 * var;
        features[VAR_COUNTS + i] = counts[0] + counts[1];
        features[BOHM_MAX + i] = counts[0] > counts[1] ? counts[0] : counts[1];
        features[BOHM_MIN + i] = counts[0] > counts[1] ? counts[1] : counts[0];
    }
    features[VAR_TOTAL] = tally->totals[2 * var] + tally->totals[2 * var + 1];
    features[ACTIVITY] = activity ? activity->activities[var] / activity->bump : 0;
}

static inline void describe_literal(const Tally *tally, const Activity *activity,
                                    const uint32_t *smallest, Lit lit, double *features) {
    features[IS_POSITIVE] = !is_negated(lit);
    features[LIT_UNIT_CLAUSES] = tally_of_length(tally, 1)[lit];
    for (uint32_t i = 0; i < 3; i++) features[LIT_COUNTS + i] = tally_of_length(tally, i + 2)[lit];
    features[LIT_TOTAL] = tally->totals[lit];
    features[NEG_LIT_TOTAL] = tally->totals[negate(lit)];
    features[LIT_SMALLEST] = smallest[lit];
    features[NEG_LIT_SMALLEST] = smallest[negate(lit)];
    features[LIT_WEIGHT] = (double)(int64_t)tally->weights[lit] / WEIGHT_UNIT;
    features[NEG_LIT_WEIGHT] = (double)(int64_t)tally->weights[negate(lit)] / WEIGHT_UNIT;
    uint64_t last = activity ? activity->last_active[lit] : 0;
    features[TIME_SINCE_ACTIVE] = activity ? (double)(int64_t)(activity->now - last) : 0;
    features[HAS_BEEN_ACTIVE] = last > 0;
}

/* Four running sums, so that no addition waits for the one before it. */
static inline double priority(const double *weights, const double *features) {
    double sums[4] = {0};
    for (uint32_t i = 0; i < FEATURE_COUNT; i++) sums[i % 4] += weights[i] * features[i];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

Lit perceptron_choose(const double *weights, const Tally *tally, const Activity *activity,
                      double *features, Control *control) {
    const uint32_t *smallest = tally_of_length(tally, tally_shortest(tally, control));
    Lit best = NO_LIT;
    double highest = 0, offered[FEATURE_COUNT];
    for (uint32_t i = 0; i < tally->active_count; i++) {
        Var var = tally->active[i];
        describe_variable(tally, activity, var, offered);
        for (Lit lit = 2 * var; lit < 2 * var + 2; lit++) {
            describe_literal(tally, activity, smallest, lit, offered);
            double found = priority(weights, offered);
            if (best == NO_LIT || found > highest) best = lit, highest = found;
        }
    }
    for (uint32_t side = 0; side < 2; side++, features += FEATURE_COUNT) {
        describe_variable(tally, activity, var_of(best), features);
        describe_literal(tally, activity, smallest, best ^ side, features);
    }
    control->steps += STEPS_PER_VARIABLE * (uint64_t)tally->active_count;
    return best;
}
