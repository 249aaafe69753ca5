#include "circuit.h"

#include "descent.h"
#include "pass.h"

typedef struct {
    Descent *descent;
    Pass pass;
} CircuitState;

static const void *open_plan(const Component *component, Tables tables, Arena *arena) {
    return circuit_open(component, tables, arena);
}

static void *attach(const void *plan, Arena *arena) {
    CircuitState *state = TAKE(arena, CircuitState, 1);
    bool attached = state && (state->descent = descent_attach(plan, arena)) &&
                    pass_attach(&state->pass, plan, arena);
    return attached ? state : NULL;
}

static void solve(void *attached, const Query *query, Answer *answer, Control *control) {
    CircuitState *state = attached;
    if (!state->pass.circuit->node_count)
        answer->status = INFEASIBLE;
    else if (query->costs)
        pass_solve(&state->pass, query, answer, control);
    else
        descend(state->descent, query, answer, control);
}

static void price(void *attached, const Query *query, Cost *by_literal, Control *control) {
    pass_price(&((CircuitState *)attached)->pass, query, by_literal, control);
}

static Cost extra_cost(const void *plan) { return ((const Circuit *)plan)->dearest; }

const Engine CIRCUIT_ENGINE = {"circuit", open_plan, attach, solve, price, NULL, extra_cost};
