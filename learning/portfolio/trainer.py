"""Remshagen and Truemper's idea for the engines that search: each kind of fact is learned from
solves of sample instances, and kept only if it saves steps on instances that were held out."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable
from itertools import chain

from mincc.compiler.budget import Budget
from mincc.compiler.plan.plan import Plan
from mincc.compiler.plan.tuning import LEAST_LIMIT, Tuning
from mincc.compiler.portfolio.build import ENGINE, Method, Portfolio
from mincc.learning.portfolio import parameters
from mincc.learning.portfolio.bounds import learn_pairs, learn_solutions
from mincc.learning.portfolio.conflicts import learn_lemmas, learn_orders
from mincc.learning.portfolio.episodes import Training, opening_steps
from mincc.learning.portfolio.relaxation import learn_cuts, learn_pseudocosts
from mincc.learning.sampling import Sampler
from mincc.learning.selectors.method_selector import Methods

KINDS = {
    "lemmas": (learn_lemmas, 0.25),
    "orders": (learn_orders, 0.05),
    "cuts": (learn_cuts, 0.22),
    "pseudocosts": (learn_pseudocosts, 0.1),
    "solutions": (learn_solutions, 0.25),
    "cost pairs": (learn_pairs, 0.35),
}
"""In the order of learning, each with its share of what is left."""


def can_train(plan: Plan) -> bool:
    """A plan that was released with the first format has no settings to vary."""
    if plan.engine == "duals":
        return "relaxation" in plan.tables
    return plan.engine in ("search", ENGINE) and "guide" not in plan.tables


class Trainer:
    """`plan` is the fastest so far, and `savings` has the mean steps that each kind took off."""

    def __init__(self, plan: Plan, sampler: Sampler, budget: Budget) -> None:
        self.plan, self.savings = plan, Counter[str]()
        self._best = Portfolio.of(plan)
        allowance = int(parameters.JUDGING_SHARE * budget.left)
        limit = max(allowance // 3, LEAST_LIMIT)
        self._judges = Tuning(sampler.fresh(parameters.JUDGES), budget, limit)
        self._steps = self._judges.afford(plan, max(allowance, 1))
        self.mean = self._steps // len(self._judges.samples)
        self._training = Training(sampler, limit)
        self._training.costs |= self._best.pool.costs
        self._training.uses.update(self._best.pool.costs.keys())

    def run(self, budget: Budget, without: Collection[str], report: Callable[[str], None]) -> None:
        training = self._training
        training.keeps_pool = "solutions" not in without
        for kind, (learn, share) in KINDS.items():
            training.limit = max(parameters.PATIENCE * self.mean, LEAST_LIMIT)
            if kind not in without and budget.left:
                report(kind)
                self._judge(kind, learn(self._best, training, budget.share(share)))
        if budget.left:
            report("parameters")
            methods = Methods(self._best, training, budget.share(0.8))
            self._judge("parameters", methods.candidates())
            if "selector" not in without:
                self._judge("selector", methods.selectors())

    def _judge(self, kind: str, candidates: Iterable[Portfolio]) -> None:
        for candidate in candidates:
            bare = candidate.methods == (Method(),) and not any(
                chain(candidate.pool.costs, candidate.prices)
            )
            plan = candidate.plans[0] if bare else candidate.plan
            goal = int(self._steps * (1 - parameters.NOISE / len(self._judges.samples) ** 0.5))
            self._judges.budget.spend(opening_steps(plan))
            if (steps := sum(self._judges.steps(plan, goal))) < goal:
                mean = steps // len(self._judges.samples)
                self.savings[kind] += self.mean - mean
                self.plan, self._best, self._steps, self.mean = plan, candidate, steps, mean
