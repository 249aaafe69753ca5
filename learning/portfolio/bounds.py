"""Both bounds that an instance starts from: a pool of solutions, and a cost pair for each literal.

Each round's solves start from what the earlier rounds found.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from mincc.compiler.budget import Budget
from mincc.compiler.portfolio.build import Portfolio
from mincc.learning.portfolio.episodes import Training
from mincc.learning.portfolio.parameters import ROUND_SOLVES


def learn_solutions(
    portfolio: Portfolio, training: Training, budget: Budget
) -> Iterator[Portfolio]:
    floor = training.solve(portfolio, [()], budget).bounds[0]
    known = _with_hints(replace(portfolio, floor=max(portfolio.floor, min(floor, 2**62))), 1)
    rounds, count = training.rounds(portfolio.plans[0], ROUND_SOLVES, "solutions"), 1
    while budget.left:
        fixings = [fixing for _ in range(count) for fixing in next(rounds)]
        training.solve(training.pooled(known, budget), fixings, budget)
        count += 1 + count // 2
    yield (full := training.pooled(known, budget))
    yield _with_hints(full, 0)
    yield training.pooled(known, budget, 1 / 16)


def learn_pairs(portfolio: Portfolio, training: Training, budget: Budget) -> Iterator[Portfolio]:
    """The literals that instances have shown go first."""
    component, sampler = portfolio.plans[0].component, training.sampler
    seen = Counter(chain.from_iterable(sampler.traffic))
    literals = (sign * variable for variable in sampler.fixable for sign in (1, -1))
    ordered = [(item,) for item in sorted(literals, key=lambda item: -seen[item])]
    waiting = [item for item in component.fixings(ordered) if item[0] not in portfolio.prices]
    floor = training.solve(portfolio, [()], budget).bounds[0]
    known = replace(portfolio, floor=max(portfolio.floor, min(floor, 2**62)))
    count = ROUND_SOLVES
    while waiting and budget.left:
        batch, waiting, count = waiting[:count], waiting[count:], count + count // 2
        bounds = training.solve(training.pooled(known, budget), batch, budget).bounds
        found = {literal: bound for (literal,), bound in zip(batch, bounds, strict=False)}
        known = replace(known, prices={**known.prices, **found})
    known = training.pooled(known, budget) if training.keeps_pool else known
    for hardens in (1, 0):
        yield replace(
            known, methods=tuple(item._replace(hardens=hardens) for item in known.methods)
        )


def _with_hints(portfolio: Portfolio, hint_count: int) -> Portfolio:
    methods = (item._replace(hint_count=hint_count) for item in portfolio.methods)
    return replace(portfolio, methods=tuple(methods))
