"""Chooses each component's engine: the one that does least work on sample instances."""

from dataclasses import replace

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.component import Component
from mincc.compiler.decompose.nesting import layout_of
from mincc.compiler.enumerate.blocks import enumerating_plan
from mincc.compiler.enumerate.partition import partition
from mincc.compiler.plan.contest import Contest
from mincc.compiler.plan.engines import build
from mincc.compiler.plan.plan import Branching, Decomposed, Plan, Request
from mincc.runtime.constraints import OneOf, Sum, Table
from mincc.runtime.errors import BudgetError

PARTITION_STEPS = 20_000_000
MOST_ENUMERATED = 60
"""With more, the paper's engine is not worth a trial."""
LARGE = 4000
"""From this size on, a component in a pure form goes straight to its fast routine."""
STRUCTURED_METHODS = {
    "auto": ("circuit", "buckets", "lp"),
    "circuit": ("circuit",),
    "search": ("buckets", "lp"),
}
"""Those that take choices, sums and tables whole."""
LOWERING_STEPS = 100 * PYTHON_STEPS
"""The charge for each term of a sum and each cell of a table."""


def plan_component(
    component: Component, engine: str, request: Request, first_helper: int
) -> tuple[Decomposed, Component | None]:
    """Also gives the component as it was lowered, if it was."""
    if not component.constraints:
        return Decomposed.of(choose_plan(component, engine, request)), None
    contest = Contest(request)
    if request.branching == Branching():
        contest.hold(component, STRUCTURED_METHODS.get(engine, ()))
    allowed = [item.plan for item in contest.ranked() if request.allows(item.plan)]
    ways: list[tuple[Decomposed, Component | None]]
    ways = [(Decomposed.of(plan), None) for plan in allowed[:1]]
    cost = lowering_steps(component)
    budget = contest.challenge(0.6) if ways else request.budget
    kinds = set(map(type, component.constraints))
    if kinds >= {Sum, Table} and "lp" in STRUCTURED_METHODS.get(engine, ()) and cost < budget.left:
        budget.spend(cost)
        lowered = component.lowered(first_helper, keeping=(OneOf, Sum))
        plan = build("lp", lowered, replace(request, budget=budget.share(0.5), patient=False))
        ways += [(Decomposed.of(plan), lowered)] if plan and request.allows(plan) else []
    if not ways or (request.samples and 4 * cost < budget.left):
        budget.spend(cost)
        lowered = component.lowered(first_helper)
        try:
            ways.append((_decomposed(lowered, engine, replace(request, budget=budget)), lowered))
        except BudgetError:
            if not ways:
                raise
    outcome, encoded = ways[contest.best_of([way for way, _ in ways])]
    if encoded is None:
        outcome = Decomposed.of(contest.explained(outcome.plans[0]))
    return outcome, encoded


def lowering_steps(component: Component) -> int:
    items = (
        item.cells if isinstance(item, Table) else item.literals for item in component.constraints
    )
    return LOWERING_STEPS * sum(map(len, items))


def _decomposed(component: Component, engine: str, request: Request) -> Decomposed:
    layout = layout_of(component, request.budget, deep=engine != "enumerate")
    request = request.within(layout.reduction)
    plans = tuple(choose_plan(item, engine, request) for item in layout.components)
    return Decomposed(replace(layout, components=tuple(plan.component for plan in plans)), plans)


def choose_plan(component: Component, engine: str, request: Request) -> Plan:
    """Without lowering anything."""
    if component.constraints:
        contest = Contest(request)
        contest.hold(component, STRUCTURED_METHODS.get(engine, ()))
        if not contest.ranked():
            raise BudgetError("no method takes the component whole within the budget")
        return contest.explained(contest.ranked()[0].plan)
    if engine == "enumerate":
        return enumerating_plan(component, request).because("forced")
    parts = partition(component, request.budget.share(0.05, at_most=PARTITION_STEPS))
    if engine == "circuit":
        plan = _forced_circuit(component, request).because("forced")
    elif engine == "auto" and component.size >= LARGE and not parts.enumerated:
        plan = enumerating_plan(component, request).because("a fast routine solves it whole")
    else:
        paper = ["enumerate"] if len(parts.enumerated) <= MOST_ENUMERATED else []
        methods = ["lp", "maxsat"] if engine == "search" else ["circuit", "lp", *paper, "maxsat"]
        if component.size >= LARGE // 2:  # so that the dearer method knows what it has to beat
            methods.append(methods.pop(methods.index("lp")))
        contest = Contest(request)
        contest.hold(component, methods)
        plan = contest.explained(contest.ranked()[0].plan, "forced; " * (engine == "search"))
    return replace(plan, facts={**parts.facts, **plan.facts})


def has_fast_routine(component: Component) -> bool:
    """Whether the component is large and in a pure form, so that nothing more is tried on it."""
    large = component.size >= LARGE and not component.constraints
    return large and not partition(component, Budget(0), pure_only=True).enumerated


def lowest_bound_plan(plan: Plan, engine: str, request: Request) -> Plan:
    """The plan with the best guarantee, however slow it is on average."""
    if engine != "auto":
        return plan
    candidates = [plan]
    if not plan.component.constraints:
        candidates.append(enumerating_plan(plan.component, request))
    if plan.engine != "circuit" and (circuit := build("circuit", plan.component, request)):
        candidates.append(circuit)
    best = min(candidates, key=Plan.worst_case)
    if best is plan:
        return plan
    forms = {
        name: plan.facts[name] for name in ("form", "easy", "enumerated") if name in plan.facts
    }
    return replace(best, facts={**forms, **best.facts}).because("the lowest step bound")


def _forced_circuit(component: Component, request: Request) -> Plan:
    plan = build("circuit", component, request)
    if plan is None:
        raise BudgetError(
            f"the circuit of a component with {component.size:,} variables and "
            f"{len(component.clauses):,} clauses cannot be built within the budget of work and "
            "memory; raise --budget, or leave the engine to auto"
        )
    return plan
