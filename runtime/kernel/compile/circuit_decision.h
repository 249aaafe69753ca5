/* Which variable the recorded search decides next: of the lowest level, the one that scores best.
 */
#ifndef MINCC_CIRCUIT_DECISION_H
#define MINCC_CIRCUIT_DECISION_H

#include "sub_components.h"

typedef enum {
    MOST_OCCURRENCES, /* tends to break a sub-component apart */
    MOST_PROPAGATION, /* on both branches; tends to shrink the search of a tight formula */
    SCORING_COUNT
} Scoring;

typedef struct {
    const uint32_t *levels;
    Scoring scoring;
    float *weights, *deeper; /* by literal */
} Decider;

Var decide_in_sub(const Decider *decider, const SubComponents *subs, SubComponent sub,
                  const Residual *residual, Control *control);

#endif
