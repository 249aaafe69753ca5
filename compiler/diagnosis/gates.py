"""Reads the clauses of a component as gates that may break at a cost, if that is what they are.

The clauses of such a gate all hold its cost variable, and without it say that one wire is an AND or
an XOR of others, with any of them negated.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from mincc.compiler.component import Component
from mincc.runtime.formula import Clause


class Gate(NamedTuple):
    """Unless `broken` is true, the literal `output` is the AND, or the XOR, of `inputs`."""

    broken: int
    """The cost variable, or 0 for a gate that cannot break."""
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


def gates_of(component: Component) -> list[Gate] | None:
    """None unless every clause belongs to a gate."""
    groups = defaultdict(list)
    for clause in component.clauses:
        broken, *others = [item for item in clause if component.costs[abs(item) - 1]] or [0]
        if others or broken < 0 or clause == (broken,):
            return None
        groups[broken].append(tuple(literal for literal in clause if literal != broken))
    unguarded = groups.pop(0, [])
    gates = []
    for broken, clauses in groups.items():
        gate = _parity(broken, clauses) or _conjunction(broken, clauses)
        if gate is None:
            return None
        gates.append(gate)
    unbreakable = _unbreakable(unguarded) if gates else None
    return None if unbreakable is None else unbreakable + gates


def _unbreakable(clauses: Sequence[Clause]) -> list[Gate] | None:
    """Encodings make such gates for the inner parts of a formula."""
    pairs = {frozenset(clause) for clause in clauses if len(clause) == 2}
    by_wires = defaultdict(list)
    for clause in clauses:
        if len(clause) != 2:
            by_wires[frozenset(map(abs, clause))].append(clause)
    gates, explained = [], set()
    for group in by_wires.values():
        if gate := _parity(0, group):
            gates.append(gate)
            continue
        for clause in group:
            for output in clause:
                others = (item for item in clause if item != output)
                if len(clause) > 2 and all(frozenset((-output, -item)) in pairs for item in others):
                    inputs = tuple(-item for item in clause if item != output)
                    gates.append(Gate(0, output, inputs, False))
                    explained |= {frozenset((-output, item)) for item in inputs}
                    break
            else:
                return None
    return gates if explained == pairs else None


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
