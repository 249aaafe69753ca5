/* Rows that each demand so many true literals. A clause demands one; a clique of k literals, of
 * which one at most may be false, demands k - 1. */
#ifndef MINCC_COVERING_H
#define MINCC_COVERING_H

#include "../base/arena.h"
#include "../base/tables.h"
#include "parameters.h"

typedef struct {
    uint32_t variable_count;
    Rows rows;              /* literals, by rising variable */
    Rows columns;           /* for each variable: twice a row that holds it, plus 1 if negated */
    const uint32_t *least;  /* the true literals that each row demands */
    const int32_t *surplus; /* what each row has beyond that while every variable is false */
} Covering;

bool covering_open(Covering *covering, uint32_t variable_count, Tables tables, Arena *arena);

#endif
