"""Methods compete for one component. Each gets a budget in proportion to what it could save."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from math import inf
from typing import NamedTuple

from mincc.compiler.budget import Budget
from mincc.compiler.component import Component
from mincc.compiler.enumerate.blocks import enumerating_plan
from mincc.compiler.plan.engines import build
from mincc.compiler.plan.plan import Decomposed, Plan, Request
from mincc.compiler.plan.tuning import Tuning
from mincc.runtime.costs import steps_text

CANDIDATE_STEPS = 100_000
"""The charge for the Python around each candidate."""
TRIAL_SHARE = 0.06
"""Of the budget, what one candidate may spend on all the samples."""
MOST_TRIED, LEAST_TRIED = 100, 10
CUT_SHORT_FACTOR = 4
"""A sample that was cut short is taken to need this many times its limit."""
STAKE_SOLVES = 30_000
"""A challenger may take as long to prepare as so many solves of the best so far."""
NEGLIGIBLE_STEPS = 40
"""No search gets under way in fewer."""
LP_STEPS = 20
"""For each clause: the few pivots of the easiest instance take as many."""
HEAVY_BYTES = 120_000_000
"""A larger circuit is slow to load, and is kept only if nothing else comes near it."""
HEAVY_PENALTY = 100
UNBOUNDED_FACTOR, UNBOUNDED_STEPS = 1.5, 200
"""Steps of different engines compare only this closely, and within it a step bound wins."""
SHARES = {"circuit": 0.3, "maxsat": 0.75}
"""Of what is left. Other methods get half."""
NAMES = {"maxsat": "search", "lp": "branch and cut"}


class Candidate(NamedTuple):
    method: str
    plan: Plan
    steps: float
    """The mean on the samples."""
    finished: bool

    @property
    def weight(self) -> float:
        return _weight(self.steps, [self.plan])


def _weight(steps: float, plans: Sequence[Plan]) -> float:
    if any(plan.step_bound is None for plan in plans):
        return steps * UNBOUNDED_FACTOR + UNBOUNDED_STEPS
    heavy = any(plan.facts.get("bytes", 0) > HEAVY_BYTES for plan in plans)
    return steps * (HEAVY_PENALTY if heavy else 1)


class Contest:
    def __init__(self, request: Request) -> None:
        self._request = request
        self._samples = request.samples[:MOST_TRIED]
        self._affordable = max(int(request.budget.left * TRIAL_SHARE), CANDIDATE_STEPS)
        self._candidates: list[Candidate] = []
        self._notes: list[str] = []

    def ranked(self) -> list[Candidate]:
        return sorted(self._candidates, key=lambda item: item.weight)

    def _best(self) -> float:
        return min((item.weight for item in self._candidates), default=inf)

    def challenge(self, share: float) -> Budget:
        best = self._best()
        return self._request.budget.share(share, None if best == inf else int(STAKE_SOLVES * best))

    def hold(self, component: Component, methods: Sequence[str]) -> None:
        for method in methods:
            budget = self.challenge(0.85 if method == methods[-1] else SHARES.get(method, 0.5))
            if any(item.finished for item in self._candidates) and not budget.left:
                return
            if self._best() <= (NEGLIGIBLE_STEPS if method == "enumerate" else UNBOUNDED_STEPS):
                continue
            if method == "lp" and self._best() < LP_STEPS * len(component.clauses):
                continue
            budget.spend(CANDIDATE_STEPS)
            share = replace(self._request, budget=budget, patient=len(methods) == 1)
            builder = enumerating_plan if method == "enumerate" else partial(build, method)
            if plan := builder(component, share):
                self._candidates.append(Candidate(method, plan, *self._tried(plan, self._best())))
            elif method == "circuit":
                self._notes.append("no circuit within reach")

    def best_of(self, ways: Sequence[Decomposed]) -> int:
        """The place of the winner."""
        weights: list[float] = []
        for way in ways if len(ways) > 1 else ():
            weights.append(_weight(self._tried(way, min(weights, default=inf))[0], way.plans))
        return weights.index(min(weights)) if weights else 0

    def explained(self, plan: Plan, why: str = "") -> Plan:
        if not self._samples:
            return plan.because(f"{why}the first that suits, with no samples to compare on")
        work = ", ".join(
            f"{NAMES.get(item.method, item.method)} {'' if item.finished else 'about '}"
            f"{steps_text(round(item.steps))}"
            for item in self.ranked()
        )
        return plan.because(why + "; ".join([f"mean steps: {work}", *self._notes]))

    def _tried(self, way: Plan | Decomposed, best: float) -> tuple[float, bool]:
        """Stops once the plan has done more work than the best so far did on all the samples.

        No one sample may use up the allowance, so that candidates which are all slow are still
        compared."""
        samples = self._samples
        if not samples:
            return -UNBOUNDED_STEPS, True
        tuning = Tuning(samples, self._request.budget, self._affordable // LEAST_TRIED)
        steps = tuning.steps(way, min(best * len(samples) + 1, self._affordable))
        weighed = sum(steps) + (CUT_SHORT_FACTOR - 1) * tuning.limit * steps.count(tuning.limit)
        finished = len(steps) == len(samples) and sum(steps) == weighed <= best * len(steps)
        return weighed / len(steps), finished
