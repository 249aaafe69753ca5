/* Sub-components: the components into which a partial assignment breaks the residual formula. */
#ifndef MINCC_SUB_COMPONENTS_H
#define MINCC_SUB_COMPONENTS_H

#include "../heap/heap.h"
#include "../propagate/residual.h"

/* Its free variables, then its open clauses, stand in the pool, each in rising order. */
typedef struct {
    size_t start;
    uint32_t variable_count, clause_count;
} SubComponent;

typedef struct {
    LIST(uint32_t) pool;
    LIST(SubComponent) stack;
    Var *leaders;
    uint32_t *labels;
    Var *clause_variables;
    Var *loose; /* after a split: the free variables that no open clause holds */
    uint32_t loose_count;
    uint32_t *key;
} SubComponents;

static inline const Var *sub_variables(const SubComponents *subs, SubComponent sub) {
    return subs->pool.items + sub.start;
}
static inline const uint32_t *sub_clauses(const SubComponents *subs, SubComponent sub) {
    return subs->pool.items + sub.start + sub.variable_count;
}

/* Pushes one sub-component that holds the whole formula. False means no memory, here and below. */
bool sub_components_open(SubComponents *subs, const ClauseIndex *index, Arena *arena);
void sub_components_free(SubComponents *subs);

/* Pushes the sub-components that the assignment leaves of `whole`. */
bool sub_components_split(SubComponents *subs, SubComponent whole, const Residual *residual,
                          Control *control);

/* Writes to `key` what tells this sub-component from every other, and gives its length. */
uint32_t sub_key(SubComponents *subs, SubComponent sub, const Residual *residual);

#endif
