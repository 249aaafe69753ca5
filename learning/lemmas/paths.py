"""Solves with the enumerate engine, and reports the path that led to the solution."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from mincc.compiler.budget import Budget
from mincc.compiler.component import Component, Fixing
from mincc.compiler.enumerate.build import plan_of
from mincc.compiler.enumerate.partition import Partition
from mincc.compiler.plan.plan import Branching
from mincc.runtime.result import STATUSES, Status
from mincc.runtime.routines import run_routine
from mincc.runtime.solver import NO_COST
from mincc.runtime.tables import Tables, int32s, kernel_literal, pack, signed_literal

CALL_STEPS = 4000
OPENING_STEPS = 2
"""For each literal of the plan, which the kernel indexes at every call."""


class Solution(NamedTuple):
    cost: int
    true: frozenset[int]


class Branch(NamedTuple):
    literal: int
    opposite_steps: int
    """What the search spent on the other value; 0 if it did not try that."""


class Path(NamedTuple):
    solution: Solution | None
    branches: list[Branch]
    steps: int
    finished: bool

    def opposites(self, start: Fixing) -> Iterator[tuple[Fixing, int]]:
        """Each branch that was searched beside the path: its literals after `start`, its steps."""
        taken = start
        for literal, steps in self.branches:
            if steps:
                yield (*taken, -literal), steps
            taken = (*taken, literal)


class PathFinder:
    """All literals are in the variables of the component given. It pickles."""

    def __init__(self, component: Component, split: Partition, branching: Branching) -> None:
        plan = plan_of(component, split, branching)
        self._order = [*split.enumerated, *split.easy]
        self._numbers = {variable: new for new, variable in enumerate(self._order, 1)}
        self._tables = plan.kernel_tables()
        self._opening = CALL_STEPS + OPENING_STEPS * len(pack(self._tables)) // 4

    def solve(
        self,
        fixing: Fixing,
        budget: Budget,
        cheaper_than: int = NO_COST,
        *,
        any_solution: bool = False,
    ) -> Path:
        literals = (self._numbers[abs(item)] * (1 if item > 0 else -1) for item in fixing)
        question: Tables = {
            "plan": self._tables,
            "fixing": int32s(map(kernel_literal, literals)),
            "too_dear": cheaper_than,
            "any_solution": int(any_solution),
        }
        answer, steps, _, stopped = run_routine("enumerate_path", question, step_limit=budget.left)
        budget.spend(steps + self._opening)
        if STATUSES[answer["status"][0]] not in (Status.OPTIMAL, Status.FEASIBLE):
            return Path(None, [], steps, not stopped)
        values = int.from_bytes(answer["values"], "little")
        true = frozenset(item for place, item in enumerate(self._order) if values >> place & 1)
        branches = list(map(Branch, self._literals(answer["path"]), answer["opposite_steps"]))
        return Path(Solution(answer["cost"][0], true), branches, steps, not stopped)

    def _literals(self, path: Iterable[int]) -> list[int]:
        signed = map(signed_literal, path)
        return [self._order[abs(item) - 1] * (1 if item > 0 else -1) for item in signed]
