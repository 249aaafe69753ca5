/* A netlist of gates that may break, simulated for 64 sets of broken gates at once.
 *
 * A broken gate gives the opposite of its function. Each bit of a word is a lane: one set. */
#ifndef MINCC_NETLIST_H
#define MINCC_NETLIST_H

#include "../program/engine.h"

#define ALL_LANES (~(Word)0)

/* The AND of two earlier nodes' literals, or their XOR if `parity` is all ones. */
typedef struct {
    Lit left, right;
    Word parity;
} Gate;

/* The component's variables are the sources, the observed signals, the other wires, then a cost
 * variable for each candidate gate, and last those of gates that never need to break. The first
 * nodes are the sources. Observed signal i is the output of candidate gate i, and the first
 * `sink_count` of them feed no gate. */
typedef struct {
    uint32_t variable_count, source_count, observed_count, sink_count, wire_count, candidate_count;
    uint32_t node_count;
    uint32_t first_candidate, live_count; /* only the nodes between these matter to the search */
    const Gate *gates;                    /* by node */
    const Lit *wires;                     /* the literal of a node that each wire equals */
    const uint32_t *candidates;           /* nodes */
    const Cost *costs;                    /* of the candidate gates; positive */
    Cost cheapest;
    bool uneven; /* whether the costs differ */
} Netlist;

const Netlist *netlist_open(const Component *component, Tables tables, Arena *arena);

/* Sets `values`, by literal, for the nodes in a range. `flips` holds each node's broken lanes. */
void netlist_simulate(const Netlist *netlist, uint32_t from, uint32_t to, const Word *flips,
                      Word *values);

/* Path tracing: hands the bits of `marks`, by node and below `to`, back to inputs that suffice to
 * hold each gate's value. A marked node keeps its value unless a gate with the same mark breaks.
 * The first keeps the lanes apart; in the second every mark follows one lane. */
void netlist_trace_lanes(const Netlist *netlist, uint32_t to, const Word *values, Word *marks);
void netlist_trace_lane(const Netlist *netlist, uint32_t to, const Word *values, uint32_t lane,
                        Word *marks);

#endif
