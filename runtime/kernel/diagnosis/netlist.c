#include "netlist.h"

static bool read_gates(Network *network, Tables tables, Arena *arena) {
    uint32_t count = ANY_COUNT, sources = network->source_count;
    const uint32_t *parities = tables_indices(tables, "parities", 2, &count);
    if (!tables_require(tables, count <= MAX_VARIABLES, "parities")) return false;
    network->node_count = sources + count;
    const Lit *lefts = tables_indices(tables, "lefts", 2 * network->node_count, &count);
    const Lit *rights = tables_indices(tables, "rights", 2 * network->node_count, &count);
    Gate *gates = TAKE(arena, Gate, network->node_count);
    if (!gates) return false;
    for (uint32_t i = 0; i < count; i++) {
        gates[sources + i] = (Gate){lefts[i], rights[i], parities[i] ? ALL_LANES : 0};
        tables_require(tables, var_of(lefts[i]) < sources + i && var_of(rights[i]) < sources + i,
                       "lefts");
    }
    network->gates = gates;
    return tables_ok(tables);
}

const Network *network_open(const Component *component, Tables tables, Arena *arena) {
    Network *network = TAKE(arena, Network, 1);
    if (!network) return NULL;
    uint32_t variables = network->variable_count = component->variable_count;
    uint32_t sources = network->source_count =
        (uint32_t)tables_number(tables, "sources", 1, variables);
    if (!read_gates(network, tables, arena)) return NULL;
    network->live_count = (uint32_t)tables_number(tables, "live", sources, network->node_count);
    network->wire_count = network->suspect_count = ANY_COUNT;
    network->wires = tables_indices(tables, "wires", 2 * network->node_count, &network->wire_count);
    network->suspects =
        tables_indices(tables, "suspects", network->live_count, &network->suspect_count);
    network->probe_count = (uint32_t)tables_number(tables, "probes", 1, network->suspect_count);
    network->sink_count = (uint32_t)tables_number(tables, "sinks", 0, network->probe_count);
    bool fits = (uint64_t)network->wire_count + network->suspect_count <= variables &&
                sources + network->probe_count <= network->wire_count;
    if (!tables_require(tables, fits, "wires")) return NULL;

    network->costs = component->costs + network->wire_count;
    network->cheapest = NO_COST;
    network->first_suspect = network->live_count;
    for (uint32_t i = 0; i < network->suspect_count; i++) {
        uint32_t node = network->suspects[i];
        if (network->costs[i] < network->cheapest) network->cheapest = network->costs[i];
        network->uneven |= network->costs[i] != network->costs[0];
        if (node < network->first_suspect) network->first_suspect = node;
        fits &= i >= network->probe_count || var_of(network->wires[sources + i]) == node;
    }
    fits &= network->cheapest > 0 && network->first_suspect >= sources;
    return tables_require(tables, fits, "suspects") ? network : NULL;
}

void network_simulate(const Network *network, uint32_t from, uint32_t to, const Word *flips,
                      Word *values) {
    const Gate *gates = network->gates;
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

void network_trace_lanes(const Network *network, uint32_t to, const Word *values, Word *marks) {
    const Gate *gates = network->gates;
    for (size_t node = to, first = network->first_suspect; node-- > first;) {
        Gate gate = gates[node];
        hand_back(gate, marks[node], values[gate.left], values[gate.right], marks);
    }
}

void network_trace_lane(const Network *network, uint32_t to, const Word *values, uint32_t lane,
                        Word *marks) {
    const Gate *gates = network->gates;
    for (size_t node = to, first = network->first_suspect; node-- > first;) {
        Gate gate = gates[node];
        hand_back(gate, marks[node], -(values[gate.left] >> lane & 1),
                  -(values[gate.right] >> lane & 1), marks);
    }
}
