/* A rule written outside the kernel, which `Control.ask` reaches.
 *
 * The question lists the active variables, the trail and each open clause's free literals, all in
 * the caller's signed numbers and each list ended by 0. The reply is a place in the first list,
 * counted from 1, and negative to try false first. With no one to ask, Böhm's rule chooses. */
#ifndef MINCC_ASKED_RULE_H
#define MINCC_ASKED_RULE_H

#include "brancher.h"

extern const BranchingRule ASKED_RULE;

#endif
