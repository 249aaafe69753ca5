/* The perceptron as the decision rule of a clause-learning search.
 *
 * The guide follows the search's trail in a residual formula of its own, over the class's clauses,
 * and takes the activity features from the search. Variables beyond its own are passed over. */
#ifndef MINCC_PERCEPTRON_GUIDE_H
#define MINCC_PERCEPTRON_GUIDE_H

#include "../propagate/residual.h"

typedef struct GuidePlan GuidePlan;
typedef struct Guide Guide;

/* Reads `weights`. NULL means a fault in the tables or a failed arena. */
const GuidePlan *guide_open(Tables tables, Rows clauses, uint32_t variable_count, Arena *arena);
/* NULL means a failed arena. */
Guide *guide_attach(const GuidePlan *plan, Arena *arena);

/* The next decision, given the whole trail, root included, propagated and free of conflict.
 * `activities` are by variable, and `bump` is what a conflict would now add to one.
 * NO_LIT means that the class's clauses are all satisfied: the search decides for itself. */
Lit guide_decide(Guide *guide, const Lit *trail, uint32_t trail_count, const double *activities,
                 double bump, Control *control);

/* Tells the guide of a learned clause. */
void guide_learned(Guide *guide, const Lit *clause, uint32_t length);

/* Ends a solve, so that the next owes nothing to this one. */
void guide_reset(Guide *guide, Control *control);

/* The features of the last decision and of its negation, for training. */
const double *guide_features(const Guide *guide);

#endif
