"""Clauses for a table: a small one is spelled out, and any other follows its decision diagram.

A helper for each node and arc of the reduced diagram says that the values lead there. With a clause
that asks each value for an arc, unit propagation is complete (Abío, Gange and others).
"""

from collections import defaultdict

from mincc.runtime.constraints import Clause, Table
from mincc.runtime.costs import Cost
from mincc.runtime.lowering.definitions import Definitions

MAX_SPELLED_OUT_ROWS = 16

Arcs = tuple[tuple[int, int], ...]
"""Of one node: each value that leads on, and the node of the next layer that it leads to."""


def lower_table(table: Table, definitions: Definitions) -> dict[int, Cost]:
    """Gives the costs of the helpers that stand for its rows."""
    small = len(table.columns) <= 2 or table.row_count <= MAX_SPELLED_OUT_ROWS
    if not table.row_count:
        definitions.add([(-table.holds,) if table.holds else ()], table.rule)
    elif small and not table.holds and not any(table.costs):
        definitions.add(_spelled_out(table), table.rule)
    else:
        return _by_diagram(table, definitions)
    return {}


def _spelled_out(table: Table) -> list[Clause]:
    """Each start of a row implies one of the values that continue it."""
    continuations: defaultdict[Clause, dict[int, None]] = defaultdict(dict)
    for row in table.rows():
        literals = [column[cell] for column, cell in zip(table.columns, row, strict=True)]
        for place, literal in enumerate(literals):
            continuations[tuple(literals[:place])][literal] = None
    return [
        (*(-literal for literal in start), *allowed)
        for start, allowed in continuations.items()
        if len(allowed) < len(table.columns[len(start)])
    ]


def _layers(table: Table, ends: dict[Cost, int]) -> list[list[Arcs]]:
    costs = table.costs or [0] * table.row_count
    nodes = dict(zip(table.rows(), map(ends.__getitem__, costs), strict=True))
    layers = []
    for _ in table.columns:
        arcs = defaultdict(list)
        for start, node in nodes.items():
            arcs[start[:-1]].append((start[-1], node))
        numbers: dict[Arcs, int] = {}
        nodes = {
            start: numbers.setdefault(tuple(sorted(own)), len(numbers))
            for start, own in arcs.items()
        }
        layers.append(list(numbers))
    return layers[::-1]


def _by_diagram(table: Table, definitions: Definitions) -> dict[int, Cost]:
    ends = {cost: place for place, cost in enumerate(dict.fromkeys(table.costs or [0]))}
    reached: dict[int, Clause] = {0: ()}
    demands: list[Clause] = []
    for column, layer in zip(table.columns, _layers(table, ends), strict=True):
        entering = defaultdict(list)
        supports: dict[int, list[int]] = {literal: [] for literal in column}
        for node, arcs in enumerate(layer):
            values = defaultdict(list)
            for cell, target in arcs:
                values[target].append(column[cell])
            leaving = []
            for target, literals in values.items():
                arc = definitions.conjunction((*reached[node], definitions.disjunction(literals)))
                leaving.append(arc)
                entering[target].append(arc)
                for literal in literals:
                    supports[literal].append(arc)
            demands.append((*(-literal for literal in reached[node]), *leaving))
        demands += [(-literal, *arcs) for literal, arcs in supports.items()]
        reached = {node: (definitions.disjunction(arcs),) for node, arcs in entering.items()}
    if table.holds:
        taken = definitions.disjunction(literal for (literal,) in reached.values())
        definitions.add([(-table.holds, taken), (table.holds, -taken)])
    else:
        definitions.add(demands, table.rule)
    return {definitions.new_conjunction(reached[end]): cost for cost, end in ends.items() if cost}
