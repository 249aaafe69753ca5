#include "pass.h"

#include <string.h>

static inline Cost lesser(Cost one, Cost other) { return other < one ? other : one; }

bool pass_attach(Pass *pass, const Circuit *circuit, Arena *arena) {
    size_t count = circuit->component->variable_count, items = 3 * count + circuit->node_count;
    *pass = (Pass){circuit, TAKE(arena, Cost, items), TAKE(arena, Cost, items),
                   TAKE(arena, uint32_t, count), 1};
    return !arena->failed;
}

static inline Cost branch_value(const Pass *pass, uint32_t row) {
    const uint32_t *items = row_of(pass->circuit->branches, row);
    uint32_t length = row_length(pass->circuit->branches, row);
    Cost total =
        pass->circuit->branch_costs ? pass->circuit->branch_costs[row] * pass->multiplier : 0;
    for (uint32_t i = 0; i < length; i++) {
        if (pass->values[items[i]] == NO_COST) return NO_COST;
        total += pass->values[items[i]];
    }
    return length ? total : NO_COST;
}

static bool charge_node(const Circuit *circuit, uint32_t node, Control *control) {
    control->steps += circuit->branches.starts[2 * node + 2] - circuit->branches.starts[2 * node];
    return !must_stop(control);
}

/* False if it is stopped. */
static bool pass_up(Pass *pass, const Query *query, Control *control) {
    const Circuit *circuit = pass->circuit;
    uint32_t count = circuit->component->variable_count;
    const Cost *costs = query->costs ? query->costs : circuit->component->costs;
    Cost *values = pass->values;
    pass->multiplier = query->costs ? query->multiplier : 1;
    for (Var var = 0; var < count; var++) {
        Cost if_true = bit_get(query->fixed_false, var) ? NO_COST : costs[var];
        Cost if_false = bit_get(query->fixed_true, var) ? NO_COST : 0;
        values[lit_of(var, true)] = if_true;
        values[lit_of(var, false)] = if_false;
        values[2 * count + var] = lesser(if_true, if_false);
    }
    control->steps += count;
    for (uint32_t node = 0; node < circuit->node_count; node++) {
        if (!charge_node(circuit, node, control)) return false;
        values[3 * count + node] =
            lesser(branch_value(pass, 2 * node), branch_value(pass, 2 * node + 1));
    }
    control->nodes += circuit->node_count;
    return true;
}

static void trace(Pass *pass, Word *solution) {
    const Circuit *circuit = pass->circuit;
    uint32_t count = circuit->component->variable_count, *end = pass->trace;
    memset(solution, 0, words_for(count) * sizeof(Word));
    for (*end++ = circuit->node_count - 1; end > pass->trace;) {
        uint32_t node = *--end;
        uint32_t row = 2 * node + (branch_value(pass, 2 * node) != pass->values[3 * count + node]);
        for (uint32_t i = 0; i < row_length(circuit->branches, row); i++) {
            uint32_t item = row_of(circuit->branches, row)[i];
            if (item >= 3 * count) {
                *end++ = item - 3 * count;
            } else if (item >= 2 * count) {
                Var var = item - 2 * count;
                bit_put(solution, var, pass->values[item] < pass->values[lit_of(var, false)]);
            } else {
                bit_put(solution, var_of(item), !is_negated(item));
            }
        }
    }
}

void pass_solve(Pass *pass, const Query *query, Answer *answer, Control *control) {
    uint32_t count = pass->circuit->component->variable_count;
    if (!pass_up(pass, query, control)) {
        answer->status = UNKNOWN;
        answer->bound = query_floor(query, count);
        return;
    }
    answer->cost = answer->bound = pass->values[3 * count + pass->circuit->node_count - 1];
    answer->status = answer->cost == NO_COST ? INFEASIBLE : OPTIMAL;
    if (answer->status == OPTIMAL) trace(pass, answer->values);
}

static inline void lower_outside(Pass *pass, uint32_t row, Cost outside) {
    Cost value = branch_value(pass, row);
    const uint32_t *items = row_of(pass->circuit->branches, row);
    for (uint32_t i = 0; value != NO_COST && i < row_length(pass->circuit->branches, row); i++)
        pass->outside[items[i]] =
            lesser(pass->outside[items[i]], outside + (value - pass->values[items[i]]));
}

void pass_price(Pass *pass, const Query *query, Cost *by_literal, Control *control) {
    const Circuit *circuit = pass->circuit;
    uint32_t count = circuit->component->variable_count, items = 3 * count + circuit->node_count;
    if (!pass_up(pass, query, control)) return;
    for (uint32_t item = 0; item < items; item++) pass->outside[item] = NO_COST;
    if (circuit->node_count) pass->outside[items - 1] = 0;
    for (uint32_t node = circuit->node_count; node--;) {
        Cost outside = pass->outside[3 * count + node];
        if (outside == NO_COST) continue;
        if (!charge_node(circuit, node, control)) return;
        lower_outside(pass, 2 * node, outside);
        lower_outside(pass, 2 * node + 1, outside);
    }
    for (Lit lit = 0; lit < 2 * count; lit++) {
        Cost outside = lesser(pass->outside[lit], pass->outside[2 * count + var_of(lit)]);
        bool possible = outside != NO_COST && pass->values[lit] != NO_COST;
        by_literal[lit] = possible ? outside + pass->values[lit] : NO_COST;
    }
}
