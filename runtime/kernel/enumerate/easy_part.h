/* The easy part of a component, as the fast routines for the network forms see it. */
#ifndef MINCC_EASY_PART_H
#define MINCC_EASY_PART_H

#include "../propagate/residual.h"

typedef enum { LEAST_HORN_MODEL, MINIMUM_CUT, MINIMUM_COST_FLOW } FastRoutine;

typedef struct {
    FastRoutine routine;
    Var first, end;           /* the enumerated variables come before `first` */
    const Word *complemented; /* a variable's head is its negative literal if set */
    Rows clauses;             /* the easy literals of each real clause; not for Horn form */
    Rows occurrences;         /* of each literal in `clauses` */
} EasyPart;

/* What is left once propagation has ended and no open clause has a free enumerated variable.
 * A fast routine changes the free variables in `values` to a cheapest solution, and gives the
 * penalties that it adds. It gives NO_COST if no solution is below `too_dear`. When stopped, it
 * gives NO_COST or a solution that may not be cheapest. */
typedef struct {
    const Residual *residual; /* whose first clauses are the real ones */
    const Word *cheap;        /* each variable's cheap value */
    const Cost *penalties;    /* for taking the other value */
    Word *values;             /* at the start, the free variables are cheap */
    Cost too_dear;
} EasyInstance;

/* Checks that the part has the shape on which its routine relies. */
bool easy_part_open(EasyPart *part, Rows real_clauses, const Cost *costs, uint32_t variable_count,
                    Tables tables, Arena *arena);

#endif
