"""The one way to try plans: by their steps on the same samples, with the same limit for each."""

from collections.abc import Sequence
from math import inf
from typing import Protocol, TypeVar

from mincc.compiler.budget import Budget
from mincc.compiler.component import Fixing
from mincc.compiler.plan.plan import Plan
from mincc.compiler.plan.trial import Trial

SOLVE_STEPS = 2000
"""The charge for Python's part in one trial solve."""
LEAST_LIMIT = 200_000


class Candidate(Protocol):
    """A way to solve a component: one plan, or a plan for each of its sub-components."""

    def trials(self, samples: Sequence[Fixing]) -> Sequence[tuple[Plan, Sequence[Fixing]]]:
        """Each plan with its part of each sample, in its own variables."""


Chosen = TypeVar("Chosen", bound=Candidate)


class Tuning:
    """The samples are in the formula's literals. By default they share the budget evenly."""

    def __init__(self, samples: Sequence[Fixing], budget: Budget, limit: int | None = None) -> None:
        self.samples = samples
        self.budget = budget
        self.limit = max(budget.left // (len(samples) + 1), LEAST_LIMIT) if limit is None else limit

    def steps(self, candidate: Candidate, at_most: float = inf) -> list[int]:
        """For each sample, up to the one with which the total reaches `at_most`."""
        trials = [(Trial(plan), fixings) for plan, fixings in candidate.trials(self.samples)]
        found, total = [], 0
        for place in range(len(self.samples)):
            if total >= at_most:
                break
            limit = int(min(self.limit, at_most - total))
            solves = [trial.steps(own[place], limit) for trial, own in trials if own[place]]
            self.budget.spend(sum(solves) + SOLVE_STEPS * len(solves))
            found.append(min(sum(solves), limit))
            total += found[-1]
        return found

    def mean(self, candidate: Candidate) -> int:
        return sum(self.steps(candidate)) // len(self.samples)

    def afford(self, candidate: Candidate, at_most: int) -> int:
        """Keeps only the first samples, on which the candidate takes `at_most`; gives its total."""
        steps = self.steps(candidate, at_most)
        self.samples = self.samples[: len(steps)]
        return sum(steps)

    def winner(self, candidates: Sequence[Chosen]) -> Chosen:
        """The first of those with the fewest steps."""
        best, fewest = candidates[0], inf
        for candidate in candidates if len(candidates) > 1 else ():
            if (steps := sum(self.steps(candidate, fewest))) < fewest:
                best, fewest = candidate, steps
        return best
