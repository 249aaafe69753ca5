"""The compiler's top: simplify, split, then choose an engine for each component."""

from collections.abc import Iterator, Sequence

from mincc.compiler.budget import Budget
from mincc.compiler.compilation import Compilation, Settings
from mincc.compiler.component import Fixing
from mincc.compiler.decompose.split import Layout, split
from mincc.compiler.plan.guarantee import within_steps
from mincc.compiler.plan.plan import Request
from mincc.compiler.plan.planner import LARGE, choose_plan, has_fast_routine
from mincc.compiler.plan.samples import (
    ENOUGH_SAMPLES,
    default_literals,
    made_up_samples,
    samples_by_component,
)
from mincc.compiler.simplify.reduction import Simplified, simplify
from mincc.runtime.formula import Formula


def compile_formula(
    formula: Formula,
    settings: Settings,
    budget: Budget,
    instances: Sequence[Fixing] = (),
    seed: int = 0,
) -> Compilation:
    """`instances` are in the formula's literals, with a value for every switch."""
    # The paper's engine leaves the backbone and the equivalences to learning.
    deep = _wants_backbone if settings.engine == "auto" else settings.engine != "enumerate"
    layout = split(simplify(formula, budget, deep))
    requests = list(requests_for(formula, layout, settings, budget, instances, seed))
    plans = tuple(
        choose_plan(component, settings.engine, request)
        for component, request in zip(layout.components, requests, strict=True)
    )
    if settings.max_steps is not None:
        plans = within_steps(plans, requests, settings, formula.vocabulary)
    return Compilation(formula, layout, plans, settings).with_plans(plans)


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
    defaults = reduction.residual(default_literals(formula.vocabulary)) or ()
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
            variables = set(map(abs, component.literals)).difference(map(abs, held))
            fixable = sorted(item for item in variables if item <= formula.vocabulary.size)
            samples += made_up_samples(component, held, fixable, share, seed)
        yield Request(share, samples, settings.branching, seed)
