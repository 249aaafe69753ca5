/* Plain min-plus passes over a whole circuit: up for any costs, and down for price tags. */
#ifndef MINCC_PASS_H
#define MINCC_PASS_H

#include "nodes.h"

typedef struct {
    const Circuit *circuit;
    Cost *values;  /* of each literal, free variable and node: the items of the branches */
    Cost *outside; /* of each item: the least that a solution pays beside it */
    uint32_t *trace;
    Cost multiplier; /* of the branches' own costs */
} Pass;

/* False means a failed arena. */
bool pass_attach(Pass *pass, const Circuit *circuit, Arena *arena);
void pass_solve(Pass *pass, const Query *query, Answer *answer, Control *control);
void pass_price(Pass *pass, const Query *query, Cost *by_literal, Control *control);

#endif
