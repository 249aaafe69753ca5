/* Choosing the next branch of a search, by a rule or by a selector. Nothing here allocates, and
 * the same residual formula and seed give the same choices on every machine.
 *
 * The candidates are the variables below `candidate_count`. compiler/branching.py writes the
 * tables, and gives the most steps that a choice or a reset can take. */
#ifndef MINCC_BRANCHING_H
#define MINCC_BRANCHING_H

#include "brancher.h"
#include "value_function.h"

/* For training: if the tables have `reports`, each choice of a rule is told to `Control.ask`. */
typedef struct {
    SearchState state;
    uint32_t rule, trail_count;
    uint32_t unchanged; /* how much of the trail has stood since the choice before */
} ChoiceReport;

/* Checks the tables. NULL means a fault in them or a failed arena. */
const Branching *branching_open(Tables tables, uint32_t variable_count, uint32_t candidate_count,
                                Arena *arena);

/* The residual stays where it is in memory, and is as every solve will find it: propagated, with
 * its clauses switched on or off. False means a failed arena. */
bool brancher_attach(Brancher *brancher, const Branching *branching, Residual *residual,
                     Arena *arena);

/* The residual is propagated and free of conflict, and is left so. The literal is NO_LIT if no
 * free candidate occurs in an open clause. A rule written in Python may stop `control`. */
Branch brancher_choose(Brancher *brancher, Control *control);

/* The choice on the second side of `parent`, once its literal is false and propagated: the next
 * literal of a many-way branch, if there is one, and otherwise a new choice. */
Branch brancher_choose_after(Brancher *brancher, Branch parent, Control *control);

/* Ends a solve, once the residual is restored, so that the next owes nothing to this one. */
void brancher_reset(Brancher *brancher, Control *control);

#endif
