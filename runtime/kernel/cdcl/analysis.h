/* What a conflict teaches: a clause at the first unique implication point (Marques-Silva and
 * Sakallah), shortened as by Sorensson and Biere; or a core among the assumptions. */
#ifndef MINCC_ANALYSIS_H
#define MINCC_ANALYSIS_H

#include "cdcl.h"

/* After a conflict that holds a literal of the present level: learns, jumps back and asserts. */
void cdcl_learn(Cdcl *solver);

/* After a conflict at level 1: writes to `learned` assumptions that cannot all be false, and gives
 * their number. Gives CDCL_NONE as soon as it meets one that weighs less than `least`. */
uint32_t cdcl_find_core(Cdcl *solver, Cost least);

#endif
