/* The min-plus evaluation of a circuit under the compiled costs, from the root down.
 *
 * A branch whose cheapest solution agrees with the fixing keeps its stored cost; one that forces
 * the opposite of a fixed value is dead; one whose stored cost is too high is never entered. A node
 * is entered under a limit at most BOUNDED_VISITS times, and then once with none. */
#ifndef MINCC_DESCENT_H
#define MINCC_DESCENT_H

#include "nodes.h"

typedef struct Descent Descent;

/* NULL means a failed arena. */
Descent *descent_attach(const Circuit *circuit, Arena *arena);
void descend(Descent *descent, const Query *query, Answer *answer, Control *control);

/* The steps that no descent can exceed. */
uint64_t descent_step_bound(const Circuit *circuit);

#endif
