"""Chooses each component's engine: the one that does least work on sample instances."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf
from typing import NamedTuple

from mincc.compiler.budget import Budget
from mincc.compiler.component import Component
from mincc.compiler.decompose.nesting import layout_of
from mincc.compiler.enumerate.blocks import split_into_blocks
from mincc.compiler.enumerate.partition import partition
from mincc.compiler.plan.engines import build
from mincc.compiler.plan.plan import Decomposed, Plan, Request
from mincc.compiler.plan.tuning import Tuning
from mincc.runtime.costs import steps_text
from mincc.runtime.errors import BudgetError

CANDIDATE_STEPS = 100_000
"""The charge for the Python around each candidate."""
TRIAL_STEPS = 300_000_000
"""The most that one candidate may spend on all the samples."""
LEAST_TRIED = 10
CUT_SHORT_FACTOR = 4
"""A sample that was cut short is taken to need this many times its limit."""
PARTITION_STEPS = 20_000_000
MOST_ENUMERATED = 60
"""With more, the paper's engine is not worth a trial."""
LARGE = 4000
"""From this size on, a component in a pure form goes straight to its fast routine."""
NEGLIGIBLE_STEPS = 40
"""No search gets under way in fewer."""
HEAVY_BYTES = 120_000_000
"""A larger circuit is slow to load, and is kept only if nothing else comes near it."""
HEAVY_PENALTY = 100
UNBOUNDED_FACTOR, UNBOUNDED_STEPS = 1.5, 200
"""Steps of different engines compare only this closely, and within it a step bound wins."""


class Candidate(NamedTuple):
    method: str
    plan: Plan
    steps: float
    """The mean on the samples."""
    finished: bool


def plan_component(
    component: Component, engine: str, request: Request, first_helper: int
) -> tuple[Decomposed, Component | None]:
    """Also gives the component as it was lowered, if it was."""
    if not component.constraints:
        return Decomposed.of(choose_plan(component, engine, request)), None
    lowered = component.lowered(first_helper)
    layout = layout_of(lowered, request.budget, deep=engine != "enumerate")
    request = request.within(layout.reduction)
    plans = tuple(choose_plan(item, engine, request) for item in layout.components)
    return Decomposed(
        replace(layout, components=tuple(plan.component for plan in plans)), plans
    ), lowered


def choose_plan(component: Component, engine: str, request: Request) -> Plan:
    if engine == "enumerate":
        return _explained(_enumerating_plan(component, request), "forced")
    parts = partition(component, request.budget.share(0.05, at_most=PARTITION_STEPS))
    if engine == "circuit":
        plan = _explained(_forced_circuit(component, request), "forced")
    elif engine == "search":
        plan = _least_work(component, ["lp", "maxsat"], request, "forced; ")
    elif component.size >= LARGE and not parts.enumerated:
        plan = _explained(_enumerating_plan(component, request), "a fast routine solves it whole")
    else:
        paper = ["enumerate"] if len(parts.enumerated) <= MOST_ENUMERATED else []
        plan = _least_work(component, ["circuit", "lp", *paper, "maxsat"], request)
    return replace(plan, facts={**parts.facts, **plan.facts})


def has_fast_routine(component: Component) -> bool:
    """Whether the component is large and in a pure form, so that nothing more is tried on it."""
    return component.size >= LARGE and not partition(component, Budget(0)).enumerated


def lowest_bound_plan(plan: Plan, engine: str, request: Request) -> Plan:
    """The plan with the best guarantee, however slow it is on average."""
    if engine != "auto":
        return plan
    candidates = [plan, _enumerating_plan(plan.component, request)]
    if plan.engine != "circuit" and (circuit := build("circuit", plan.component, request)):
        candidates.append(circuit)
    best = min(candidates, key=Plan.worst_case)
    if best is plan:
        return plan
    forms = {
        name: plan.facts[name] for name in ("form", "easy", "enumerated") if name in plan.facts
    }
    return _explained(replace(best, facts={**forms, **best.facts}), "the lowest step bound")


def _explained(plan: Plan, why: str) -> Plan:
    return replace(plan, facts={**plan.facts, "why": why})


def _forced_circuit(component: Component, request: Request) -> Plan:
    plan = build("circuit", component, request)
    if plan is None:
        raise BudgetError(
            f"the circuit of a component with {component.size:,} variables and "
            f"{len(component.clauses):,} clauses cannot be built within the budget of work and "
            "memory; raise --budget, or leave the engine to auto"
        )
    return plan


def _enumerating_plan(component: Component, request: Request) -> Plan:
    whole = build("enumerate", component, request)
    assert whole is not None
    return min(filter(None, [whole, split_into_blocks(whole, request)]), key=Plan.worst_case)


def _least_work(component: Component, methods: list[str], request: Request, why: str = "") -> Plan:
    candidates: list[Candidate] = []
    notes = []
    affordable = max(min(TRIAL_STEPS, request.budget.left // 8), CANDIDATE_STEPS)
    for method, plan in _plans(component, methods, request, candidates):
        if plan is None:
            notes += ["no circuit within reach"] if method == "circuit" else []
        elif not request.samples:
            return _explained(plan, f"{why}the first that suits, with no samples to compare on")
        else:
            best = min(map(_weight, candidates), default=inf)
            candidates.append(_tried(method, plan, request, best, affordable))
    candidates.sort(key=_weight)
    work = ", ".join(
        f"{_NAMES.get(item.method, item.method)} {'' if item.finished else 'about '}"
        f"{steps_text(round(item.steps))}"
        for item in candidates
    )
    return _explained(candidates[0].plan, why + "; ".join([f"mean steps: {work}", *notes]))


_NAMES = {"maxsat": "search", "lp": "search by duals"}


def _plans(
    component: Component, methods: list[str], request: Request, so_far: list[Candidate]
) -> Iterator[tuple[str, Plan | None]]:
    for method in methods:
        budget = request.budget.share(0.8 if method == "maxsat" else 0.5)
        best = min(map(_weight, so_far), default=inf)
        if so_far and not budget.left and any(item.finished for item in so_far):
            return
        if best <= (NEGLIGIBLE_STEPS if method == "enumerate" else UNBOUNDED_STEPS):
            continue
        if best < inf:
            budget = _in_proportion(budget, best, len(request.samples))
        budget.spend(CANDIDATE_STEPS)
        share = replace(request, budget=budget, patient=False)
        if method == "enumerate":
            yield method, _enumerating_plan(component, share)
        else:
            yield method, build(method, component, share)


def _in_proportion(budget: Budget, best_steps: float, samples: int) -> Budget:
    """A candidate to a plan that is quick already cannot gain much, so it gets little to
    prepare."""
    return budget.share(at_most=int(500 * best_steps * max(samples, 1)))


def _weight(candidate: Candidate) -> float:
    heavy = candidate.plan.facts.get("bytes", 0) > HEAVY_BYTES
    if candidate.plan.step_bound is None:
        return candidate.steps * UNBOUNDED_FACTOR + UNBOUNDED_STEPS
    return candidate.steps * (HEAVY_PENALTY if heavy else 1)


def _tried(method: str, plan: Plan, request: Request, best: float, affordable: int) -> Candidate:
    """Stops once the plan has done more work than the best so far did on all the samples.

    No one sample may use up the allowance, so that candidates which are all slow are still
    compared."""
    tuning = Tuning(request.samples, request.budget, affordable // LEAST_TRIED)
    steps = tuning.steps(plan, min(best * len(request.samples) + 1, affordable))
    weighed = sum(steps) + (CUT_SHORT_FACTOR - 1) * tuning.limit * steps.count(tuning.limit)
    finished = len(steps) == len(request.samples) and sum(steps) == weighed <= best * len(steps)
    return Candidate(method, plan, weighed / len(steps), finished)
