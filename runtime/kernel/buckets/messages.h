/* Mini-bucket elimination (Dechter and Rish) with moment matching (Ihler and others). The messages
 * that leave a subtree add up to a bound on its cost, and to that cost where no bucket is split.
 * Only the messages that a fixing reaches are sent again. */
#ifndef MINCC_MESSAGES_H
#define MINCC_MESSAGES_H

#include "bucket_tree.h"

typedef struct {
    const BucketPlan *plan;
    const Entry64 **tables; /* of each function: the plan's entries, or else these */
    Entry64 *entries, *scratch;
    bool *reached; /* by variable, and one more for the constants */
    Cost constant;
} Messages;

static inline Entry64 entry_sum(Entry64 one, Entry64 other) {
    return one + other < FORBIDDEN ? one + other : FORBIDDEN;
}

/* With the plan's own entries, for filling those in. */
bool messages_attach(Messages *messages, const BucketPlan *plan, Entry64 *entries, Arena *arena);
/* False if it is stopped. With `all`, nothing is taken from the plan but its tables. */
bool messages_send(Messages *messages, const Query *query, bool all, Control *control);

#endif
