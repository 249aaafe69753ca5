"""A tree decomposition of a component, from a greedy elimination order."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush
from math import log2

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.runtime.formula import Clause
from mincc.runtime.routines import run_routine
from mincc.runtime.tables import int32s, rows, unpack_rows

LONGEST_CLIQUE = 40
"""A longer clause becomes a vertex of its own: it is satisfied or not, however long it is."""
WIDEST = 250
SURE_STEPS = 2_000_000


@dataclass(frozen=True)
class EliminationTree:
    """Vertex v - 1 is variable v, and long clauses follow. The root is one more vertex, the last.

    A vertex's separator parts its subtree from the rest of the graph.
    """

    variables: int
    order: Sequence[int]
    """Children before their parents, and the root last."""
    parents: Sequence[int]
    separators: Sequence[Sequence[int]]
    core: Sequence[int]
    """The vertices that were too entangled to order. They form the root's bag."""

    @property
    def root(self) -> int:
        return self.order[-1]

    @property
    def width(self) -> int:
        return max(len(self.core), *map(len, self.separators))

    def bag(self, vertex: int) -> Sequence[int]:
        return self.core if vertex == self.root else (vertex, *self.separators[vertex])

    @cached_property
    def children(self) -> list[list[int]]:
        children: list[list[int]] = [[] for _ in self.parents]
        for vertex in self.order[:-1]:
            children[self.parents[vertex]].append(vertex)
        return children

    @cached_property
    def sizes(self) -> list[int]:
        sizes = [1] * len(self.parents)
        for vertex in self.order[:-1]:
            sizes[self.parents[vertex]] += sizes[vertex]
        return sizes

    def rerooted(self, scores: Sequence[int]) -> "EliminationTree":
        """The same bags, with vertices of high score as near the top as they can be: a maximum
        cardinality search (Tarjan and Yannakakis). There must be no core."""
        neighbours = [set(separator) for separator in self.separators]
        for vertex, separator in enumerate(self.separators):
            for other in separator:
                neighbours[other].add(vertex)
        separators: list[list[int]] = [[] for _ in self.parents]
        waiting = sorted((0, -score, vertex) for vertex, score in enumerate(scores))
        visited = {self.root: None}
        while waiting:
            vertex = heappop(waiting)[2]
            if vertex not in visited:
                visited[vertex] = None
                for other in (item for item in neighbours[vertex] if item not in visited):
                    separators[other].append(vertex)
                    heappush(waiting, (-len(separators[other]), -scores[other], other))
        parents = [separator[-1] if separator else self.root for separator in separators]
        return EliminationTree(self.variables, list(visited)[::-1], parents, separators, ())

    def depth_first_variables(self) -> list[int]:
        """An order in which each subtree's variables stand together."""
        vertices, stack = list(self.core), [self.root]
        while stack:
            vertex = stack.pop()
            vertices.append(vertex)
            stack += sorted(self.children[vertex], key=self.sizes.__getitem__, reverse=True)
        return [vertex + 1 for vertex in vertices if vertex < self.variables]


def elimination_tree(
    variables: int,
    clauses: Sequence[Clause],
    budget: Budget,
    by_fill: bool = True,
    sizes: Sequence[int] = (),
) -> EliminationTree:
    """With `sizes`, each variable has so many values, and no clause becomes a vertex."""
    cliques: list[Sequence[int]] = []
    root = variables
    for clause in clauses:
        vertices = [abs(literal) - 1 for literal in clause]
        if len(vertices) <= LONGEST_CLIQUE or sizes:
            cliques.append(vertices)
        else:
            cliques += [(vertex, root) for vertex in vertices]
            root += 1
    weights = int32s([round(3 * log2(size)) + 1 for size in sizes] or [1] * root)
    found = run_routine(
        "eliminate_vertices",
        {
            "vertices": root,
            "cliques": rows(cliques),
            "by_fill": int(by_fill),
            "widest": WIDEST,
            "weights": weights,
        },
        step_limit=max(budget.left // 10, SURE_STEPS),
    )
    budget.spend(found.steps + PYTHON_STEPS * (sum(map(len, clauses)) + len(found.tables["items"])))
    order = found.tables["order"].tolist()
    places = [len(order)] * (root + 1)
    for place, vertex in enumerate(order):
        places[vertex] = place
    core = [vertex for vertex in range(root) if places[vertex] == len(order)]
    order.append(root)
    parents = [root] * (root + 1)
    separators: list[Sequence[int]] = [()] * (root + 1)
    for vertex, separator in zip(order, unpack_rows(found.tables), strict=False):
        parents[vertex] = order[min(map(places.__getitem__, separator), default=-1)]
        separators[vertex] = separator
    return EliminationTree(variables, order, parents, separators, core)
