/* Lagoudakis and Littman's value function: log2 of the nodes still to come after each rule, as a
 * linear function of the state. The least of these is also the least number of nodes, so a choice
 * needs no exponential. learning/selectors/value_function.py builds the same basis. */
#ifndef MINCC_VALUE_FUNCTION_H
#define MINCC_VALUE_FUNCTION_H

#include "tally.h"

#define MAX_DEGREE 12

/* Counts over the residual formula. */
typedef struct {
    uint32_t variables, clauses, binary_clauses;
} SearchState;

typedef struct {
    uint32_t rule_count, degree, basis_size;
    bool is_rich;          /* the state holds the shape of the clauses, beside the variables */
    uint32_t scale;        /* the most variables in training; a larger state counts as this */
    const double *weights; /* by rule, then basis function */
} ValueFunction;

bool value_function_open(ValueFunction *function, Tables tables, uint32_t rule_count);

/* The tally is surveyed. */
SearchState search_state(const Tally *tally);

/* The place of the rule with the least value. The state has a variable. */
uint32_t cheapest_rule(const ValueFunction *function, SearchState state, Control *control);

#endif
