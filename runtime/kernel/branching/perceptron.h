/* The priority function of "Perceptron Learning of SAT": a weighted sum of a literal's features.
 * compiler/selector.py names the features, in this order. */
#ifndef MINCC_PERCEPTRON_H
#define MINCC_PERCEPTRON_H

#include "tally.h"

enum {
    IS_POSITIVE,
    LIT_UNIT_CLAUSES,
    VAR_UNIT_CLAUSES,
    LIT_COUNTS, /* this and the next three: one for each of the lengths 2, 3 and 4 */
    VAR_COUNTS = LIT_COUNTS + 3,
    BOHM_MAX = VAR_COUNTS + 3,
    BOHM_MIN = BOHM_MAX + 3,
    LIT_TOTAL = BOHM_MIN + 3,
    NEG_LIT_TOTAL,
    VAR_TOTAL,
    LIT_SMALLEST,
    NEG_LIT_SMALLEST,
    LIT_WEIGHT,
    NEG_LIT_WEIGHT,
    ACTIVITY,
    TIME_SINCE_ACTIVE,
    HAS_BEEN_ACTIVE,
    FEATURE_COUNT
};

#define PERCEPTRON_TALLIES (TALLY_LENGTHS | TALLY_WEIGHTS)

/* What a clause-learning search knows. Without one, the three features of activity are 0. */
typedef struct {
    const double *activities;    /* by variable */
    double bump;                 /* the unit of activity */
    const uint64_t *last_active; /* by literal: the decision that last put it in a learned clause */
    uint64_t now;                /* decisions are counted from 1 */
} Activity;

const double *perceptron_weights(Tables tables);

/* The active literal of highest priority; it writes that literal's features, then its negation's.
 * The tally is surveyed and has an active variable. `activity` may be NULL. */
Lit perceptron_choose(const double *weights, const Tally *tally, const Activity *activity,
                      double *features, Control *control);

#endif
