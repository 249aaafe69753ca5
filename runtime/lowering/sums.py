"""Clauses for a weighted sum, by whichever encoding suits its size.

A small cardinality constraint is spelled out with no helper. Otherwise a decision diagram, which
for equal weights is Sinz's sequential counter, propagates fully (Abío and others). Where that would
be too large, a network of adders takes over (Warners).
"""

from collections import defaultdict, deque
from collections.abc import Iterable
from itertools import accumulate, combinations
from math import comb

from mincc.runtime.constraints import Clause, Sum
from mincc.runtime.lowering.definitions import Definitions

MAX_SPELLED_OUT_LITERALS = 400
NODES_PER_BIT = 24
"""A diagram may have so many nodes for each adder that would replace it."""


class SumEncoder:
    """A sum shares its helpers with its negation, and with those that differ only in a premise."""

    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self._known: dict[tuple[frozenset[tuple[int, int]], int], int] = {}

    def clauses(self, total: Sum) -> list[Clause]:
        """Clauses that all hold exactly when the sum does."""
        if (plain := total.clauses()) is not None:
            return plain
        excuses = total.literals[: total.weights.count(total.least)]
        rest = Sum.of(list(total.terms())[len(excuses) :], total.least)
        if (plain := rest.clauses()) is not None:
            return [excuses + clause for clause in plain]
        size, length = len(rest.literals), len(rest.literals) - rest.least + 1
        if rest.weights[0] == 1 and (length == 1 or _spells_out(size, length)):
            return [excuses + clause for clause in combinations(rest.literals, length)]
        return [(*excuses, self._literal(rest))]

    def _literal(self, total: Sum) -> int:
        key = frozenset(total.terms()), total.least
        if key not in self._known:
            literal = _by_diagram(total, self._definitions) or _reaches(
                binary_sum(total.terms(), self._definitions), total.least, self._definitions
            )
            negation = total.negation()
            self._known |= {key: literal, (frozenset(negation.terms()), negation.least): -literal}
        return self._known[key]


def _spells_out(size: int, length: int) -> bool:
    most = MAX_SPELLED_OUT_LITERALS
    return size <= most and comb(size, length) * length <= most


def _by_diagram(total: Sum, definitions: Definitions) -> int | None:
    """A node says that the terms from some place on reach what is still needed."""
    room = NODES_PER_BIT * sum(weight.bit_count() for weight in total.weights)
    still_to_come = [*accumulate(reversed(total.weights), initial=0)][-2::-1]
    layers = [{total.least}]
    for weight, most in zip(total.weights, still_to_come, strict=True):
        needs = {need - gain for need in layers[-1] for gain in (0, weight)}
        layers.append({need for need in needs if 0 < need <= most})
        if (room := room - len(layers[-1])) < 0:
            return None
    below: dict[int, int] = {}
    for (weight, literal), layer in zip(list(total.terms())[::-1], layers[-2::-1], strict=True):
        nodes = {}
        for need in sorted(layer):
            without, with_it = below.get(need), below.get(need - weight)
            if need <= weight:
                nodes[need] = definitions.disjunction(filter(None, (literal, without)))
            elif with_it and without and with_it != without:
                nodes[need] = definitions.counter_cell(without, with_it, literal)
            elif with_it:
                nodes[need] = without or definitions.conjunction((literal, with_it))
        below = nodes
    return below[total.least]


def binary_sum(terms: Iterable[tuple[int, int]], definitions: Definitions) -> dict[int, int]:
    """The literal for each bit of the total that can be set. The weights are positive."""
    columns: defaultdict[int, deque[int]] = defaultdict(deque)
    for weight, literal in terms:
        for position in range(weight.bit_length()):
            columns[position].extend([literal] * (weight >> position & 1))
    definitions.expect_clauses(14 * sum(map(len, columns.values())))
    position = 0
    while position in columns:
        column = columns[position]
        position += 1
        while len(column) > 1:
            a, b = column.popleft(), column.popleft()
            if column:
                c = column.popleft()
                column.append(definitions.difference(definitions.difference(a, b), c))
                columns[position].append(definitions.majority(a, b, c))
            else:
                column.append(definitions.difference(a, b))
                columns[position].append(definitions.conjunction([a, b]))
    return {position: column[0] for position, column in columns.items() if column}


def _reaches(bits: dict[int, int], bound: int, definitions: Definitions) -> int:
    """Compare from the bound's lowest set bit upward. 0 stands for false."""
    lowest = (bound & -bound).bit_length() - 1
    reached = bits.get(lowest, 0)
    for position in range(lowest + 1, max(bits) + 1):
        both = bits.get(position, 0), reached
        if bound >> position & 1:
            reached = definitions.conjunction(both) if all(both) else 0
        elif any(both):
            reached = definitions.disjunction(filter(None, both))
    return reached
