#include "netlist.h"

static bool read_gates(Netlist *netlist, Tables tables, Arena *arena) {
    uint32_t count = ANY_COUNT, sources = netlist->source_count;
    const uint32_t *parities = tables_indices(tables, "parities", 2, &count);
    if (!tables_require(tables, count <= MAX_VARIABLES, "parities")) return false;
    netlist->node_count = sources + count;
    const Lit *lefts = tables_indices(tables, "lefts", 2 * netlist->node_count, &count);
    const Lit *rights = tables_indices(tables, "rights", 2 * netlist->node_count, &count);
    Gate *gates = TAKE(arena, Gate, netlist->node_count);
    if (!gates) return false;
    for (uint32_t i = 0; i < count; i++) {
        gates[sources + i] = (Gate){lefts[i], rights[i], parities[i] ? ALL_LANES : 0};
        tables_require(tables, var_of(lefts[i]) < sources + i && var_of(rights[i]) < sources + i,
                       "lefts");
    }
    netlist->gates = gates;
    return tables_ok(tables);
}

const Netlist *netlist_open(const Component *component, Tables tables, Arena *arena) {
    Netlist *netlist = TAKE(arena, Netlist, 1);
    if (!netlist) return NULL;
    uint32_t variables = netlist->variable_count = component->variable_count;
    uint32_t sources = netlist->source_count =
        (uint32_t)tables_number(tables, "sources", 1, variables);
    if (!read_gates(netlist, tables, arena)) return NULL;
    netlist->live_count = (uint32_t)tables_number(tables, "live", sources, netlist->node_count);
    netlist->wire_count = netlist->candidate_count = ANY_COUNT;
    netlist->wires = tables_indices(tables, "wires", 2 * netlist->node_count, &netlist->wire_count);
    netlist->candidates =
        tables_indices(tables, "suspects", netlist->live_count, &netlist->candidate_count);
    netlist->observed_count =
        (uint32_t)tables_number(tables, "probes", 1, netlist->candidate_count);
    netlist->sink_count = (uint32_t)tables_number(tables, "sinks", 0, netlist->observed_count);
    bool fits = (uint64_t)netlist->wire_count + netlist->candidate_count <= variables &&
                sources + netlist->observed_count <= netlist->wire_count;
    if (!tables_require(tables, fits, "wires")) return NULL;

    netlist->costs = component->costs + netlist->wire_count;
    netlist->cheapest = NO_COST;
    netlist->first_candidate = netlist->live_count;
    for (uint32_t i = 0; i < netlist->candidate_count; i++) {
        uint32_t node = netlist->candidates[i];
        if (netlist->costs[i] < netlist->cheapest) netlist->cheapest = netlist->costs[i];
        netlist->uneven |= netlist->costs[i] != netlist->costs[0];
        if (node < netlist->first_candidate) netlist->first_candidate = node;
        fits &= i >= netlist->observed_count || var_of(netlist->wires[sources + i]) == node;
    }
    fits &= netlist->cheapest > 0 && netlist->first_candidate >= sources;
    return tables_require(tables, fits, "suspects") ? netlist : NULL;
}

void netlist_simulate(const Netlist *netlist, uint32_t from, uint32_t to, const Word *flips,
                      Word *values) {
    const Gate *gates = netlist->gates;
    for (size_t node = from; node < to; node++) {
        Word left = values[gates[node].left], right = values[gates[node].right];
        Word value = (left & right) ^ ((left | right) & gates[node].parity) ^ flips[node];
        values[2 * node] = value;
        values[2 * node + 1] = ~value;
    }
}

/* A false input holds an AND alone, and the left one is preferred. */
static inline void hand_back(Gate gate, Word mark, Word left, Word right, Word *marks) {
    marks[var_of(gate.left)] |= mark & (~left | right | gate.parity);
    marks[var_of(gate.right)] |= mark & (left | gate.parity);
}

void netlist_trace_lanes(const Netlist *netlist, uint32_t to, const Word *values, Word *marks) {
    const Gate *gates = netlist->gates;
    for (size_t node = to, first = netlist->first_candidate; node-- > first;) {
        Gate gate = gates[node];
        hand_back(gate, marks[node], values[gate.left], values[gate.right], marks);
    }
}

void netlist_trace_lane(const Netlist *netlist, uint32_t to, const Word *values, uint32_t lane,
                        Word *marks) {
    const Gate *gates = netlist->gates;
    for (size_t node = to, first = netlist->first_candidate; node-- > first;) {
        Gate gate = gates[node];
        hand_back(gate, marks[node], -(values[gate.left] >> lane & 1),
                  -(values[gate.right] >> lane & 1), marks);
    }
}
