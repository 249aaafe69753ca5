"""A stored netlist gives only solutions, and among them a cheapest one for every observation.

The clauses are read as gates, each reading is proved, and the stored nodes are proved to compute
the same gates. A gate that is no candidate has to lie behind a candidate that costs no more.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from math import prod

from mincc.compiler.diagnosis.gates import Gate, gates_of
from mincc.learning.verify.checks import decided
from mincc.learning.verify.prover import Prover, negated
from mincc.learning.verify.subject import Subject
from mincc.runtime.constraints import Clause


def netlist_faults(subject: Subject) -> Iterator[str | None]:
    component, tables = subject.component, subject.tables["network"]
    sources, wires, candidates = tables["sources"][0], tables["wires"], tables["suspects"]
    guards = range(len(wires) + 1, len(wires) + len(candidates) + 1)
    gates = _in_order(gates_of(component) or (), sources)
    if sorted(abs(gate.output) for gate in gates) != list(range(sources + 1, len(wires) + 1)):
        yield "the clauses are no gates that lead from its sources to its wires"
    if any(component.costs[: len(wires)]) or component.constraints:
        yield "a wire has a cost, or the component is more than clauses"
    if list(wires[:sources]) != list(range(0, 2 * sources, 2)):
        yield "a source is not its own wire"
    if len(set(candidates)) < len(candidates):
        yield "a candidate gate comes twice"
    claims = list(component.clauses)
    for gate in gates:
        excuse = (gate.broken,) if gate.broken else ()
        for clause in _clauses(gate.output, gate.inputs, gate.is_parity):
            if not (yield from decided(subject.prover.follows, (*clause, *excuse))):
                yield f"{subject.wording.name(gate.output)} is misread as a gate"
        if gate.broken in guards:
            flipped = _clauses(-gate.output, gate.inputs, gate.is_parity)
            claims += [(*clause, -gate.broken) for clause in flipped]
    simulation = _simulation(subject, guards)
    for place, clause in enumerate(claims):
        if not (yield from decided(simulation.follows, clause)):
            yield f"its simulation breaks {subject.wording(clause)}"
        if not place % 256:
            yield None
    yield from _dominance_faults(subject, gates, guards)
    yield from _order_faults(subject)


def _clauses(output: int, inputs: Sequence[int], is_parity: bool) -> list[Clause]:
    if not is_parity:
        return [(output, *negated(inputs)), *((-output, item) for item in inputs)]
    return [
        (-prod(signs) * output, *map(int.__mul__, signs, inputs))
        for signs in product((1, -1), repeat=len(inputs))
    ]


def _in_order(gates: Sequence[Gate], sources: int) -> list[Gate]:
    """Each gate drives the last of its wires to become known. Empty unless all of them do."""
    touching, unknown = defaultdict(list), {gate: set(gate.wires) for gate in gates}
    for gate in gates:
        for wire in gate.wires:
            touching[wire].append(gate)
    known, ordered = list(range(1, sources + 1)), []
    for wire in known:
        for gate in touching.pop(wire, ()):
            unknown[gate].discard(wire)
            if len(unknown[gate]) == 1 and (gate.is_parity or abs(gate.output) in unknown[gate]):
                known.append(unknown[gate].pop())
                ordered.append(gate.driving(known[-1]))
    return ordered if len(ordered) == len(gates) else []


def _simulation(subject: Subject, guards: range) -> Prover:
    """Variables for the nodes follow the component's, and then one for each node's function."""
    size, tables = subject.component.size, subject.tables["network"]
    sources = tables["sources"][0]
    count = sources + len(tables["lefts"])

    def literal(item: int) -> int:
        return (size + 1 + (item >> 1)) * (-1 if item & 1 else 1)

    clauses: list[Clause] = [(-guard,) for guard in range(guards.stop, size + 1)]
    guard_of = dict(zip(tables["suspects"], guards, strict=True))
    nodes = zip(tables["lefts"], tables["rights"], tables["parities"], strict=True)
    for node, (left, right, is_parity) in enumerate(nodes, sources):
        function = value = literal(2 * node)
        if node in guard_of:
            function += count
            clauses += _clauses(value, (function, guard_of[node]), True)
        clauses += _clauses(function, (literal(left), literal(right)), is_parity)
    for wire, item in enumerate(tables["wires"], 1):
        clauses += _clauses(wire, (literal(item),), False)
    return Prover(size + 2 * count, clauses)


def _dominance_faults(subject: Subject, gates: Sequence[Gate], guards: range) -> Iterator[str]:
    """For each wire, the candidates on all its paths to the observed signals are a bit set."""
    costs, tables = subject.component.costs, subject.tables["network"]
    first = tables["sources"][0] + 1
    passed = dict.fromkeys(range(first, first + tables["probes"][0]), 0)
    no_dearer = {
        cost: sum(1 << place for place, guard in enumerate(guards) if costs[guard - 1] <= cost)
        for cost in set(costs)
    }
    for gate in (gate for gate in reversed(gates) if abs(gate.output) in passed):
        own = passed[abs(gate.output)]
        if gate.broken in guards:
            own |= 1 << guards.index(gate.broken)
        if gate.broken and not own & no_dearer[costs[gate.broken - 1]]:
            yield f"it never tries {subject.wording.name(gate.broken)}"
        for wire in gate.wires[1:]:
            passed[wire] = passed.get(wire, own) & own


def _order_faults(subject: Subject) -> Iterator[str]:
    """The kernel mends the observed signals from the last to the first, and sinks in passing."""
    tables = subject.tables["network"]
    sources, sinks, live = tables["sources"][0], tables["sinks"][0], tables["live"][0]
    place = {node: at for at, node in enumerate(tables["suspects"][: tables["probes"][0]])}
    earliest = [len(place)] * sources
    for node, inputs in zip(
        range(sources, live), zip(tables["lefts"], tables["rights"], strict=True), strict=False
    ):
        feeding = min(earliest[item >> 1] for item in inputs)
        if node in place and feeding < max(place[node], sinks):
            yield "an observed signal feeds one that is mended before it"
        earliest.append(min(feeding, place.get(node, feeding)))
