"""Perceptron learning of a branching rule, after "Perceptron Learning of SAT".

A satisfiable formula is solved with the present weights, and one update follows. In the `paper`
update, the decisions on the path to the solution are the positive examples, and all that were
taken back are the negative ones. Most of those were not at fault, and features with large values
swamp the rest. So the `scaled` update blames only the decisions that the solution contradicts, and
gives every feature the same variance.
"""

from collections.abc import Callable, Mapping, Sequence
from math import log1p
from typing import NamedTuple

import numpy as np

from mincc.compiler.plan.plan import Branching
from mincc.compiler.selector import FEATURES, Selector, new_selector
from mincc.learning.selectors.solvers import Problem, Solver
from mincc.learning.selectors.value_function import Floats
from mincc.runtime.parallel.workers import Workers

TIE = 2**-20
"""Small enough that it only breaks ties."""
STARTS: dict[str, dict[str, float]] = {
    "zero": {"is-positive": 0},
    "activity": {"activity": 1, "is-positive": -TIE},
    "maxo": {"var-total": 1, "lit-total": TIE},
    "moms": {"lit-smallest": 1 + TIE, "neg-lit-smallest": 1},
    "mams": {
        "lit-total": 1 + TIE,
        "neg-lit-smallest": 1 + TIE,
        "neg-lit-total": 1,
        "lit-smallest": 1,
    },
    "jw": {"jw": 1},
    "jw2": {"jw": 1 + TIE, "jw-neg": 1},
    "reverse-jw": {"jw-neg": 1},
    "first-order": {"jw": 1, "jw-neg": -1},
    "bohm": {
        f"bohm-{side}-{length}": factor / 256 ** (length - 2)
        for length in (2, 3, 4)
        for side, factor in (("max", 1), ("min", 2))
    }
    | {"lit-total": TIE / 256, "is-positive": -TIE / 512},
    "horn": {"lit-unit-clauses": 1, "is-positive": -TIE},
    "2-cnf": {"lit-unit-clauses": 1},
}
"""Weights that imitate a known rule. The last two are those of the paper's theorems 3 and 4."""
UPDATES = ("scaled", "paper")
MAX_NEGATIVES = 4096
LEAST_VARIANCE = 0.01
MAX_JUDGES = 16

LITERAL, IS_SECOND = 0, 1
TAKEN, OPPOSITE = slice(2, 2 + len(FEATURES)), slice(2 + len(FEATURES), 2 + 2 * len(FEATURES))
"""The columns of a decision, as kernel/training/decision_log.h has them."""


class Update(NamedTuple):
    """What one formula taught."""

    mistakes: int
    direction: Floats
    """The weights move against it. Zero unless a solution was found, after a mistake."""


def perceptron_selector(weights: Mapping[str, float]) -> Selector:
    return new_selector("perceptron", weights=dict(weights))


def gradient(weights: Floats, positives: Floats, negatives: Floats) -> Floats:
    """The mean of the negatives at or above a threshold, less that of the positives at or below
    it, for the threshold that gives the most such pairs. Zero if the weights misrank no pair."""
    good, bad = (positives * weights).sum(axis=1), (negatives * weights).sum(axis=1)
    thresholds = np.unique(good)
    below = np.searchsorted(np.sort(good), thresholds, side="right")
    above = len(bad) - np.searchsorted(np.sort(bad), thresholds, side="left")
    if not (below * above).any():
        return np.zeros_like(weights)
    threshold = thresholds[np.argmax(below * above)]
    found: Floats = negatives[bad >= threshold].mean(0) - positives[good <= threshold].mean(0)
    return found


def update_from(problem: Problem, selector: Selector, solver: Solver, update: str) -> Update:
    run = solver.run(problem, Branching(selector=selector), {"decisions": {"quota": MAX_NEGATIVES}})
    done, weights = solver.summary(problem, run), _vector(selector)
    path, retracted = (
        np.array(run.tables[name], np.float64).reshape(-1, OPPOSITE.stop)
        for name in ("path", "retracted")
    )
    if done.literals is None or not len(path):
        return Update(done.mistakes, np.zeros_like(weights))
    if update == "paper":
        return Update(done.mistakes, gradient(weights, path[:, TAKEN], retracted[:, TAKEN]))
    if solver.name == "search":
        wrong = retracted[~np.isin(retracted[:, LITERAL], done.literals)]
        direction = gradient(weights, wrong[:, OPPOSITE], wrong[:, TAKEN])
        seen = np.vstack([path, retracted])
    else:
        direction = gradient(weights, path[:, TAKEN], path[path[:, IS_SECOND] > 0][:, OPPOSITE])
        seen = path
    variances = np.vstack([seen[:, TAKEN], seen[:, OPPOSITE]]).var(axis=0)
    return Update(done.mistakes, direction / np.maximum(variances, LEAST_VARIANCE))


def updated(selector: Selector, step: Update, rate: float) -> Selector:
    weights = _vector(selector) - rate * step.direction
    return perceptron_selector(dict(zip(FEATURES, weights.tolist(), strict=True)))


def train_perceptron(
    problems: Sequence[Problem],
    solver: Solver,
    workers: Workers,
    *,
    start: Selector,
    update: str,
    rate: float,
    updates: int,
    report: Callable[[int, int], None],
) -> Selector:
    """Take the formulas in turn. With no margin the weights would wander, so an update stays only
    if it does no harm over the first few formulas; if it does, its formula's rate is halved."""
    judges = problems[:MAX_JUDGES]

    def loss_of(selector: Selector) -> float:
        return sum(
            workers.map(
                _loss, [(selector, place) for place in range(len(judges))], (judges, solver)
            )
        )

    best, least, rates = start, loss_of(start), [rate] * len(problems)
    for number in range(updates):
        place = number % len(problems)
        step = update_from(problems[place], best, solver, update)
        if step.direction.any():
            proposal = updated(best, step, rates[place])
            if (loss := loss_of(proposal)) <= least:
                best, least = proposal, loss
            else:
                rates[place] /= 2
        report(number + 1, updates)
    return best


def _loss(shared: tuple[Sequence[Problem], Solver], unit: tuple[Selector, int]) -> float:
    (problems, solver), (selector, place) = shared, unit
    done = solver.solve(problems[place], Branching(selector=selector))
    return log1p(done.mistakes) + (not done.finished)


def _vector(selector: Selector) -> Floats:
    return np.array([selector["weights"].get(name, 0) for name in FEATURES], np.float64)
