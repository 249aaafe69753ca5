"""Rows for the linear relaxation that have exactly the solutions of the clauses.

Two-literal clauses are a graph, whose edges join literals that cannot both be false. A clique of k
literals demands k - 1 of them, which says far more about fractions than its edges do (Padberg).
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from mincc.compiler.lp.parameters import VIOLATION
from mincc.runtime.formula import Clause
from mincc.runtime.tables import kernel_literal, signed_literal


class Row(NamedTuple):
    literals: Clause
    least: int


def _members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def _clique_row(clique: Sequence[int]) -> Row:
    return Row(tuple(map(signed_literal, sorted(clique))), len(clique) - 1)


class ConflictGraph:
    """Vertices are the kernel's literals, and sets of them are the bits of an integer."""

    def __init__(self, pairs: Iterable[Clause]) -> None:
        self._neighbours: dict[int, int] = defaultdict(int)
        self.visits = 0
        for pair in pairs:
            first, second = map(kernel_literal, pair)
            self._neighbours[first] |= 1 << second
            self._neighbours[second] |= 1 << first

    def cover(self) -> list[Row]:
        """Maximal cliques that hold every edge, each grown where it holds most new ones."""
        uncovered = dict(self._neighbours)
        rows = []
        for seed in sorted(uncovered):
            while uncovered[seed]:
                clique = [seed]
                candidates, wanted = self._neighbours[seed], uncovered[seed]
                while candidates:
                    vertex = next(_members(candidates & wanted or candidates))
                    clique.append(vertex)
                    candidates &= self._neighbours[vertex]
                    wanted |= uncovered[vertex]
                others = ~sum(1 << vertex for vertex in clique)
                for vertex in clique:
                    uncovered[vertex] &= others
                self.visits += 4 * len(clique)
                rows.append(_clique_row(clique))
        return rows

    def violated(self, values: Sequence[float]) -> list[Row]:
        """Maximal cliques that these fractional values of the variables do not satisfy."""
        falsity = {
            vertex: values[vertex >> 1] if vertex & 1 else 1 - values[vertex >> 1]
            for vertex in self._neighbours
        }
        order = sorted(falsity, key=lambda vertex: (-falsity[vertex], vertex))
        support = [vertex for vertex in order if falsity[vertex] > VIOLATION]
        found = set()
        for seed in support:
            if falsity[seed] > 1 - VIOLATION:
                continue
            clique, candidates = [seed], self._neighbours[seed]
            for vertex in support:
                if not candidates:
                    break
                self.visits += 1
                if candidates >> vertex & 1:
                    clique.append(vertex)
                    candidates &= self._neighbours[vertex]
            if sum(falsity[vertex] for vertex in clique) > 1 + VIOLATION:
                while candidates:
                    clique.append(next(_members(candidates)))
                    candidates &= self._neighbours[clique[-1]]
                found.add(_clique_row(clique))
        return sorted(found)
