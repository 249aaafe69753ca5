"""Orders gates from sources to sinks.

The clauses of an XOR or an inverter do not say which wire is its output. Any choice without a cycle
is sound; one whose sources the instances fix is useful.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from mincc.compiler.diagnosis.gates import Gate


class Netlist(NamedTuple):
    sources: list[int]
    gates: list[Gate]
    """Each comes after the gates that drive its inputs."""


def netlist_of(gates: Sequence[Gate], usually_fixed: set[int]) -> Netlist | None:
    touching = defaultdict(list)
    for gate in gates:
        for wire in gate.wires:
            touching[wire].append(gate)
    drivers = _plain_drivers(gates, touching)
    undriven = sorted(touching.keys() - drivers.keys())
    # Numbering tends to follow the signals, one way or the other.
    for order in (undriven, undriven[::-1]):
        candidates = sorted(order, key=lambda wire: wire not in usually_fixed)
        netlist = _followed(candidates, touching, drivers)
        if len(netlist.gates) == len(gates):
            return netlist
    return None


def _plain_drivers(gates: Sequence[Gate], touching: Mapping[int, list[Gate]]) -> dict[int, Gate]:
    """The gates whose output is clear: ANDs, an encoding's own XORs, which define their newest
    variable, and XORs whose other wires all have a driver."""
    drivers = {abs(gate.output): gate for gate in gates if not (gate.is_parity and gate.broken)}
    placed = set(drivers.values())
    fresh = list(drivers)
    for wire in fresh:
        for gate in touching[wire]:
            undriven = [] if gate in placed else [w for w in gate.wires if w not in drivers]
            if gate.is_parity and len(undriven) == 1:
                drivers[undriven[0]] = gate
                placed.add(gate)
                fresh += undriven
    return drivers


def _followed(
    candidates: Iterable[int], touching: Mapping[int, list[Gate]], drivers: Mapping[int, Gate]
) -> Netlist:
    """Takes the next candidate as a source whenever no gate has all its inputs."""
    waiting = {gate: set(gate.wires) for gates in touching.values() for gate in gates}
    netlist = Netlist([], [])
    known = set()
    for source in candidates:
        if source in known:
            continue
        netlist.sources.append(source)
        known.add(source)
        fresh = [source]
        for wire in fresh:
            for gate in touching[wire]:
                waiting[gate].discard(wire)
                if len(waiting[gate]) != 1:
                    continue
                (last,) = waiting[gate]
                fits = gate.is_parity or last == abs(gate.output)
                if fits and drivers.get(last, gate) == gate and last not in known:
                    netlist.gates.append(gate.driving(last))
                    known.add(last)
                    fresh.append(last)
    return netlist
