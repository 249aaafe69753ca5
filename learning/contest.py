"""Weighs ways to solve one component against each other, by their steps on fresh instances."""

from collections.abc import Sequence
from typing import NamedTuple

from mincc.compiler.budget import Budget
from mincc.compiler.component import Fixing
from mincc.compiler.decompose.split import Layout
from mincc.compiler.plan.plan import Plan
from mincc.compiler.plan.trial import Trial
from mincc.learning.decomposition import undecomposed

SOLVE_STEPS = 2000
"""The charge for Python's part in one trial solve."""
LEAST_LIMIT = 200_000


class Entrant(NamedTuple):
    """What a component has become, and a plan for each of its sub-components."""

    layout: Layout
    plans: tuple[Plan, ...]

    @classmethod
    def of(cls, plan: Plan) -> "Entrant":
        return cls(undecomposed(plan.component), (plan,))

    @property
    def step_bound(self) -> int | None:
        bounds = [plan.step_bound for plan in self.plans]
        return None if None in bounds else sum(filter(None, bounds))


class Contest:
    """Every solve has the same step limit, so that the totals can be compared."""

    def __init__(self, samples: Sequence[Fixing], budget: Budget) -> None:
        self.samples = samples
        self.budget = budget
        self.limit = max(budget.left // (len(samples) + 1), LEAST_LIMIT)

    def steps(self, entrant: Entrant, at_most: int | None = None) -> int:
        """The total over the samples. Past `at_most` the count ends."""
        residuals = map(entrant.layout.reduction.residual, self.samples)
        feasible = [fixing for fixing in residuals if fixing is not None]
        total = 0
        for plan in entrant.plans:
            trial = Trial(plan)
            for fixing in filter(None, plan.component.fixings(feasible)):
                steps = trial.steps(fixing, self.limit)
                self.budget.spend(steps + SOLVE_STEPS)
                total += min(steps, self.limit)
                if at_most is not None and total > at_most:
                    return total
        return total

    def mean_steps(self, entrant: Entrant) -> int:
        return self.steps(entrant) // len(self.samples)

    def winner(self, entrants: Sequence[Entrant]) -> Entrant:
        """The first of those with the fewest steps."""
        best, fewest = entrants[0], self.steps(entrants[0]) if len(entrants) > 1 else 0
        for entrant in entrants[1:]:
            if (steps := self.steps(entrant, fewest)) < fewest:
                best, fewest = entrant, steps
        return best
