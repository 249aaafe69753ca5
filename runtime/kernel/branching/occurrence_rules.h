/* Rules that count occurrences: MAXO, MOMS and MAMS as Lagoudakis and Littman give them, Böhm's
 * rule as Remshagen and Truemper modify it, and the random rule of Hooker and Vinay. */
#ifndef MINCC_OCCURRENCE_RULES_H
#define MINCC_OCCURRENCE_RULES_H

#include "brancher.h"

extern const BranchingRule BOHM_RULE, MAXO_RULE, MOMS_RULE, MAMS_RULE, RANDOM_RULE;

#endif
