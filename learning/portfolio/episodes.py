"""Training solves: the instances, what each took, and the solutions that they leave."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.component import Fixing
from mincc.compiler.plan.plan import Plan
from mincc.compiler.portfolio.build import FEATURE_COUNT, Pool, Portfolio
from mincc.learning.portfolio.parameters import MOST_SOLUTIONS, OPENING_STEPS, POOL_CELLS
from mincc.learning.sampling import Sampler
from mincc.runtime.routines import run_routine
from mincc.runtime.solver import NO_COST
from mincc.runtime.tables import Tables, clause_rows, pack


class Episodes(NamedTuple):
    steps: NDArray[np.int64]
    bounds: list[int]
    features: NDArray[np.int64]


def opening_steps(plan: Plan) -> int:
    return int(OPENING_STEPS * len(pack(plan.tables)))


@dataclass
class Training:
    """What every kind of fact is learned from. Fixings are in the component's variables."""

    sampler: Sampler
    limit: int
    """The most steps for one solve."""
    keeps_pool: bool = True
    costs: dict[bytes, int] = field(default_factory=dict)
    uses: Counter[bytes] = field(default_factory=Counter)
    """How often each solution was an answer."""
    mentions: Counter[int] = field(default_factory=Counter)
    """How many lemmas held each of the kernel's variables."""

    def rounds(self, plan: Plan, size: int, purpose: str) -> Iterator[list[Fixing]]:
        drawn = self.sampler.stream(purpose)
        while True:
            yield plan.component.fixings(islice(drawn, size))

    def solve(self, portfolio: Portfolio, fixings: Sequence[Fixing], budget: Budget) -> Episodes:
        """As many as the budget allows, and one at least."""
        tables = portfolio.plan.kernel_tables()
        given: Tables = {
            "component": tables,
            "fixings": clause_rows(fixings),
            "step_limit": self.limit,
        }
        run = run_routine("portfolio_episodes", given, step_limit=max(budget.left, 1))
        records = np.reshape(run.tables["records"], (-1, 3 + FEATURE_COUNT))
        solutions = np.reshape(run.tables["values"], (len(records), -1))
        for cost, solution in zip(records[:, 1].tolist(), map(bytes, solutions), strict=True):
            if cost != NO_COST:
                self.costs[solution] = cost
                self.uses[solution] += 1
        python = PYTHON_STEPS * (40 * len(fixings) + 4 * len(portfolio.prices))
        budget.spend(run.steps + opening_steps(portfolio.plan) + python)
        return Episodes(records[:, 0], records[:, 2].tolist(), records[:, 3:])

    def pooled(self, portfolio: Portfolio, budget: Budget, share: float = 1) -> Portfolio:
        """With the solutions that served most."""
        size = portfolio.plans[0].component.size
        most = min(len(self.costs), MOST_SOLUTIONS, POOL_CELLS // size)
        kept = self.uses.most_common(int(share * most) + 1)
        budget.spend(4 * PYTHON_STEPS * len(self.costs) + len(kept) * size // 2)
        return replace(portfolio, pool=Pool({item: self.costs[item] for item, _ in kept}))
