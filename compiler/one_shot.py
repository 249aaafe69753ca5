"""Solves one formula once. Nothing is prepared for later, and the methods take turns.

Each round gives every method four times the steps of the last, so the best of them ends the search
after a small multiple of its own work.
"""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from mincc.compiler.budget import Budget
from mincc.compiler.component import Component
from mincc.compiler.decompose.split import Layout, split
from mincc.compiler.enumerate.partition import partition
from mincc.compiler.maxsat.parameters import LARGE, SPARSE
from mincc.compiler.maxsat.preparation import Preparation
from mincc.compiler.plan.engines import build
from mincc.compiler.plan.plan import Request
from mincc.compiler.plan.planner import lowering_steps
from mincc.compiler.plan.trial import Outcome, Trial
from mincc.compiler.simplify.reduction import simplify
from mincc.runtime.constraints import MAX_VARIABLES, Table
from mincc.runtime.costs import Cost, simplest
from mincc.runtime.formula import Formula
from mincc.runtime.result import Status

FIRST_ROUND_STEPS = 10_000_000
OTHERS_SHARE = 4
"""Clause learning suits most plain formulas, and the others get this many times less. With
choices, sums or tables it is the other way round."""
METHODS = ("sparse", "maxsat", "enumerate", "lp", "buckets", "circuit")


class Finding(NamedTuple):
    status: Status
    cost: Cost | None = None
    literals: tuple[int, ...] = ()
    """Of the user's variables."""


@dataclass
class _Part:
    component: Component
    cost: int | None = None
    bound: int = 0
    literals: list[int] = field(default_factory=list)
    """The best solution so far, in the formula's literals."""
    trials: dict[str, Trial | None] = field(default_factory=dict)

    @property
    def solved(self) -> bool:
        return self.cost is not None and self.cost <= self.bound

    def note(self, trial: Trial, outcome: Outcome) -> None:
        self.bound = max(self.bound, outcome.bound or 0)
        if outcome.cost is not None and (self.cost is None or outcome.cost < self.cost):
            values = zip(trial.component.literals, outcome.literals, strict=True)
            self.literals = [literal if value > 0 else -literal for literal, value in values]
            self.cost = outcome.cost


def findings(formula: Formula, budget: Budget) -> Iterator[Finding]:
    """Ever cheaper solutions. The last finding is optimal or infeasible, unless the budget ends."""
    whole, structure = copy(formula), formula.structure
    clauses = [*structure.clauses, *zip(formula.vocabulary.defaults())]
    whole.structure = structure._replace(clauses=clauses, clause_rules=())
    layout = split(simplify(whole, budget))
    if layout.reduction.unsatisfiable:
        yield Finding(Status.INFEASIBLE)
        return
    parts = list(map(_Part, layout.components))
    best = None
    for steps in (FIRST_ROUND_STEPS * 4**turn for turn in count()):
        for method in METHODS:
            for part in parts:
                if not part.solved and budget.left and not _take_turn(part, method, steps, budget):
                    yield Finding(Status.INFEASIBLE)
                    return
            found = _finding(formula, layout, parts)
            if found.cost is not None and found != best:
                yield (best := found)
            if found.status is Status.OPTIMAL or not budget.left:
                return


def _take_turn(part: _Part, method: str, steps: int, budget: Budget) -> bool:
    """False if the part has no solution."""
    favoured = (method in ("maxsat", "sparse")) != bool(part.component.constraints)
    share = budget.share(at_most=steps if favoured else steps // OTHERS_SHARE)
    trial = part.trials.get(method) or _trial(part, method, share)
    part.trials[method] = trial
    if trial is None or not budget.left:
        return True
    outcome = trial.solve(step_limit=max(share.left, FIRST_ROUND_STEPS))
    budget.spend(outcome.steps)
    part.note(trial, outcome)
    return outcome.status is not Status.INFEASIBLE


def _trial(part: _Part, method: str, budget: Budget) -> Trial | None:
    component = part.component
    if method == "sparse":
        suits = component.size >= LARGE and not component.constraints
        return Trial(Preparation.of(component).plan(replace(SPARSE, splits=1))) if suits else None
    if method == "maxsat":
        if lowering_steps(component) > 4 * budget.left:
            return None
        component, budget = component.lowered(MAX_VARIABLES + 1), Budget(0)
    elif method == "enumerate":
        if (
            component.constraints
            or method in part.trials
            or partition(component, budget).enumerated
        ):
            return None
    elif method == "buckets" and Table not in map(type, component.constraints):
        return None
    plan = build(method, component, Request(budget, patient=False))
    return Trial(plan) if plan else None


def _finding(formula: Formula, layout: Layout, parts: list[_Part]) -> Finding:
    if any(part.cost is None for part in parts):
        return Finding(Status.UNKNOWN)
    true = {*layout.reduction.backbone, *(-literal for literal in layout.loose)}
    true.update(*(part.literals for part in parts))
    true.update(
        [item if other in true else -item for item, other in layout.reduction.merged.items()]
    )
    total = layout.reduction.offset + sum(part.cost or 0 for part in parts)
    return Finding(
        Status.OPTIMAL if all(part.solved for part in parts) else Status.FEASIBLE,
        simplest(Fraction(total, layout.reduction.scale)),
        tuple(item if item in true else -item for item in range(1, formula.vocabulary.size + 1)),
    )
