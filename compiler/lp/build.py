"""Plans for the `duals` method: the rows, the root's basis, a working set and a first solution."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil
from typing import TYPE_CHECKING

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.component import Component, Fixing, numbering
from mincc.compiler.lp.cliques import ConflictGraph, Row
from mincc.compiler.lp.parameters import (
    CUT_ROUNDS,
    MAX_BASIS,
    MAX_GAP,
    MAX_LITERALS,
    MAX_STEPS,
    MAX_UNTRIED_GAP,
    ROOT_SHARE,
    TRIAL_STEPS,
    WORKING_SET_FACTORS,
    WORKING_SET_SAMPLES,
)
from mincc.compiler.plan.plan import Plan, Request
from mincc.compiler.plan.trial import Trial
from mincc.compiler.plan.tuning import Tuning
from mincc.runtime.tables import Tables, clause_rows, int32s

if TYPE_CHECKING:
    from mincc.compiler.lp.relaxation import Relaxation


def build(component: Component, request: Request) -> Plan | None:
    if not _suits(component):
        return None
    budget = request.budget.share(at_most=MAX_STEPS)
    plan = first_plan(component, budget)
    gap = MAX_GAP if request.samples else MAX_UNTRIED_GAP
    if plan is None or not (_is_covering(component) or _is_tight(plan, gap)):
        return None
    return _with_best_working_set(plan, request.samples[:WORKING_SET_SAMPLES], budget.share(0.5))


def first_plan(component: Component, budget: Budget) -> Plan | None:
    """A plan for clauses of any shape, however weak their relaxation. None if it has no optimum."""
    if not component.clauses or not budget.left:
        return None
    rows, root = _strongest_rows(component, budget)
    if root is None:
        return None
    most = None if _is_covering(component) else TRIAL_STEPS
    return _with_solution(_root_plan(component, rows, root), budget.share(ROOT_SHARE, most))


def _is_tight(plan: Plan, gap: float) -> bool:
    best, relaxed = plan.facts["best_cost"], plan.facts["relaxation"]
    return best is not None and best - relaxed <= gap * best + 1


def _is_covering(component: Component) -> bool:
    return all(min(clause) > 0 for clause in component.clauses)


def _suits(component: Component) -> bool:
    """Halves satisfy every clause of two literals or more, at no cost where a variable is free or
    negated. So the relaxation says little if many long clauses mix signs."""
    long = [clause for clause in component.clauses if len(clause) != 2]
    return (
        min(component.size, len(long)) <= MAX_BASIS
        and sum(map(len, component.clauses)) <= MAX_LITERALS
        and any(component.costs)
        and 4 * sum(min(clause) < 0 for clause in long) <= len(component.clauses)
    )


def _strongest_rows(component: Component, budget: Budget) -> "tuple[list[Row], Relaxation | None]":
    """The clauses with their pairs merged into cliques, and the cliques that raise the bound."""
    graph = ConflictGraph(clause for clause in component.clauses if len(clause) == 2)
    needed = [Row(clause, 1) for clause in component.clauses if len(clause) != 2] + graph.cover()
    budget.spend(PYTHON_STEPS * (graph.visits + sum(map(len, component.clauses))))
    room = MAX_LITERALS if component.size <= MAX_BASIS else MAX_BASIS - len(needed)
    if room < 0:
        return needed, None
    from mincc.compiler.lp.relaxation import relax  # SciPy is slow to import

    cuts: list[Row] = []
    root = relax(component.costs, needed, budget)
    rounds = budget.share(0.25)
    for _ in range(CUT_ROUNDS):
        graph.visits = 0
        more = graph.violated(root.values)[: room - len(cuts)] if root else []
        rounds.spend(PYTHON_STEPS * graph.visits)
        stronger = relax(component.costs, needed + cuts + more, rounds) if more else None
        if stronger is None:
            break
        cuts, root = cuts + more, stronger
    if root is None:
        return needed, None
    duals = root.duals[: len(needed)] + [dual for dual in root.duals[len(needed) :] if dual]
    binding = [cut for cut, dual in zip(cuts, root.duals[len(needed) :], strict=True) if dual]
    return needed + binding, root._replace(duals=duals)


def _root_plan(component: Component, rows: list[Row], root: "Relaxation") -> Plan:
    """Variables are put in order of reduced cost, so that every working set is a first so many."""
    order = sorted(
        range(1, component.size + 1),
        key=lambda variable: (root.reduced_costs[variable - 1], -root.values[variable - 1]),
    )
    number = numbering(order)
    basic = [place for place, variable in enumerate(order) if not root.reduced_costs[variable - 1]]
    least_width = sum(reduced <= 0 for reduced in root.reduced_costs)
    tables: Tables = {
        "rows": clause_rows(sorted(map(number.__getitem__, row), key=abs) for row, _ in rows),
        "demands": int32s(least for _, least in rows),
        "tight": int32s(row for row, dual in enumerate(root.duals) if dual),
        "basic": int32s(basic),
        "solution": int32s([]),
        "floor": 0,
    }
    facts = {
        "method": "duals",
        "rows": len(rows),
        "cliques": sum(least > 1 for _, least in rows),
        "relaxation": root.objective,
    }
    plan = Plan(component.reordered(order), "duals", tables, None, facts)
    return _with_working_set(plan, 2 * least_width)


def _with_solution(plan: Plan, budget: Budget) -> Plan:
    """The class's best solution is a start for its instances, and its bound holds for them all."""
    outcome = Trial(plan).solve(step_limit=budget.left)
    budget.spend(outcome.steps)
    tables = {
        **plan.tables,
        "solution": int32s(literal - 1 for literal in outcome.literals if literal > 0),
        "floor": outcome.bound or 0,
    }
    return replace(plan, tables=tables, facts={**plan.facts, "best_cost": outcome.cost})


def _with_working_set(plan: Plan, width: int) -> Plan:
    core = {"core": min(width, plan.component.size)}
    return replace(plan, tables={**plan.tables, **core}, facts={**plan.facts, **core})


def _with_best_working_set(plan: Plan, samples: Sequence[Fixing], budget: Budget) -> Plan:
    """A narrow working set makes pivots cheap, but must be widened more often."""
    first, size = plan.facts["core"], plan.component.size
    if first == size or not samples:
        return plan
    widths = dict.fromkeys(min(ceil(factor * first), size) for factor in WORKING_SET_FACTORS)
    tuning = Tuning(samples, budget, budget.left // len(widths))
    tuning.afford(plan, tuning.limit)
    return tuning.winner([_with_working_set(plan, width) for width in widths])
