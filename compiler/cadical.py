"""CaDiCaL as the compiler's oracle, with its work charged to a budget."""

from collections.abc import Iterable, Sequence
from typing import Self

import pysolvers
from pysat.solvers import Cadical195

from mincc.compiler.budget import Budget
from mincc.runtime.formula import Clause

CONFLICT_STEPS = 2000
PROPAGATION_STEPS = 8
CALL_STEPS = 1500
TRANSFER_STEPS = 6
"""For each literal that passes between Python and the solver."""
MAX_CONFLICTS = 30_000
"""For one call, which Ctrl-C has to wait for."""


class SatOracle:
    def __init__(self, clauses: Iterable[Clause], budget: Budget) -> None:
        self._solver = Cadical195()
        self._solver.configure({"lucky": 0})  # or else it ignores the preferred values
        self._budget = budget
        self._charged = 0
        for clause in clauses:
            self.add(clause)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._solver.delete()

    def add(self, clause: Clause) -> None:
        self._budget.spend(5 * TRANSFER_STEPS * len(clause))
        self._solver.add_clause(clause)

    def prefer(self, literals: Sequence[int]) -> None:
        self._budget.spend(TRANSFER_STEPS * len(literals))
        self._solver.set_phases(literals)

    def satisfiable(self, assumptions: Sequence[int] = ()) -> bool | None:
        """None if the budget, or the allowance for one call, runs out first."""
        if not self._budget.left:
            return None
        self._solver.conf_budget(min(self._budget.left // CONFLICT_STEPS + 1, MAX_CONFLICTS))
        # The wrapper's solve_limited takes over SIGINT, and Ctrl-C then leaves the solver unusable.
        code = pysolvers.cadical195_solve_lim(self._solver.cadical, assumptions, 0)
        answer = self._solver.status = bool(code > 0) if code else None
        work = self._solver.accum_stats()
        total = CONFLICT_STEPS * work["conflicts"] + PROPAGATION_STEPS * work["propagations"]
        self._budget.spend(CALL_STEPS + total - self._charged)
        self._charged = total
        return answer

    def solution(self) -> list[int]:
        literals: list[int] = self._solver.get_model()
        self._budget.spend(TRANSFER_STEPS * len(literals))
        return literals
