/* Price tags: the least cost of an instance with each further literal fixed. */
#ifndef MINCC_PRICE_TAGS_H
#define MINCC_PRICE_TAGS_H

#include "driver.h"

/* Solves the instance. If that is optimal and `control` was not stopped, `by_literal` has a price
 * for each literal of the user's variables: NO_COST where no solution makes it true. */
void price_tags(Workspace *workspace, const Instance *instance, Answer *answer, Cost *by_literal,
                Arena *scratch, Control *control);

#endif
