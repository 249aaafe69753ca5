"""CaDiCaL as an oracle. Its work is charged to a budget, and it heeds a deadline and Ctrl-C."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Self

import pysolvers
from pysat.solvers import Cadical195

from mincc.compiler.budget import Budget
from mincc.runtime.deadline import Deadline
from mincc.runtime.errors import BudgetError
from mincc.runtime.formula import Clause

CONFLICT_STEPS = 2000
PROPAGATION_STEPS = 8
CALL_STEPS = 1500
TRANSFER_STEPS = 6
"""For each literal that passes between Python and the solver."""
MAX_CONFLICTS = 30_000
"""For one question that may be left open."""
SLICE_CONFLICTS, SLICE_PROPAGATIONS, SLICE_CLAUSES = range(8, 1001), 100_000, 4096
"""The work between two looks at the clock. Meanwhile CaDiCaL holds the interpreter lock."""
VARIABLES_PER_PROPAGATION = 20
"""A first guess at how far a conflict reaches."""


class SatOracle:
    def __init__(
        self,
        clauses: Iterable[Clause],
        budget: Budget | None = None,
        deadline: Deadline | None = None,
    ) -> None:
        self.budget = budget or Budget()
        self._deadline = deadline or Deadline()
        self._solver = Cadical195()
        self._solver.configure({"lucky": 0})  # or else it ignores the preferred values
        self._charged = self._propagations = 0
        self._reach = 0
        """Propagations for each conflict, in the last slice that ran to its end."""
        unread = iter(clauses)
        while batch := list(islice(unread, SLICE_CLAUSES)):
            self._deadline.left()
            self.add(*batch)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._solver.delete()

    def add(self, *clauses: Clause) -> None:
        self.budget.spend(5 * TRANSFER_STEPS * sum(map(len, clauses)))
        self._solver.append_formula(clauses)

    def prefer(self, literals: Sequence[int]) -> None:
        self.budget.spend(TRANSFER_STEPS * len(literals))
        self._solver.set_phases(literals)

    def satisfiable(self, assumptions: Sequence[int] = ()) -> bool | None:
        """None if the budget, or the allowance for one question, runs out first."""
        answer, allowance = None, MAX_CONFLICTS
        while answer is None and allowance > 0 and self.budget.left:
            self._deadline.left()
            conflicts = self._slice()
            allowance -= conflicts
            self._solver.conf_budget(min(self.budget.left // CONFLICT_STEPS + 1, conflicts))
            # The wrapper's solve_limited takes over SIGINT, and Ctrl-C then breaks the solver.
            code = pysolvers.cadical195_solve_lim(self._solver.cadical, assumptions, 0)
            answer = self._solver.status = bool(code > 0) if code else None
            work = self._solver.accum_stats()
            total = CONFLICT_STEPS * work["conflicts"] + PROPAGATION_STEPS * work["propagations"]
            self.budget.spend(
                CALL_STEPS + TRANSFER_STEPS * len(assumptions) + total - self._charged
            )
            self._charged = total
            if answer is None:
                self._reach = (work["propagations"] - self._propagations) // conflicts + 1
            self._propagations = work["propagations"]
        self._solver.prev_assumps = assumptions  # PySAT reads the core from these
        return answer

    def _slice(self) -> int:
        """CaDiCaL stops only by conflicts, and in a large formula each takes long."""
        reach = self._reach or self._solver.nof_vars() // VARIABLES_PER_PROPAGATION + 1
        return max(SLICE_CONFLICTS[0], min(SLICE_PROPAGATIONS // reach, SLICE_CONFLICTS[-1]))

    def allows(self, assumptions: Sequence[int] = ()) -> bool:
        """As `satisfiable`, but it takes as long as it needs, or raises BudgetError."""
        while (answer := self.satisfiable(assumptions)) is None:
            if not self.budget.left:
                raise BudgetError("the budget ended before the question was decided")
        return answer

    def solution(self) -> list[int]:
        literals: list[int] = self._solver.get_model()
        self.budget.spend(TRANSFER_STEPS * len(literals))
        return literals

    def core(self) -> set[int]:
        """After a refusal: assumptions that were enough for it."""
        return set(self._solver.get_core() or ())

    def minimal_core(self, assumptions: Sequence[int], given: Sequence[int] = ()) -> list[int]:
        """After a refusal: assumptions that conflict with `given`, but not with one left out."""
        core = self.core()
        untried = [item for item in assumptions if item in core]
        needed: list[int] = []
        while untried:
            last = untried.pop()
            if self.allows([*given, *untried, *needed]):
                needed.append(last)
            else:
                core = self.core()
                untried = [item for item in untried if item in core]
        return needed[::-1]
