"""At-most-one groups among plain clauses.

Two-literal clauses are a graph, whose edges join literals that cannot both be false. A clique of k
literals needs k - 1 of them, which says far more about fractions than its edges do (Padberg).
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from operator import and_, or_

from mincc.compiler.lp.parameters import LEAST_DEPTH
from mincc.runtime.constraints import Clause, Sum
from mincc.runtime.tables import kernel_literal, signed_literal


def _members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def _clique_row(clique: Sequence[int]) -> Sum:
    return Sum((1,) * len(clique), tuple(map(signed_literal, sorted(clique))), len(clique) - 1)


class ConflictGraph:
    """Vertices are the kernel's literals, and sets of them are the bits of an integer."""

    def __init__(self, groups: Iterable[Clause]) -> None:
        """At most one literal of each group is false."""
        self._neighbours: dict[int, int] = defaultdict(int)
        self._groups = []
        self.visits = 0
        for group in groups:
            vertices = list(map(kernel_literal, group))
            members = sum(1 << vertex for vertex in vertices)
            self._groups += [vertices] * (len(vertices) > 2)
            for vertex in vertices:
                self._neighbours[vertex] |= members ^ 1 << vertex

    def cover(self) -> list[Sum]:
        """Maximal cliques that hold every edge, each grown where it holds most new ones."""
        uncovered, cliques = dict(self._neighbours), list[Sum]()

        def grow(clique: list[int]) -> None:
            candidates = reduce(and_, map(self._neighbours.__getitem__, clique))
            wanted = reduce(or_, map(uncovered.__getitem__, clique))
            while candidates:
                vertex = next(_members(candidates & wanted or candidates))
                clique.append(vertex)
                candidates &= self._neighbours[vertex]
                wanted |= uncovered[vertex]
            others = ~sum(1 << vertex for vertex in clique)
            for vertex in clique:
                uncovered[vertex] &= others
            self.visits += 4 * len(clique)
            cliques.append(_clique_row(clique))

        for group in self._groups:
            grow(list(group))
        for seed in sorted(uncovered):
            while uncovered[seed]:
                grow([seed])
        return list(dict.fromkeys(cliques))

    def violated(self, values: Sequence[float]) -> list[Sum]:
        """Maximal cliques that these fractional values of the variables do not satisfy."""
        falsity = {
            vertex: values[vertex >> 1] if vertex & 1 else 1 - values[vertex >> 1]
            for vertex in self._neighbours
        }
        order = sorted(falsity, key=lambda vertex: (-falsity[vertex], vertex))
        support = [vertex for vertex in order if falsity[vertex] > LEAST_DEPTH]
        found = set()
        for seed in support:
            if falsity[seed] > 1 - LEAST_DEPTH:
                continue
            clique, candidates = [seed], self._neighbours[seed]
            for vertex in support:
                if not candidates:
                    break
                self.visits += 1
                if candidates >> vertex & 1:
                    clique.append(vertex)
                    candidates &= self._neighbours[vertex]
            if sum(falsity[vertex] for vertex in clique) > 1 + LEAST_DEPTH:
                while candidates:
                    clique.append(next(_members(candidates)))
                    candidates &= self._neighbours[clique[-1]]
                found.add(_clique_row(clique))
        return sorted(found)
