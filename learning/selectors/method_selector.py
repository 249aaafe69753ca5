"""The selector of Lagoudakis and Littman, one level up: it picks the method for a whole instance.

Every method solves the same training instances. A value function, linear in the features of an
instance's start, is fitted to each one's steps by least squares, and the least value wins.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mincc.compiler.budget import Budget
from mincc.compiler.lp.parameters import RELIABILITIES
from mincc.compiler.maxsat.lemmas import with_parameters
from mincc.compiler.plan.plan import Plan
from mincc.compiler.portfolio.build import FEATURE_COUNT, Method, Portfolio
from mincc.learning.portfolio.episodes import Training
from mincc.learning.portfolio.parameters import JUDGES, MOST_METHODS, RIDGE, WORTHWHILE

TRIES = 14
"""About how many methods are tried."""
WEIGHT_UNIT = 2**20


class Methods:
    """Varies the best method so far, one setting at a time, and keeps the steps of each try."""

    def __init__(self, portfolio: Portfolio, training: Training, budget: Budget) -> None:
        self._portfolio, self._training, self._budget = portfolio, training, budget
        first = Method(*portfolio.methods[0][:4])
        # The pool has seen the user's instances, so these are new ones.
        drawn = training.sampler.stream("methods", fresh=True)
        fixings = portfolio.plans[0].component.fixings(next(drawn) for _ in range(4 * JUDGES))
        episodes = training.solve(portfolio.using(first), fixings, budget.share(1 / TRIES))
        self._fixings, self._features = fixings[: len(episodes.steps)], episodes.features
        self._steps = {first: episodes.steps}

    @property
    def _best(self) -> Method:
        return min(self._steps, key=lambda method: int(self._steps[method].sum()))

    def candidates(self) -> Iterator[Portfolio]:
        """The best single method, and then a selector among those that complement it."""
        for method in self._variations():
            allowance = self._budget.share(at_most=2 * int(self._steps[self._best].sum()) + 1)
            if method not in self._steps and allowance.left:
                steps = self._training.solve(
                    self._portfolio.using(method), self._fixings, allowance
                )
                if len(steps.steps) == len(self._fixings) and allowance.left:
                    self._steps[method] = steps.steps
        yield self._portfolio.using(self._best)

    def selectors(self) -> Iterator[Portfolio]:
        chosen = [self._best]
        while len(chosen) < min(MOST_METHODS, len(self._steps)):
            others = (method for method in self._steps if method not in chosen)
            more = min(([*chosen, method] for method in others), key=self._total)
            if self._total(more) >= WORTHWHILE * self._total(chosen):
                break
            chosen = more
            weights = map(tuple, self._weights(chosen).T.tolist())
            yield self._portfolio.using(
                *(item._replace(weights=own) for item, own in zip(chosen, weights, strict=True))
            )

    def _weights(self, methods: list[Method]) -> NDArray[np.int64]:
        """Only differences between methods matter, so these are fitted, as shares of all their
        steps. An instance counts by what is at stake in it."""
        steps = np.array([self._steps[method] for method in methods], float).T + 1
        stakes = np.sqrt(steps.mean(axis=1) / steps.mean())[:, None]
        features, shares = self._features * stakes, steps / steps.sum(axis=1)[:, None] * stakes
        normal = features.T @ features + RIDGE * len(steps) * np.eye(FEATURE_COUNT)
        weights = np.linalg.solve(normal, features.T @ (shares - shares[:, :1]))
        rounded: NDArray[np.int64] = np.rint(WEIGHT_UNIT * weights).astype(np.int64)
        return rounded

    def _total(self, methods: list[Method]) -> int:
        chosen = (self._features @ self._weights(methods)).argmin(axis=1)
        return int(np.choose(chosen, [self._steps[method] for method in methods]).sum())

    def _variations(self) -> Iterator[Method]:
        if self._portfolio.prices:
            yield self._best._replace(hardens=1 - self._best.hardens)
            yield self._best._replace(reach=int(not self._best.reach), hardens=1)
        for hint_count in (0, 1, 8) if self._portfolio.pool.costs else ():
            if hint_count < 8 or self._portfolio.plans[0].engine != "search":
                yield self._best._replace(hint_count=hint_count)
        for changes in _changes(self._portfolio.plans[0]):
            plans = self._portfolio.plans
            if (varied := _varied(plans[self._best.plan], changes)) is not None:
                self._portfolio = replace(self._portfolio, plans=(*plans, varied))
                yield self._best._replace(plan=len(plans))


def _changes(plan: Plan) -> list[dict[str, int]]:
    if plan.engine != "search":
        distance = plan.stored()["aspiration"][0]
        aspirations = [{"aspiration": item} for item in (0, distance // 3, 2 * distance)]
        return [*aspirations, *({"reliability": item} for item in RELIABILITIES)]
    return [
        {"hasty_steps": 0, "lazy_steps": 0},
        {"core_steps": 1_000_000, "descent_steps": 250_000},
        {"core_steps": 0, "descent_steps": 1_000_000, "hasty_steps": 0},
        {"core_steps": 10_000_000, "descent_steps": 100_000},
        {"shrink_steps": 0},
        {"shrink_steps": 2_000},
        {"stratum_ratio": 0},
        {"hasty_steps": 100_000},
    ]


def _varied(plan: Plan, changes: dict[str, int]) -> Plan | None:
    """None if it has these settings already."""
    stored = plan.stored()
    if all(stored.get("tactics", stored)[name][0] == value for name, value in changes.items()):
        return None
    if plan.engine == "search":
        return with_parameters(plan, **changes)
    return replace(plan, tables={**plan.tables, **changes})
