#include "jeroslow_wang.h"

typedef enum { LARGER, SUM, DIFFERENCE } Combination;

/* The heavier literal of the variable whose two weights combine to the most. */
static inline Lit heaviest(const Tally *tally, Combination combination, bool only_positive,
                           Control *control) {
    Lit best = NO_LIT;
    uint64_t to_beat = 0;
    for (uint32_t i = 0; i < tally->active_count; i++) {
        Lit lit = lit_of(tally->active[i], true);
        if (only_positive && !tally->positives[lit]) continue;
        uint64_t if_true = tally->weights[lit], if_false = tally->weights[lit + 1];
        uint64_t larger = if_true > if_false ? if_true : if_false, sum = if_true + if_false;
        uint64_t score = combination == LARGER ? larger
                         : combination == SUM  ? sum
                                               : larger - (sum - larger);
        if (score < to_beat) continue;
        best = lit + (if_false > if_true);
        to_beat = score + 1;
    }
    control->steps += tally->active_count;
    return best;
}

static Branch choose_jw(Brancher *brancher, Control *control) {
    return two_way(heaviest(&brancher->tally, LARGER, false, control));
}

static Branch choose_jw2(Brancher *brancher, Control *control) {
    return two_way(heaviest(&brancher->tally, SUM, false, control));
}

static Branch choose_reverse_jw(Brancher *brancher, Control *control) {
    return two_way(negate(choose_jw(brancher, control).literal));
}

static Branch choose_first_order(Brancher *brancher, Control *control) {
    return two_way(heaviest(&brancher->tally, DIFFERENCE, false, control));
}

static Branch choose_positive_jw(Brancher *brancher, Control *control) {
    Lit lit = heaviest(&brancher->tally, LARGER, true, control);
    return lit == NO_LIT ? choose_jw(brancher, control) : two_way(lit);
}

static Branch choose_positive_jw2(Brancher *brancher, Control *control) {
    Lit lit = heaviest(&brancher->tally, SUM, true, control);
    return lit == NO_LIT ? choose_jw2(brancher, control) : two_way(lit);
}

Lit first_candidate_in(const Tally *tally, uint32_t clause, Control *control) {
    const Rows clauses = tally->residual->index.clauses;
    const Lit *lits = row_of(clauses, clause);
    for (uint32_t i = 0; i < row_length(clauses, clause); i++, control->steps++)
        if (var_of(lits[i]) < tally->candidate_count && residual_is_free(tally->residual, lits[i]))
            return lits[i];
    return NO_LIT;
}

static Branch choose_positive_clause(Brancher *brancher, Control *control) {
    const Tally *tally = &brancher->tally;
    uint32_t least = 1, to_beat = LONGEST_TALLIED + 1, clause = 0;
    while (least < to_beat && !tally->positives_by_length[least]) least++;
    Branch best = two_way(NO_LIT);
    for (; clause < tally->residual->index.clauses.count && least < to_beat; clause++) {
        uint32_t state = tally->states[clause];
        if (!(state & TALLIED_POSITIVE) || (state & TALLIED_LENGTH) >= to_beat) continue;
        Lit first = first_candidate_in(tally, clause, control);
        if (first == NO_LIT) continue;
        best = (Branch){first, clause};
        to_beat = state & TALLIED_LENGTH;
    }
    control->steps += clause;
    return best.literal == NO_LIT ? choose_jw2(brancher, control) : best;
}

#define POSITIVE_TALLIES (TALLY_WEIGHTS | TALLY_POSITIVES)

const BranchingRule JW_RULE = {"jw", choose_jw, TALLY_WEIGHTS, NULL};
const BranchingRule JW2_RULE = {"jw2", choose_jw2, TALLY_WEIGHTS, NULL};
const BranchingRule REVERSE_JW_RULE = {"reverse-jw", choose_reverse_jw, TALLY_WEIGHTS, NULL};
const BranchingRule FIRST_ORDER_RULE = {"first-order", choose_first_order, TALLY_WEIGHTS, NULL};
const BranchingRule POSITIVE_JW_RULE = {"positive-jw", choose_positive_jw, POSITIVE_TALLIES, NULL};
const BranchingRule POSITIVE_JW2_RULE = {"positive-jw2", choose_positive_jw2, POSITIVE_TALLIES,
                                         NULL};
const BranchingRule POSITIVE_CLAUSE_RULE = {"positive-clause", choose_positive_clause,
                                            POSITIVE_TALLIES, NULL};
