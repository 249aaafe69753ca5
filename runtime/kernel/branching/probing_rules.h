/* Lagoudakis and Littman's rules that try literals and count the unit propagations that follow:
 * UP tries them all, GUP stops at one that ends the search, and SUP tries only the variables that
 * MAXO, MOMS, MAMS and the two-sided Jeroslow-Wang rule propose. */
#ifndef MINCC_PROBING_RULES_H
#define MINCC_PROBING_RULES_H

#include "brancher.h"

extern const BranchingRule UP_RULE, GUP_RULE, SUP_RULE;

#endif
