/* Hooker and Vinay's second-order rule. Two open clauses are neighbours if they share a free
 * variable, and p is 2^-length (the paper's statement of the rule drops the minus sign).
 *
 * A literal L scores p + p' over the pairs of neighbours that hold L, less p for each clause with
 * the negation of L and each of its neighbours without L. */
#ifndef MINCC_SECOND_ORDER_H
#define MINCC_SECOND_ORDER_H

#include "brancher.h"

extern const BranchingRule SECOND_ORDER_RULE;

#endif
