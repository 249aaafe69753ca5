"""Plans for branch and cut: the rows, the class's cuts, its basis and optimum, and the tuning."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.component import Component, Fixing
from mincc.compiler.lp import parameters
from mincc.compiler.lp.rows import Row, rules_of
from mincc.compiler.plan.plan import Plan, Request
from mincc.compiler.plan.trial import Trial
from mincc.compiler.plan.tuning import Tuning
from mincc.runtime.constraints import Table
from mincc.runtime.tables import int32s

if TYPE_CHECKING:
    from mincc.compiler.lp.relaxation import Relaxation


def build(component: Component, request: Request) -> Plan | None:
    if not _suits(component) or not request.budget.left:
        return None
    budget, doubtful = request.budget, not component.constraints and not _is_covering(component)
    relaxation = first_relaxation(component, budget.share(0.3))
    if relaxation is None:
        return None
    root = budget.share(parameters.ROOT_SHARE, parameters.TRIAL_STEPS if doubtful else None)
    relaxation, best = with_optimum(relaxation, root)
    bound = max((point.objective for point in relaxation.solved([()], budget)[1]), default=0)
    gap = parameters.MAX_GAP if request.samples else parameters.MAX_UNTRIED_GAP
    if doubtful and (best is None or best - bound > gap * best + 1):
        return None
    samples = request.samples[: parameters.TUNING_SAMPLES]
    plan = (tuned(relaxation, samples, budget) if samples else relaxation).plan
    return replace(plan, facts={**plan.facts, "relaxation": round(bound, 3), "best_cost": best})


def _is_covering(component: Component) -> bool:
    return all(min(clause) > 0 for clause in component.clauses)


def _suits(component: Component) -> bool:
    """Halves satisfy every clause of two literals or more, at no cost where a variable is free or
    negated. So the relaxation of plain clauses says little if many long ones mix signs."""
    if sum(map(len, component.clauses)) > parameters.MAX_LITERALS:
        return False
    if component.constraints:
        return not any(isinstance(item, Table) for item in component.constraints)
    mixed = sum(min(clause) < 0 for clause in component.clauses if len(clause) != 2)
    return any(component.costs) and 4 * mixed <= len(component.clauses) > 0


def first_relaxation(component: Component, budget: Budget) -> "Relaxation | None":
    """With the cuts that raise the class's own bound, however weak that is."""
    from mincc.compiler.lp.relaxation import Relaxation  # NumPy is slow to import

    rules = rules_of(component)
    budget.spend(5 * PYTHON_STEPS * sum(map(len, component.clauses)))
    if any(sum(rule.weights) > parameters.MAX_ROW_WEIGHT // 2 for rule in rules):
        return None
    relaxation = Relaxation.of(component, rules).solved([], budget)[0]
    return with_cuts(relaxation, [[()]] * parameters.CUT_ROUNDS, budget, [()])


def with_cuts(
    relaxation: "Relaxation",
    rounds: Sequence[Sequence[Fixing]],
    budget: Budget,
    users: Sequence[Fixing],
) -> "Relaxation":
    """Each round cuts off the points of its fixings. A cut stays while some of `users` needs it."""
    from mincc.compiler.lp.cuts import Separator

    bound, stalls = 0.0, 0
    for fixings in rounds:
        relaxation, points = relaxation.solved(fixings, budget, parameters.TABLEAU_ROWS)
        if not budget.left or stalls > 2:
            break
        separator = Separator(
            relaxation.component.size, relaxation.rows, relaxation.first_cut, budget
        )
        cuts = dict.fromkeys(
            cut for point in points if budget.left for cut in separator.cuts(point)
        )
        stronger, points = relaxation.with_cuts(cuts).solved(users, budget)
        if not budget.left or not cuts:
            break
        used = {place for point in points for place in point.duals.nonzero()[0].tolist()}
        relaxation = stronger.keeping({*range(stronger.first_cut), *used})
        before, bound = bound, sum(point.objective for point in points)
        stalls += bound - before <= parameters.LEAST_PROGRESS * abs(bound)
    return relaxation


def with_optimum(relaxation: "Relaxation", budget: Budget) -> tuple["Relaxation", int | None]:
    """The class's best solution is a start for its instances, and its bound holds for them all."""
    outcome = Trial(relaxation.with_settings(reliability=2).plan).solve(step_limit=budget.left)
    budget.spend(outcome.steps)
    solution = int32s(literal - 1 for literal in outcome.literals if literal > 0)
    return relaxation.with_settings(
        solution=solution, floor=max(outcome.bound or 0, 0)
    ), outcome.cost


def _is_clique(row: Row) -> bool:
    """Propagation enforces these well, so the relaxation can drop those that it never needs."""
    return row.total.weights[0] == row.room == 1 or row.total.least == 1 <= row.room


def tuned(relaxation: "Relaxation", samples: Sequence[Fixing], budget: Budget) -> "Relaxation":
    """One setting after another, each by the steps on the samples."""
    tuning = Tuning(samples, budget, budget.left // parameters.TRIES // 4)
    fewest = tuning.afford(relaxation.plan, 4 * tuning.limit)

    def enter(candidate: "Relaxation") -> None:
        nonlocal relaxation, fewest
        if candidate != relaxation and fewest < budget.left:
            steps = sum(tuning.steps(candidate.plan, fewest))
            relaxation, fewest = (candidate, steps) if steps < fewest else (relaxation, fewest)

    for reliability in parameters.RELIABILITIES:
        enter(relaxation.with_settings(reliability=reliability))
    fixings = relaxation.component.fixings(tuning.samples)
    relaxation, points = relaxation.solved(fixings, budget)
    uses = Counter(place for point in points for place in point.duals.nonzero()[0].tolist())
    whole, rows = relaxation, range(len(relaxation.rows))
    rules = [
        place
        for place in rows[: whole.first_cut]
        if uses[place] or not _is_clique(whole.rows[place])
    ]
    cuts = sorted(rows[whole.first_cut :], key=lambda place: -uses[place])
    if fixings and len(rules) < whole.first_cut and "fallback" not in whole.settings:
        patience = parameters.PATIENCE * fewest // len(fixings)
        guarded = whole.with_settings(fallback=whole.plan.tables, patience=patience)
        enter(guarded.keeping([*rules, *cuts]))
        whole = guarded if len(relaxation.rows) < len(rows) else whole
    rules = rules if len(relaxation.rows) < len(rows) else list(rows[: whole.first_cut])
    for share in (2, 4, len(cuts) + 1):
        enter(whole.keeping([*rules, *cuts[: len(cuts) // share]]))
    trial, gaps = Trial(relaxation.plan), []
    for point in relaxation.solved(fixings, budget)[1] if fewest < budget.left else ():
        outcome = trial.solve(fixings[point.place], step_limit=tuning.limit)
        budget.spend(outcome.steps)
        gaps += [] if outcome.cost is None else [outcome.cost - point.objective]
    for quantile in parameters.ASPIRATION_QUANTILES if gaps else ():
        distance = min(int(sorted(gaps)[int(quantile * len(gaps))]) + 1, 2**58)
        enter(relaxation.with_settings(aspiration=max(distance, 1)))
    return relaxation
