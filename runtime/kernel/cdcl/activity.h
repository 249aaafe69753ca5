/* Decisions by activity: the variables of recent conflicts come first (Moskewicz and others). */
#ifndef MINCC_ACTIVITY_H
#define MINCC_ACTIVITY_H

#include "cdcl.h"

/* Puts a variable that is not in the heap into it. */
void cdcl_rank(Cdcl *solver, Var var);
void cdcl_bump(Cdcl *solver, Var var);
void cdcl_decay(Cdcl *solver);
/* Some variable must be unset. */
Var cdcl_most_active(Cdcl *solver);

#endif
