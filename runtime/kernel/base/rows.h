/* Turning rows inside out: from clauses to the occurrences of each literal, for one. */
#ifndef MINCC_ROWS_H
#define MINCC_ROWS_H

#include "arena.h"
#include "tables.h"

/* Row j of the result lists, in order, the rows that hold item j. Every item is below `limit`. */
Rows rows_transpose(Rows rows, uint32_t limit, Arena *arena);

#endif
