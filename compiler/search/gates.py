"""Reads a component as a network of gates, each of which may break at a cost, if it is one.

The clauses of such a gate all hold its cost variable, and without it say that one wire is an AND or
an XOR of others, with any of them negated.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mincc.compiler.component import Component
from mincc.runtime.formula import Clause


class Gate(NamedTuple):
    """Unless `broken` is true, the literal `output` is the AND, or the XOR, of `inputs`."""

    broken: int
    output: int
    inputs: tuple[int, ...]
    is_parity: bool

    @property
    def wires(self) -> list[int]:
        return [abs(literal) for literal in (self.output, *self.inputs)]

    def driving(self, wire: int) -> "Gate":
        """An XOR can be solved for any of its wires."""
        if wire == abs(self.output):
            return self
        (output,) = (literal for literal in self.inputs if abs(literal) == wire)
        inputs = tuple(self.output if item == output else item for item in self.inputs)
        return self._replace(output=output, inputs=inputs)


class Netlist(NamedTuple):
    sources: list[int]
    gates: list[Gate]
    """Each comes after the gates that drive its inputs."""


def netlist_of(component: Component, usually_fixed: set[int]) -> Netlist | None:
    groups = defaultdict(list)
    for clause in component.clauses:
        guards = [literal for literal in clause if component.costs[abs(literal) - 1]]
        if len(guards) != 1 or guards[0] < 0:
            return None
        groups[guards[0]].append(tuple(literal for literal in clause if literal != guards[0]))
    gates = []
    for broken, clauses in groups.items():
        gate = _parity(broken, clauses) or _conjunction(broken, clauses)
        if gate is None:
            return None
        gates.append(gate)
    wires = sorted({wire for gate in gates for wire in gate.wires})
    if not gates or len(wires) + len(gates) != component.size:
        return None
    # Which way an XOR or an inverter points is a guess; numbering tends to follow the signals.
    for order in (wires, wires[::-1]):
        if netlist := _oriented(gates, sorted(order, key=lambda wire: wire not in usually_fixed)):
            return netlist
    return None


def _parity(broken: int, clauses: Sequence[Clause]) -> Gate | None:
    wires = sorted(map(abs, clauses[0]))
    signs = {sum(literal < 0 for literal in clause) % 2 for clause in clauses}
    if (
        len(wires) < 2
        or len(signs) > 1
        or len(set(map(frozenset, clauses))) != 2 ** (len(wires) - 1)
        or any(sorted(map(abs, clause)) != wires for clause in clauses)
    ):
        return None
    return Gate(broken, wires[-1] if signs == {1} else -wires[-1], tuple(wires[:-1]), True)


def _conjunction(broken: int, clauses: Sequence[Clause]) -> Gate | None:
    *short, longest = sorted(clauses, key=len)
    if len(longest) < 3 or len(short) < 2:
        return None
    for output in {-literal for literal in short[0]}.intersection(longest):
        inputs = tuple(-literal for literal in longest if literal != output)
        if set(map(frozenset, short)) == {frozenset((-output, literal)) for literal in inputs}:
            return Gate(broken, output, inputs, False)
    return None


def _oriented(gates: Sequence[Gate], candidates: Iterable[int]) -> Netlist | None:
    """Takes the next candidate as a source whenever no gate has all its inputs."""
    driven = {abs(gate.output) for gate in gates if not gate.is_parity}
    waiting = {gate.broken: set(gate.wires) for gate in gates}
    touching = defaultdict(list)
    for gate in gates:
        for wire in gate.wires:
            touching[wire].append(gate)
    netlist = Netlist([], [])
    known = set()
    for source in candidates:
        if source in known or source in driven:
            continue
        netlist.sources.append(source)
        known.add(source)
        fresh = [source]
        for wire in fresh:
            for gate in touching[wire]:
                unknown = waiting[gate.broken]
                unknown.discard(wire)
                if len(unknown) != 1:
                    continue
                (last,) = unknown
                fits = last not in driven if gate.is_parity else last == abs(gate.output)
                if fits and last not in known:
                    netlist.gates.append(gate.driving(last))
                    known.add(last)
                    fresh.append(last)
    return netlist if len(netlist.gates) == len(gates) else None
