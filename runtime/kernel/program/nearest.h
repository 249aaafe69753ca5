/* The solution that breaks the fewest of an instance's wishes, and the cheapest of those. */
#ifndef MINCC_NEAREST_H
#define MINCC_NEAREST_H

#include "driver.h"

/* Enough scratch, where none of the instance's lists is longer than `length`. */
#define NEAREST_BYTES(word_count, length) ((size_t)8 * (word_count) + (size_t)40 * (length) + 128)

/* The answer's cost and bound are in the instance's costs, with nothing for the wishes. */
void solve_nearest(Workspace *workspace, const Instance *instance, Answer *answer, Arena *scratch,
                   Control *control);

#endif
