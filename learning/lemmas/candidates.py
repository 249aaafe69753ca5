"""The plans that a state's lemmas, pairs and solutions make possible."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from mincc.compiler.budget import Budget
from mincc.compiler.compilation import Settings
from mincc.compiler.component import Component
from mincc.compiler.enumerate.blocks import split_into_blocks
from mincc.compiler.enumerate.build import partition_of, plan_of, starts_of, with_starts
from mincc.compiler.plan.plan import Plan, Request
from mincc.compiler.plan.planner import choose_plan
from mincc.compiler.plan.samples import ENOUGH_SAMPLES, made_up_samples
from mincc.learning.lemmas.paths import Solution
from mincc.learning.lemmas.state import State
from mincc.learning.sampling import Sampler
from mincc.runtime.errors import BudgetError

START_COUNTS = (1024, 64)
START_CELLS = 5_000_000
"""Starting solutions times clauses, all of which loading a program checks."""


def enumerating_plans(state: State, budget: Budget) -> Iterator[Plan]:
    """With all that was learned, and then with less: on a small tree it may not pay."""
    component, branching, seed = state.component, state.branching, state.sampler.seed
    whole = plan_of(component, state.split, branching, seed)
    whole = replace(whole, facts={**whole.facts, "why": "learned"})
    order = [*state.split.enumerated, *state.split.easy]
    bits = {variable: 1 << place for place, variable in enumerate(order)}
    most = min(len(state.optima), START_CELLS // len(component.clauses))
    for count in dict.fromkeys(min(count, most) for count in START_COUNTS):
        starts = sorted(islice(state.optima, count), key=lambda solution: solution.cost)
        masks = (sum(map(bits.__getitem__, solution.true)) for solution in starts)
        yield with_starts(whole, masks, branching, seed)
    if component.pairs:
        bare = plan_of(replace(component, pairs=()), state.split, branching, seed)
        whole = replace(bare, facts=whole.facts)
        yield whole
    if budget.left and (blocks := split_into_blocks(whole, Request(budget, (), branching, seed))):
        yield blocks


def planned(
    component: Component, settings: Settings, sampler: Sampler, budget: Budget
) -> Plan | None:
    """The planner's choice. None if a forced engine cannot be built within the budget."""
    try:
        request = request_for(component, settings, sampler, budget)
        return choose_plan(component, settings.engine, request)
    except BudgetError:
        return None


def request_for(
    component: Component, settings: Settings, sampler: Sampler, budget: Budget
) -> Request:
    samples = list(sampler.traffic)
    if len(samples) < ENOUGH_SAMPLES:
        defaults, fixable = sampler.defaults, sampler.fixable
        samples += made_up_samples(component, defaults, fixable, budget, sampler.seed)
    return Request(budget, samples, settings.branching, sampler.seed)


def resume(state: State, plan: Plan) -> None:
    """Takes over the starting solutions of an `enumerate` plan, and its partition if no worse."""
    state.split = max(partition_of(plan), state.split, key=lambda split: len(split.easy))
    costs = plan.component.costs
    for mask in starts_of(plan):
        true = frozenset(place + 1 for place in range(len(costs)) if mask >> place & 1)
        solution = Solution(sum(costs[variable - 1] for variable in true), true)
        state.optima[solution] = None
        state.witnesses.add(solution)
