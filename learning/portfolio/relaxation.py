"""What branch and cut learns: cuts at the training instances' points, and pseudocosts."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from mincc.compiler.budget import Budget
from mincc.compiler.lp.build import tuned, with_cuts
from mincc.compiler.lp.parameters import CUT_ROUNDS
from mincc.compiler.lp.relaxation import ENGINE, Relaxation
from mincc.compiler.portfolio.build import Portfolio
from mincc.learning.portfolio.episodes import Training
from mincc.learning.portfolio.parameters import CUT_POINTS, CUT_USERS


def learn_cuts(portfolio: Portfolio, training: Training, budget: Budget) -> Iterator[Portfolio]:
    plan = portfolio.plans[0]
    if plan.engine != ENGINE:
        return
    samples = list(islice(training.sampler.stream("cuts"), CUT_USERS))
    rounds = list(islice(training.rounds(plan, CUT_POINTS, "cuts"), 2 * CUT_ROUNDS))
    users = plan.component.fixings(samples)
    stronger = with_cuts(Relaxation.of_plan(plan), rounds, budget.share(0.4), users)
    yield _first(portfolio, tuned(stronger, samples, budget))


def learn_pseudocosts(
    portfolio: Portfolio, training: Training, budget: Budget
) -> Iterator[Portfolio]:
    """Strong branching is too dear for each solve, and cheap once for the class."""
    plan = portfolio.plans[0]
    if plan.engine != ENGINE:
        return
    relaxation = Relaxation.of_plan(plan)
    fixings = next(training.rounds(plan, 4 * CUT_USERS, "pseudocosts"))
    probing = relaxation.with_settings(reliability=8)
    found = probing.run("train_pseudocosts", fixings, budget, step_limit=training.limit)
    yield _first(portfolio, relaxation.with_settings(reliability=0, **found))


def _first(portfolio: Portfolio, relaxation: Relaxation) -> Portfolio:
    old, *others = portfolio.plans
    plan = replace(relaxation.plan, facts={**old.facts, **relaxation.plan.facts})
    return replace(portfolio, plans=(plan, *others))
