/* A decision-DNNF, and what each of its nodes can say of a fixing without being entered.
 *
 * Rows 2i and 2i + 1 are the branches of node i; a branch that cannot hold is empty. With n
 * variables, an item below 2n is a literal, one below 3n a variable that may take either value, and
 * the rest are earlier nodes. The items of a branch share no variable, and both branches cover the
 * same ones. The last node is the root; a circuit with no nodes has no solution. */
#ifndef MINCC_NODES_H
#define MINCC_NODES_H

#include "../program/engine.h"

/* One word of the variables below a node. The branch that is cheaper with nothing fixed is branch
 * 0. */
typedef struct {
    Word scope;
    Word best[2];   /* the cheapest solution of each branch */
    Word forced[2]; /* the variables on which all solutions of a branch agree */
} NodeWord;

/* A child, or the free variables of a branch that lie in one word. */
typedef struct {
    Word mask;      /* a child's zones, or the free variables that cost something */
    uint32_t place; /* of the child's record, or of the word */
    uint32_t index; /* of the child among the nodes, or FREE_WORD */
} Arc;
#define FREE_WORD UINT32_MAX

/* A node's record: this, its words, then the arcs of branch 0 and those of branch 1. */
typedef struct {
    Cost least[2]; /* NO_COST for a branch that cannot hold */
    uint32_t first_word, word_count;
    uint32_t arc_counts[2];
} Node;

typedef struct {
    const Component *component;
    Rows branches;
    const Cost *branch_costs; /* what each costs beyond its items, as a table's row does; or NULL */
    Cost dearest;             /* the most that these add to one solution */
    uint32_t node_count, depth;
    uint32_t zone_shift; /* variable v lies in zone v >> zone_shift, one of 64 */
    const Word *records;
    uint32_t root_place, record_words;
} Circuit;

static inline const Node *node_at(const Circuit *circuit, uint32_t place) {
    return (const Node *)(const void *)(circuit->records + place);
}
static inline const NodeWord *words_of(const Node *node) {
    return (const NodeWord *)(const void *)(node + 1);
}
static inline const Arc *arcs_of(const Node *node, uint32_t branch) {
    return (const Arc *)(const void *)(words_of(node) + node->word_count) +
           (branch ? node->arc_counts[0] : 0);
}

/* Checks all that is said above. NULL means a fault in `tables` or a failed arena. */
const Circuit *circuit_open(const Component *component, Tables tables, Arena *arena);

#endif
