"""A selector for one component, trained on the class's own instances in the `enumerate` engine.

The cost of a transition is the engine's steps, so a rule pays for its own work. The learned policy
and each single rule are tried on the training instances; the best of them is kept only if it also
beats the default on fresh ones.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from mincc.compiler.branching import branching_tables
from mincc.compiler.budget import ENDLESS, PYTHON_STEPS
from mincc.compiler.component import Fixing
from mincc.compiler.enumerate.build import ENGINE, rebranched
from mincc.compiler.enumerate.parameters import DEFAULT_RULE
from mincc.compiler.plan.plan import Branching, Plan, Request
from mincc.compiler.plan.tuning import Tuning
from mincc.compiler.selector import Selector, new_selector
from mincc.learning.selectors.lstd import Pass, learn_policy, pass_count
from mincc.learning.selectors.value_function import (
    COST,
    STATE,
    WEIGHT,
    Basis,
    Floats,
    log_values,
    transitions_of,
)
from mincc.runtime.routines import run_routine
from mincc.runtime.tables import Tables, clause_rows

RULES = (DEFAULT_RULE, "moms", "jw2", "positive-jw2", "sup", "gup")
DEGREE = 4
SAMPLES_PER_STATE = 16
COST_UNIT = 256
"""Steps. A cheap node then costs about 1, as the value function's lack of a constant assumes."""
FIT_STEPS = 400
"""The charge for fitting one transition."""
PATIENCE = 8
"""An episode stops once it has taken this many times the default's mean steps."""
LEAST_USE = 0.02
"""A rule that is chosen less often than this does not pay for the counts that it needs."""
LEAST_GAIN = 0.05
LEAST_ENUMERATED = 4


def learn_selector(plan: Plan, request: Request, fresh_samples: Sequence[Fixing]) -> Plan:
    """The plan with a selector, which `facts["selector"]` then holds, or else the same plan.

    It trains on `request.samples`. A rule or selector that the user named is left in place.
    """
    if plan.engine != ENGINE or request.branching != Branching():
        return plan
    budget = request.budget
    if plan.facts["enumerated"] < LEAST_ENUMERATED or budget.left < 100 * _opening_steps(plan):
        return plan
    training = Tuning(request.samples, budget, ENDLESS)
    fresh = Tuning(fresh_samples, budget, ENDLESS)
    least, to_beat = training.afford(plan, budget.left // 40), fresh.afford(plan, budget.left // 10)
    fixings = plan.component.fixings(training.samples)
    if len(fixings) < 2 or len(fresh.samples) < 2:
        return plan
    best = plan
    for selector in _selectors(plan, fixings, PATIENCE * least // len(fixings), request):
        candidate = rebranched(plan, Branching(selector=selector), request.seed)
        steps = _total_steps(candidate, training, least)
        if steps < least:
            best, least = (
                replace(candidate, facts={**plan.facts, "selector": dict(selector)}),
                steps,
            )
    enough = int(to_beat * (1 - LEAST_GAIN))
    return best if best is not plan and _total_steps(best, fresh, enough) < enough else plan


def _selectors(
    plan: Plan, fixings: Sequence[Fixing], step_limit: int, request: Request
) -> Iterator[Selector]:
    for rule in RULES[1:]:
        yield new_selector("lstd", state="size", degree=1, scale=1, weights={rule: [0]})
    budget, variables = request.budget.share(3 / 4), plan.facts["enumerated"]
    allowance = budget.left // (2 * pass_count("all", RULES))
    rows, played = clause_rows(fixings), []

    def play(one_pass: Pass) -> Floats:
        branching = branching_tables(
            one_pass.branching,
            DEFAULT_RULE,
            seed=request.seed + one_pass.number,
            exploration=one_pass.exploration,
        )
        tables: Tables = {
            "component": {**plan.kernel_tables(), "branching": {**branching, "reports": 1}},
            "fixings": rows,
            "step_limit": min(step_limit, allowance),
            "transitions": {"rules": one_pass.rule_count, "quota": SAMPLES_PER_STATE},
        }
        run = run_routine("engine_episodes", tables, step_limit=min(allowance, budget.left))
        transitions = transitions_of(run.tables["transitions"], variables)
        transitions[:, COST] = np.maximum(transitions[:, COST] / COST_UNIT, 1)
        budget.spend(run.steps + FIT_STEPS * len(transitions) + _opening_steps(plan))
        played.append(transitions)
        return transitions

    selector = learn_policy(play, Basis("rich", DEGREE, variables), RULES, "all")
    if selector:
        yield _without_rare_rules(selector, np.vstack(played))


def _without_rare_rules(selector: Selector, transitions: Floats) -> Selector:
    chosen = log_values(selector, transitions[:, STATE]).argmin(axis=1)
    uses = np.bincount(chosen, transitions[:, WEIGHT], len(RULES))
    kept = [rule for rule, use in zip(RULES, uses, strict=True) if use >= LEAST_USE * uses.sum()]
    return Selector({**selector, "weights": {rule: selector["weights"][rule] for rule in kept}})


def _total_steps(plan: Plan, tuning: Tuning, limit: int) -> int:
    """The steps for all the samples, or `limit` if they take that or exhaust the budget."""
    tuning.budget.spend(_opening_steps(plan))
    affordable = min(limit, tuning.budget.left)
    total = sum(tuning.steps(plan, affordable))
    return total if total < affordable else limit


def _opening_steps(plan: Plan) -> int:
    return PYTHON_STEPS * sum(map(len, plan.component.clauses))
