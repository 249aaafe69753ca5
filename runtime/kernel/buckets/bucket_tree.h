/* A constraint network in dense tables, and the messages of its mini-buckets.
 *
 * The variables are numbered depth first along a pseudo tree. A function's scope rises, and its
 * last variable runs fastest and owns it. Function v is what variable v's own values cost; the
 * tables follow, and then the messages, in the order in which they are sent. */
#ifndef MINCC_BUCKET_TREE_H
#define MINCC_BUCKET_TREE_H

#include "../program/engine.h"

typedef uint64_t Entry64;

/* No sum of costs reaches it, and two of it do not overflow. */
#define FORBIDDEN ((Entry64)MAX_TOTAL_COST + 1)
#define NO_PARENT UINT32_MAX

typedef struct {
    uint32_t start, size; /* in the entries */
    uint32_t sender;      /* of a message */
    /* For each entry of a message: where its run starts in each source, and then in the table that
     * the sender's mini-buckets share. */
    const uint32_t *offsets;
} Function;

typedef struct {
    uint32_t size, parent, end; /* `end` is past its subtree */
    uint32_t first_message, message_count, shared_size;
    bool is_exact; /* no bucket in its subtree is split */
    size_t kept;   /* where it keeps the best values of its subtree */
} Bucket;

typedef struct {
    const Component *component;
    uint32_t variable_count, first_message, widest;
    Rows domains, scopes, sources;
    const uint32_t *domain_of; /* by Boolean */
    Rows owned;                /* by variable: its functions; the constants come last */
    Rows leaving;              /* by inexact variable: the messages from its subtree to above it */
    const Bucket *buckets;
    const Function *functions;
    Entry64 *entries; /* under no fixing */
    size_t entry_count, scratch_count, kept_count;
    Cost dearest;  /* the tables add no more to any solution */
    Cost constant; /* what was taken off the variables' own costs */
} BucketPlan;

/* Leaves the variables' own costs and the messages to be filled in. */
BucketPlan *bucket_plan_open(const Component *component, Tables tables, Arena *arena);

#endif
