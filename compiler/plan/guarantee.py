"""Holds a program to a stated number of steps, for users with a deadline."""

from collections.abc import Sequence

from mincc.compiler.compilation import Settings
from mincc.compiler.plan.plan import Plan, Request
from mincc.compiler.plan.planner import lowest_bound_plan
from mincc.runtime.costs import steps_text
from mincc.runtime.errors import BudgetError
from mincc.runtime.names import Vocabulary

SHOWN_NAMES = 3


def within_steps(
    plans: Sequence[Plan], requests: Sequence[Request], settings: Settings, vocabulary: Vocabulary
) -> tuple[Plan, ...]:
    """Trade speed for a lower bound, the worst component first, until the bounds add up."""
    assert settings.max_steps is not None
    plans = list(plans)
    unbounded = sum(plan.step_bound is None for plan in plans)
    total = sum(plan.step_bound or 0 for plan in plans)
    for place in sorted(
        range(len(plans)), key=lambda place: plans[place].worst_case(), reverse=True
    ):
        if not unbounded and total <= settings.max_steps:
            break
        old = plans[place]
        plans[place] = new = lowest_bound_plan(old, settings.engine, requests[place])
        unbounded += (new.step_bound is None) - (old.step_bound is None)
        total += (new.step_bound or 0) - (old.step_bound or 0)
    if unbounded or total > settings.max_steps:
        raise _refusal(plans, total, settings.max_steps, vocabulary)
    return tuple(plans)


def _refusal(plans: list[Plan], total: int, max_steps: int, vocabulary: Vocabulary) -> BudgetError:
    place = max(range(len(plans)), key=lambda place: plans[place].worst_case())
    worst = plans[place]
    variables = sorted(map(abs, worst.component.literals))[:SHOWN_NAMES]
    names = ", ".join(vocabulary.name(item) for item in variables if item <= vocabulary.size)
    component = f"component {place + 1} ({worst.component.size:,} variables, such as {names})"
    if worst.step_bound is None:
        reached = "has no step bound under the search engine; choose another engine"
    else:
        reached = (
            f"has a best bound of {steps_text(worst.step_bound)} steps, and the whole program "
            f"{steps_text(total)}; raise the limit or the budget"
        )
    return BudgetError(f"cannot guarantee {max_steps:,} steps: {component} {reached}")
