"""The learner's top: one learner for each component, and then the layout put together again.

No instance's optimum changes. An interrupt ends learning and keeps what it has found.
"""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from mincc.compiler.budget import Budget
from mincc.compiler.compilation import Compilation
from mincc.compiler.decompose.nesting import substituted
from mincc.compiler.plan.plan import Decomposed
from mincc.compiler.plan.samples import samples_by_component
from mincc.learning.component import ComponentLearner, Options
from mincc.learning.lemmas.stopping import Stop, foremost
from mincc.learning.portfolio.trainer import KINDS
from mincc.learning.sampling import Sampler
from mincc.runtime.parallel.workers import Workers

FACT_KINDS = (*KINDS, "selector")


def learn_compilation(
    compilation: Compilation,
    sampler: Sampler,
    budget: Budget,
    workers: Workers,
    report: Callable[[str], None],
    without: Collection[str] = (),
    just_compiled: bool = False,
) -> Compilation:
    """The result's `learning` says why learning stopped."""
    options = Options(compilation.settings, without, just_compiled, workers, report)
    learners: dict[int, ComponentLearner] = {}
    size_left = sum(plan.component.size for plan in compilation.plans)
    spare = _spare_steps(compilation)
    try:
        samplers = _samplers(compilation, sampler)
        # The small components go first, and leave what they do not need to the large ones.
        for place, plan in sorted(
            enumerate(compilation.plans), key=lambda at: at[1].component.size
        ):
            learner = learners[place] = ComponentLearner(plan, samplers[place], options, spare)
            learner.run(budget.share(min(1, 2 * plan.component.size / size_left)))
            size_left -= plan.component.size
            if spare is not None:
                spare += (plan.step_bound or 0) - (learner.outcome.step_bound or 0)
        stops = [learner.stop for learner in learners.values()]
    except KeyboardInterrupt:
        stops = [Stop.INTERRUPTED]
        for learner in learners.values():
            learner.salvage()

    outcomes = [
        learners[place].outcome if place in learners else Decomposed.of(plan)
        for place, plan in enumerate(compilation.plans)
    ]
    unchanged = sum(
        len(outcome.plans) == 1 and outcome.plans[0] is plan
        for outcome, plan in zip(outcomes, compilation.plans, strict=True)
    )
    layout = substituted(compilation.layout, [outcome.layout for outcome in outcomes])
    plans = [plan for outcome in outcomes for plan in outcome.plans]
    plans.sort(key=lambda plan: -plan.component.size)
    learning = {
        "stop": foremost(stops).value,
        "stops": Counter(stop.value for stop in stops),
        "unchanged_components": unchanged,
        "saved_steps": sum((learner.savings for learner in learners.values()), Counter[str]()),
    }
    return replace(compilation, layout=layout, learning=learning).with_plans(tuple(plans))


def _spare_steps(compilation: Compilation) -> int | None:
    most, bound = compilation.settings.max_steps, compilation.step_bound
    return None if most is None or bound is None else most - bound


def _samplers(compilation: Compilation, sampler: Sampler) -> Sequence[Sampler]:
    """Deals the instances out to the components in one pass."""
    components = compilation.layout.components
    sampler = sampler.reduced(compilation.layout.reduction)
    shares = (
        samples_by_component(components, fixings)
        for fixings in ([sampler.defaults], sampler.traffic, sampler.held_out)
    )
    return [
        replace(sampler, defaults=defaults[0] if defaults else (), traffic=own, held_out=held_out)
        for defaults, own, held_out in zip(*shares, strict=True)
    ]
