"""Both bounds that an instance starts from: a pool of solutions, and cost pairs.

Each round's solves start from what the earlier rounds found.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, combinations

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.component import Fixing
from mincc.compiler.portfolio.build import Portfolio
from mincc.learning.lemmas.state import LONGEST
from mincc.learning.portfolio.episodes import Training
from mincc.learning.portfolio.parameters import LONGEST_MINED, MOST_CUBES, ROUND_SOLVES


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
    waiting = [cube for cube in _cubes(portfolio, training, budget) if cube not in portfolio.prices]
    floor = training.solve(portfolio, [()], budget).bounds[0]
    known = replace(portfolio, floor=max(portfolio.floor, min(floor, 2**62)))
    count = ROUND_SOLVES
    while waiting and budget.left:
        batch, waiting, count = waiting[:count], waiting[count:], count + count // 2
        bounds = training.solve(training.pooled(known, budget), batch, budget).bounds
        found = dict(zip(batch, bounds, strict=False))
        known = replace(known, prices={**known.prices, **found})
    known = training.pooled(known, budget) if training.keeps_pool else known
    for hardens in (1, 0):
        yield replace(
            known, methods=tuple(item._replace(hardens=hardens) for item in known.methods)
        )


def _cubes(portfolio: Portfolio, training: Training, budget: Budget) -> list[Fixing]:
    """Every literal, and the few together that recur in the traffic; those seen most go first."""
    component, sampler = portfolio.plans[0].component, training.sampler
    traffic = [sorted(fixing, key=abs) for fixing in component.fixings(sampler.traffic)]
    literals = Counter(chain.from_iterable(traffic))
    common = ([item for item in fixing if literals[item] > 1] for fixing in traffic)
    short = [fixing for fixing in common if len(fixing) <= LONGEST_MINED]
    seen = Counter(
        cube for own in short for size in range(2, LONGEST + 1) for cube in combinations(own, size)
    )
    budget.spend(2 * PYTHON_STEPS * seen.total())
    every = component.fixings((sign * item,) for item in sampler.fixable for sign in (1, -1))
    counts = {cube: 2 * literals[cube[0]] + 1 for cube in every}
    counts |= {cube: count for cube, count in seen.most_common(MOST_CUBES) if count > 1}
    return sorted(counts, key=lambda cube: -counts[cube])


def _with_hints(portfolio: Portfolio, hint_count: int) -> Portfolio:
    methods = (item._replace(hint_count=hint_count) for item in portfolio.methods)
    return replace(portfolio, methods=tuple(methods))
