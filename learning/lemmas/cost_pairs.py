"""Step two of section 5 of Remshagen and Truemper: cost pairs.

Beside the path to a cheapest solution lie branches that hold nothing cheaper. Each gives a clause
L and a cost z: every solution that violates L costs z at least. L is reduced from its last literal
backwards, and z is then the exact least cost, so that the pair is active as early as it can be.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from mincc.compiler.budget import Budget
from mincc.compiler.component import CostPair, Fixing
from mincc.learning.lemmas.lemmas import LemmaReducer
from mincc.learning.lemmas.paths import Path, PathFinder, Solution
from mincc.learning.lemmas.state import LONGEST, State
from mincc.learning.lemmas.stopping import Stop
from mincc.learning.lemmas.witnesses import Witnesses
from mincc.runtime.parallel.workers import Workers
from mincc.runtime.solver import NO_COST

WORTH_A_PAIR = 1000
"""Steps. A branch that is closed faster than this is not worth a reduction."""
SMALLEST_SHARE = 50
"""Nor is a branch with less than one in so many of its instance's steps."""


class Assignment(NamedTuple):
    """What the instances of one batch share."""

    finder: PathFinder
    witnesses: Witnesses
    allowance: int
    hard_steps: int | None
    """None asks only for the least cost under each fixing."""


@dataclass
class Findings:
    pairs: list[CostPair] = field(default_factory=list)
    perhaps_infeasible: list[Fixing] = field(default_factory=list)
    solutions: list[Solution] = field(default_factory=list)
    optima: list[Solution] = field(default_factory=list)
    steps: int = 0
    """Of the instance's own solve."""
    spent: int = 0


def learn_pairs(
    state: State,
    reducer: LemmaReducer,
    budget: Budget,
    workers: Workers,
    report: Callable[[], None],
) -> Stop:
    history: list[int] = []

    def learn_batch(fixings: Sequence[Fixing], hard_steps: int | None = None) -> int:
        finder = state.finder(budget, with_costs=True)
        allowance = budget.left // max(len(fixings), 3) + 1
        shared = Assignment(finder, state.witnesses, allowance, hard_steps)
        batch = list(workers.map(_findings_from, fixings, shared))
        for findings in batch:
            budget.spend(findings.spent)
            state.optima |= dict.fromkeys(findings.optima)
            for solution in findings.solutions:
                state.witnesses.add(solution)
        cubes = (cube for findings in batch for cube in findings.perhaps_infeasible)
        lemmas = [lemma for cube in cubes if (lemma := reducer.reduce(cube, budget))]
        state.add(lemmas, [pair for findings in batch for pair in findings.pairs], budget)
        if hard_steps is not None:
            history.extend(findings.steps for findings in batch)
        report()
        return max(findings.steps for findings in batch)

    def learn_from_paths(fixings: Sequence[Fixing]) -> int:
        # Only the instances that take more than the mean so far teach: room is scarce.
        return learn_batch(fixings, sum(history) // (len(history) + 1))

    most = state.most_clauses
    state.learn_round([()], learn_batch, budget, most)
    if not state.optima:
        unsatisfiable = not state.witnesses.solutions and budget.left
        return state.reason_to_stop(budget, most) or (
            Stop.NO_IMPROVEMENT if unsatisfiable else Stop.BUDGET
        )
    state.learn_round(_dearest_literals_first(state), learn_batch, budget, most)
    return state.learn_rounds(state.sampler.rounds("pairs", 2), learn_from_paths, budget, most)


def _dearest_literals_first(state: State) -> list[Fixing]:
    """The round with one variable fixed, in full: each value that the class's optimum does not
    take. A dear one's pair is active while the cheaper ones are solved."""
    optimum = min(state.optima, key=lambda solution: solution.cost)
    priced = {-pair.clause[0] for pair in state.component.pairs if len(pair.clause) == 1}
    variables = range(1, state.component.size + 1)
    literals = [-item if item in optimum.true else item for item in variables]

    def known_cost(literal: int) -> int:
        witness = state.witnesses.cheapest([literal])
        return witness.cost if witness else NO_COST

    dearest_first = sorted(literals, key=known_cost, reverse=True)
    return [(literal,) for literal in dearest_first if literal not in priced]


def _findings_from(assignment: Assignment, fixing: Fixing) -> Findings:
    return _PairReducer(assignment).findings_from(fixing)


class _PairReducer:
    """The work on one instance. A cube is a list of literals: the negation of a pair's clause."""

    def __init__(self, assignment: Assignment) -> None:
        self.assignment = assignment
        self.witnesses = assignment.witnesses.copy()
        self.budget = Budget(assignment.allowance)
        self.findings = Findings()

    def findings_from(self, fixing: Fixing) -> Findings:
        if self.assignment.hard_steps is None:
            self.findings.steps = self.keep_pair(fixing)
        else:
            self.follow_path(fixing, max(self.assignment.hard_steps, WORTH_A_PAIR))
        self.findings.spent = self.assignment.allowance - self.budget.left
        return self.findings

    def follow_path(self, fixing: Fixing, hard_steps: int) -> None:
        known = self.witnesses.cheapest(fixing)
        path = self.solve(fixing, known.cost + 1 if known else NO_COST)
        self.findings.steps = path.steps
        if not path.finished or not path.solution or path.steps < hard_steps:
            return
        self.findings.optima.append(path.solution)
        self.reduce(fixing, (), path.solution.cost)
        for cube, steps in path.opposites(()):
            if steps >= max(WORTH_A_PAIR, path.steps // SMALLEST_SHARE):
                # The fixing goes last, and so is dropped first: other instances do not share it.
                whole = (*cube[:-1], *fixing)
                self.findings.perhaps_infeasible.append((*whole, cube[-1]))
                self.reduce(whole, cube[-1:], path.solution.cost)

    def reduce(self, cube: Fixing, kept: Fixing, cost: int) -> None:
        """No solution under `cube` and `kept` is cheaper than `cost`. Keeps that true."""
        for place in reversed(range(len(cube))):
            if not self.costs_at_least((*cube[:place], *kept), cost):
                kept = (cube[place], *kept)
                if len(kept) > LONGEST or not self.budget.left:
                    return
        if kept:
            self.keep_pair(kept)

    def costs_at_least(self, cube: Fixing, cost: int) -> bool:
        known = self.witnesses.cheapest(cube)
        if known and known.cost < cost:
            return False
        path = self.solve(cube, cost, any_solution=True)
        return path.finished and not path.solution

    def keep_pair(self, cube: Fixing) -> int:
        """Finds the cube's least cost, and gives the steps that took."""
        known = self.witnesses.cheapest(cube)
        path = self.solve(cube, known.cost if known else NO_COST)
        best = path.solution or known
        if path.finished and best:
            self.findings.optima.append(best)
            if cube and best.cost:
                self.findings.pairs.append(CostPair(tuple(-item for item in cube), best.cost))
        elif path.finished and cube:
            self.findings.perhaps_infeasible.append(cube)
        return path.steps

    def solve(self, cube: Fixing, cheaper_than: int, any_solution: bool = False) -> Path:
        finder = self.assignment.finder
        path = finder.solve(cube, self.budget, cheaper_than, any_solution=any_solution)
        if path.solution:
            self.witnesses.add(path.solution)
            self.findings.solutions.append(path.solution)
        return path
