/* Lowering the upper bound: branch and bound with clause learning, on the objective as the cores
 * have left it (Berg, Demirovic and Stuckey). */
#ifndef MINCC_SOLUTION_IMPROVING_H
#define MINCC_SOLUTION_IMPROVING_H

#include "bounds.h"

/* Works until the search is closed or stopped, or the control's steps reach `deadline`.
 * Lazy loading must have loaded everything. */
void search_by_improving(Search *search, uint64_t deadline);

#endif
