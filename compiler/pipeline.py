"""The compiler's top: simplify, split, then choose an engine for each component."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace

from mincc.compiler.budget import Budget
from mincc.compiler.compilation import Compilation, Settings
from mincc.compiler.component import Fixing
from mincc.compiler.decompose.nesting import substituted
from mincc.compiler.decompose.split import Layout, split
from mincc.compiler.objective import ranked
from mincc.compiler.plan.guarantee import within_steps
from mincc.compiler.plan.plan import Plan, Request
from mincc.compiler.plan.planner import LARGE, has_fast_routine, plan_component
from mincc.compiler.plan.samples import (
    ENOUGH_SAMPLES,
    made_up_samples,
    samples_by_component,
)
from mincc.compiler.simplify.reduction import Simplified, simplify
from mincc.runtime.errors import BudgetError
from mincc.runtime.formula import Formula


def compile_formula(
    formula: Formula,
    settings: Settings,
    budget: Budget,
    instances: Sequence[Fixing] = (),
    seed: int = 0,
) -> Compilation:
    """`instances` are in the formula's literals, with their defaults."""
    # The paper's engine leaves the backbone and the equivalences to learning.
    deep = _wants_backbone if settings.engine == "auto" else settings.engine != "enumerate"
    formula = ranked(formula)
    layout = split(simplify(formula, budget, deep))
    compilation = Compilation(formula, layout, (), settings)
    requests = requests_for(formula, layout, settings, budget, instances, seed)
    inners, planned = list[Layout](), list[tuple[Plan, Request]]()
    for component, request in zip(layout.components, list(requests), strict=True):
        outcome, lowered = plan_component(
            component, settings.engine, request, compilation.variable_count + 1
        )
        if lowered:
            encoding = compilation.encoding.with_lowered(component, lowered)
            compilation = replace(compilation, encoding=encoding)
        inners.append(outcome.layout)
        planned += [(plan, request.within(outcome.layout.reduction)) for plan in outcome.plans]
    planned.sort(key=lambda pair: -pair[0].component.size)
    plans = tuple(plan for plan, _ in planned)
    if settings.max_steps is not None:
        if formula.ranking and formula.ranking.stages:
            raise BudgetError("cannot guarantee any steps: the priorities are too wide to fold")
        plans = within_steps(plans, [item for _, item in planned], settings, formula.vocabulary)
    return replace(compilation, layout=substituted(layout, inners)).with_plans(plans)


def compile_staged(formula: Formula) -> Compilation:
    """Quickly, for new costs that are too large to share one integer with the higher priorities."""
    formula = copy(formula)
    formula.ranking = None
    return compile_formula(ranked(formula, apart=True), Settings("search"), Budget(0))


def _wants_backbone(simplified: Simplified) -> bool:
    """A large class in a pure form needs nothing but its fast routine."""
    small = len(simplified.costs) < LARGE
    return small or not any(map(has_fast_routine, split(simplified).components[:1]))


def requests_for(
    formula: Formula,
    layout: Layout,
    settings: Settings,
    budget: Budget,
    instances: Sequence[Fixing],
    seed: int,
) -> Iterator[Request]:
    """Each component's samples and its share of the budget, which goes by its size."""
    reduction, components = layout.reduction, layout.components
    residuals = [fixing for fixing in map(reduction.residual, instances) if fixing]
    defaults = reduction.residual(formula.vocabulary.defaults()) or ()
    total_size = sum(component.size for component in components)
    for component, samples, own_defaults in zip(
        components,
        samples_by_component(components, residuals),
        samples_by_component(components, [defaults]),
        strict=True,
    ):
        # Most components are easy, so each may take more than its part while the budget lasts.
        share = budget.share(min(0.9, max(0.1, 3 * component.size / total_size)))
        if len(samples) < ENOUGH_SAMPLES:
            held = own_defaults[0] if own_defaults else ()
            variables = map(abs, component.literals)
            fixable = sorted(item for item in variables if item <= formula.vocabulary.size)
            samples += made_up_samples(component, held, fixable, share, seed)
        yield Request(share, samples, settings.branching, seed, max_steps=settings.max_steps)
