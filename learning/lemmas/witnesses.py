"""The solutions met so far. One of them settles most questions of a reduction with no search."""

from bisect import insort
from collections.abc import Iterable
from copy import copy

from mincc.learning.lemmas.paths import Solution

MAX_CELLS = 50_000_000
"""Solutions times variables. Past this, new solutions are not kept."""


class Witnesses:
    """Sets of solutions are the bits of an integer."""

    def __init__(self, size: int) -> None:
        self.solutions: list[Solution] = []
        self._known: set[Solution] = set()
        self._where_true = [0] * (size + 1)
        self._by_cost: dict[int, int] = {}
        self._costs: list[int] = []

    def copy(self) -> "Witnesses":
        twin = Witnesses(0)
        vars(twin).update({name: copy(value) for name, value in vars(self).items()})
        return twin

    def add(self, solution: Solution) -> None:
        if solution in self._known or len(self.solutions) * len(self._where_true) > MAX_CELLS:
            return
        bit = 1 << len(self.solutions)
        self.solutions.append(solution)
        self._known.add(solution)
        for variable in solution.true:
            self._where_true[variable] |= bit
        if solution.cost not in self._by_cost:
            insort(self._costs, solution.cost)
        self._by_cost[solution.cost] = self._by_cost.get(solution.cost, 0) | bit

    def agreeing(self, fixing: Iterable[int]) -> int:
        left = (1 << len(self.solutions)) - 1
        for literal in fixing:
            left &= self._where_true[literal] if literal > 0 else ~self._where_true[-literal]
        return left

    def cheapest(self, fixing: Iterable[int]) -> Solution | None:
        left = self.agreeing(fixing)
        for cost in self._costs if left else ():
            if found := left & self._by_cost[cost]:
                return self.solutions[found.bit_length() - 1]
        return None
