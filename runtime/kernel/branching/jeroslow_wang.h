/* Hooker and Vinay's rules on the Jeroslow-Wang weight J, the sum of 2^-length over a literal's
 * clauses, and their rule of the shortest positive clause.
 *
 * Counting and minimising must go on when no positive clause holds a candidate. The positive rules
 * then choose among all candidates: `positive-jw` as `jw` does, and the other two as `jw2`. */
#ifndef MINCC_JEROSLOW_WANG_H
#define MINCC_JEROSLOW_WANG_H

#include "brancher.h"

extern const BranchingRule JW_RULE, JW2_RULE, REVERSE_JW_RULE, FIRST_ORDER_RULE;
extern const BranchingRule POSITIVE_JW_RULE, POSITIVE_JW2_RULE, POSITIVE_CLAUSE_RULE;

/* The first literal of a clause that is a free candidate's, or NO_LIT. */
Lit first_candidate_in(const Tally *tally, uint32_t clause, Control *control);

#endif
