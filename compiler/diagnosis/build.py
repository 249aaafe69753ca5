"""Turns a netlist into the tables of kernel/diagnosis/netlist.h.

A gate need never break if all its paths to the observed signals lead through one that costs no more
(Siddiqi and Huang). The rest are the candidate gates; the logic between them is merged into as few
two-input nodes as local rewriting finds. That holds only while no other wire is fixed, which the
kernel checks for each instance.
"""

from collections import Counter
from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from mincc.compiler.component import Component, Fixing
from mincc.compiler.diagnosis.gates import Gate, gates_of
from mincc.compiler.diagnosis.netlist import Netlist, netlist_of
from mincc.compiler.diagnosis.nodes import Nodes
from mincc.runtime.tables import Tables, int32s


class NetlistTables(NamedTuple):
    component: Component
    """With its variables in the order that the tables need."""
    tables: Tables
    candidates: int


def netlist_tables(component: Component, fixings: Sequence[Fixing]) -> NetlistTables | None:
    gates = gates_of(component)
    if gates is None:
        return None
    fixed = [set(map(abs, fixing)) for fixing in fixings]
    counts = Counter(wire for wires in fixed for wire in wires)
    netlist = netlist_of(gates, {wire for wire in counts if 2 * counts[wire] > len(fixed)})
    if netlist is None:
        return None
    feeding = {wire for gate in netlist.gates for wire in gate.wires[1:]}
    seen = set().union(*(wires for wires in fixed if wires.issuperset(netlist.sources)))
    sinks = [gate for gate in netlist.gates if abs(gate.output) not in feeding]
    if not all(gate.broken for gate in sinks):
        return None
    tapped = feeding & seen
    taps = [gate for gate in netlist.gates if gate.broken and abs(gate.output) in tapped]
    observed = [*sinks, *reversed(taps)]
    candidates = list(dict.fromkeys([*observed, *_undominated(component, netlist, observed)]))

    nodes = Nodes(len(netlist.sources))
    literal_of = _wire_up(netlist, set(candidates), nodes)
    outputs = [abs(gate.output) for gate in (*observed, *netlist.gates)]
    wires = list(dict.fromkeys([*netlist.sources, *outputs]))
    guards = dict.fromkeys(gate.broken for gate in (*candidates, *netlist.gates) if gate.broken)
    if len(wires) + len(guards) != component.size:
        return None
    tables, renumber = nodes.tables([literal_of[gate.output] for gate in candidates])
    return NetlistTables(
        component.reordered([*wires, *guards]),
        {
            **tables,
            "wires": int32s(renumber(literal_of[wire]) for wire in wires),
            "probes": len(observed),
            "sinks": len(sinks),
        },
        len(candidates),
    )


def _undominated(component: Component, netlist: Netlist, observed: Sequence[Gate]) -> list[Gate]:
    """Walks back from the observed signals, finding each gate's nearest dominator on the way."""
    gates = netlist.gates
    end = len(gates)
    place = {abs(gate.output): index for index, gate in enumerate(gates)}
    dominator = {place[abs(gate.output)]: end for gate in observed}
    cheapest = {end: inf}
    found = []
    for index in reversed(range(end)):
        broken = gates[index].broken
        cost = component.costs[broken - 1] if broken else inf
        if cost < cheapest[dominator[index]]:
            found.append(gates[index])
        cheapest[index] = min(cost, cheapest[dominator[index]])
        for driver in (place[wire] for wire in gates[index].wires[1:] if wire in place):
            one, other = index, dominator.get(driver, index)
            while one != other:
                one, other = dominator[min(one, other)], max(one, other)
            dominator[driver] = one
    return found


def _wire_up(netlist: Netlist, candidates: set[Gate], nodes: Nodes) -> dict[int, int]:
    """The literal of a node that each literal of a wire equals."""
    literal_of: dict[int, int] = {}
    for node, wire in enumerate(netlist.sources):
        literal_of |= {wire: 2 * node, -wire: 2 * node + 1}
    for gate in netlist.gates:
        literal = nodes.combine([literal_of[item] for item in gate.inputs], gate.is_parity)
        if gate in candidates:
            literal = nodes.breakable(literal)
        literal_of |= {gate.output: literal, -gate.output: literal ^ 1}
    return literal_of
