"""CaDiCaL for one question: it answers yes or no, or raises at the question's limit.

Each question loads a prover of its own, so threads share nothing and no answer depends on the
questions before it.
"""

from collections.abc import Iterable, Sequence
from itertools import islice

from mincc.compiler.budget import Budget
from mincc.compiler.cadical import SatOracle
from mincc.questions.deadline import Deadline
from mincc.runtime.errors import BudgetError
from mincc.runtime.formula import Clause

SLICE_STEPS = 2_000_000
"""The work between two looks at the clock."""
SLICE_CLAUSES = 4096
LOADING_STEPS = 100
ASSUMPTION_STEPS = 20
ENDLESS = 2**62


class Prover(SatOracle):
    """Raises TimeLimitError at the deadline, and BudgetError when a given budget is spent."""

    def __init__(
        self, clauses: Iterable[Clause], deadline: Deadline, budget: Budget | None = None
    ) -> None:
        self._deadline = deadline
        self._whole_budget = budget or Budget(ENDLESS)
        super().__init__((), self._whole_budget)
        unread = iter(clauses)
        while batch := list(islice(unread, SLICE_CLAUSES)):
            deadline.left()
            self._budget.spend(LOADING_STEPS * len(batch))
            self._solver.append_formula(batch)

    def allows(self, assumptions: Sequence[int] = ()) -> bool:
        """Whether some solution makes all the assumptions true."""
        while self._whole_budget.left:
            self._deadline.left()
            self._budget = self._whole_budget.share(at_most=SLICE_STEPS)
            answer = self.satisfiable(assumptions)
            self._budget.spend(ASSUMPTION_STEPS * len(assumptions))
            if answer is not None:
                self._solver.prev_assumps = assumptions  # PySAT reads the core from these
                return answer
        raise BudgetError("the budget ended before the question was decided")

    def core(self) -> set[int]:
        """After a refusal: assumptions that were enough for it."""
        return set(self._solver.get_core() or ())

    def minimal_conflict(self, assumptions: Sequence[int]) -> list[int]:
        """After `assumptions` were refused: some that conflict, and not with any one left out.

        The last ones go first, and with each all those that the refusal did not need.
        """
        core = self.core()
        untried = [item for item in assumptions if item in core]
        needed: list[int] = []
        while untried:
            last = untried.pop()
            if self.allows(untried + needed):
                needed.append(last)
            else:
                core = self.core()
                untried = [item for item in untried if item in core]
        return needed[::-1]
