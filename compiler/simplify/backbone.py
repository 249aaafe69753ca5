"""Finds the literals that every solution shares, and those that are equal in every solution.

Solutions split the variables into groups that have agreed so far. Each member of a group is then
either proved equal to its leader, or parted from it by a new solution.
"""

from collections.abc import Sequence

from mincc.compiler.budget import Budget
from mincc.compiler.cadical import SatOracle
from mincc.compiler.component import numbering
from mincc.runtime.formula import Clause

REFINING_STEPS = 8
"""For each variable, to split the groups by one solution."""


class Backbone:
    """Of the oracle's first `size` variables. A `thorough` one raises rather than miss one."""

    def __init__(self, oracle: SatOracle, size: int, thorough: bool = True) -> None:
        import numpy as np

        self._oracle, self._random = oracle, np.random.default_rng(0)
        self._decide = oracle.allows if thorough else oracle.satisfiable
        if size:
            oracle.add((size, -size))  # or else its solutions would lack the last unused variables
        self.satisfiable = self._decide()
        # Place 0 is the constant true. A signature hashes where solutions differ from the first.
        self._first = np.array([0, *(oracle.solution()[:size] if self.satisfiable else ())])
        self._signatures = np.zeros(len(self._first), np.uint64)

    def literals(self) -> list[int]:
        found = []
        for literal in self._first[:0:-1].tolist():
            if not self._signatures[abs(literal)] and self._proves((literal,)):
                self._oracle.add((literal,))
                found.append(literal)
        return found[::-1]

    def equivalences(self) -> list[Clause]:
        """Two clauses for each. Call `literals` first."""
        signatures, literals, budget = self._signatures, self._first.tolist(), self._oracle.budget
        found: list[Clause] = []
        for place in range(2, len(literals)):
            while signatures[place] and budget.left:
                leader = int((signatures == signatures[place]).argmax())
                budget.spend(len(literals) // 16)
                clauses = (literals[leader], -literals[place]), (-literals[leader], literals[place])
                if leader != place and all(map(self._proves, clauses)):
                    self._oracle.add(*clauses)
                    found += clauses
                if signatures[leader] == signatures[place]:
                    break
        return found

    def _proves(self, clause: Clause) -> bool:
        import numpy as np

        first, random = self._first, self._random
        satisfiable = self._decide([-literal for literal in clause])
        if satisfiable:
            differs = np.array(self._oracle.solution()[: len(first) - 1]) != first[1:]
            self._signatures[1:][differs] ^= random.integers(2**63, dtype=np.uint64)
            self._oracle.budget.spend(REFINING_STEPS * len(first))
            chance = random.choice([0.05, 0.5, 0.95])
            flips = (random.random(len(first)) < chance) | (self._signatures == 0)
            self._oracle.prefer(np.where(flips, -first, first)[1:].tolist())
        return satisfiable is False


def forced_literals_and_equivalences(clauses: Sequence[Clause], budget: Budget) -> list[Clause]:
    """Implied clauses of one or two literals, or the empty one. The budget may leave some out."""
    variables = sorted({abs(literal) for clause in clauses for literal in clause})
    number = numbering(variables)
    with SatOracle((tuple(map(number.__getitem__, item)) for item in clauses), budget) as oracle:
        backbone = Backbone(oracle, len(variables), thorough=False)
        if backbone.satisfiable is False:
            return [()]
        implied = [*zip(backbone.literals()), *backbone.equivalences()]
    original = {place: variable for variable, place in number.items()}
    return [tuple(map(original.__getitem__, clause)) for clause in implied]
