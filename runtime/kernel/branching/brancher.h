/* What a branching rule is given, and what it gives back. */
#ifndef MINCC_BRANCHER_H
#define MINCC_BRANCHER_H

#include "tally.h"

typedef struct {
    Lit literal;     /* to try first; its negation is the other branch */
    uint32_t clause; /* NO_CLAUSE, or the clause whose literals a many-way branch tries in turn */
} Branch;

static inline Branch two_way(Lit literal) { return (Branch){literal, NO_CLAUSE}; }

typedef struct Branching Branching;

typedef struct {
    /* Böhm's rule chooses its value by these two, which an engine that minimises sets. */
    const Cost *costs; /* by variable */
    bool has_solution;

    const Branching *branching;
    Residual *residual;
    Tally tally;
    const int32_t *labels; /* NULL, or the caller's signed number for each variable */
    uint64_t random_state;
    uint64_t trial_assignments; /* the residual's assignments that probing made */
    uint32_t last_rule;         /* a selector's last choice, as a place in its list of rules */
    void *scratch;              /* the rules'; after the perceptron's choice, its features */
} Brancher;

/* The tally is surveyed and has an active variable. The choice is one of those. */
typedef Branch ChooseBranch(Brancher *brancher, Control *control);

typedef struct {
    const char *name;
    ChooseBranch *choose;
    unsigned tallies;
    size_t (*scratch_bytes)(const ClauseIndex *index); /* optional */
} BranchingRule;

/* SplitMix64, by Steele, Lea and Flood. The result is below `limit`. */
static inline uint32_t brancher_random(uint64_t *state, uint32_t limit) {
    uint64_t mixed = *state += 0x9e3779b97f4a7c15u;
    mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9u;
    mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111ebu;
    return (uint32_t)(((mixed ^ mixed >> 31) >> 32) * limit >> 32);
}

/* The best variable so far by the sum of its literals' scores, and its better literal.
 * Ties go to the earlier variable, and to true. */
typedef struct {
    Lit literal;
    uint64_t score;
} BestSum;

static inline void offer_sum(BestSum *best, Var var, uint64_t if_true, uint64_t if_false) {
    if (if_true + if_false > best->score)
        *best = (BestSum){lit_of(var, if_true >= if_false), if_true + if_false};
}

static inline BestSum no_sum_yet(const Tally *tally) {
    return (BestSum){lit_of(tally->active[0], true), 0};
}

#endif
