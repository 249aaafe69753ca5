"""Step one of section 5 of Remshagen and Truemper: lemmas, with the costs ignored.

Where the path to a solution took a second branch, the first had no solution, and the clause that
says so is implied. It includes the fixing, until the reduction shows which literals can go.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import Self

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.cadical import SatOracle
from mincc.compiler.component import Fixing
from mincc.learning.lemmas.paths import Path, PathFinder, Solution
from mincc.learning.lemmas.state import BATCH, LONGEST, State
from mincc.learning.lemmas.stopping import Stop
from mincc.runtime.formula import Clause
from mincc.runtime.parallel.workers import Workers

WORTH_A_LEMMA = 1000
"""Steps. An infeasible instance that is refuted faster teaches nothing."""
RESHUFFLE_EVERY = 4
"""Solutions between changes of the oracle's preferred values, which keep the witnesses varied."""


def learn_lemmas(
    state: State,
    reducer: "LemmaReducer",
    budget: Budget,
    workers: Workers,
    report: Callable[[], None],
    most_clauses: int,
) -> Stop:
    def learn_batch(fixings: Sequence[Fixing]) -> int:
        shared = state.finder(budget, with_costs=False), budget.left // (2 * BATCH) + 1
        lemmas: list[Clause] = []
        worst = 0
        for fixing, (path, spent) in zip(
            fixings, list(workers.map(_path_to_any_solution, fixings, shared)), strict=True
        ):
            budget.spend(spent)
            worst = max(worst, path.steps)
            lemmas += reducer.lemmas_from(fixing, path, budget)
        state.add(lemmas, (), budget)
        report()
        return worst

    unfixed = state.component.fixings([state.sampler.defaults])
    state.learn_round(unfixed, learn_batch, budget, most_clauses)
    return state.learn_rounds(state.sampler.rounds("lemmas", 1), learn_batch, budget, most_clauses)


def _path_to_any_solution(shared: tuple[PathFinder, int], fixing: Fixing) -> tuple[Path, int]:
    finder, allowance = shared
    budget = Budget(allowance)
    return finder.solve(fixing, budget, any_solution=True), allowance - budget.left


class LemmaReducer:
    """Reduces implied clauses to minimal ones, with CaDiCaL as the oracle.

    A cube is a list of literals: the negation of a clause. The reduction tries the cube's short
    parts, shortest first, and so finds a lemma short enough to keep whenever there is one.
    """

    def __init__(self, state: State, budget: Budget) -> None:
        component = state.component
        self._costs = component.costs
        self._witnesses = state.witnesses
        self._random = state.sampler.random("witnesses")
        self._budget = budget
        self._oracle = SatOracle((*component.clauses, *component.lemmas), budget)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._oracle.__exit__()

    def lemmas_from(self, fixing: Fixing, path: Path, budget: Budget) -> Iterator[Clause]:
        if path.solution:
            cubes = [cube for cube, _ in path.opposites(fixing)]
        else:
            cubes = [self._infeasible_start(fixing)] if path.steps >= WORTH_A_LEMMA else []
        for cube in cubes:
            if cube and budget.left and (lemma := self.reduce(cube, budget)):
                yield lemma

    def reduce(self, cube: Fixing, budget: Budget) -> Clause | None:
        """A minimal lemma inside the cube's negation. All but its last literal have a solution."""
        *earlier, last = cube
        if self._is_feasible(cube) is not False or self._is_feasible(earlier) is not True:
            return None
        for size in range(LONGEST):
            # Early literals come first, as they are the ones that the search will meet again.
            for others in sorted(combinations(range(len(earlier)), size), key=lambda at: at[::-1]):
                budget.spend(3 * PYTHON_STEPS)
                part = [*(earlier[place] for place in others), last]
                feasible = self._is_feasible(part)
                if feasible is None or not budget.left:
                    return None
                if not feasible:
                    lemma = tuple(-literal for literal in part)
                    self._oracle.add(lemma)
                    return lemma
        return None

    def _infeasible_start(self, fixing: Fixing) -> Fixing:
        lengths = range(len(fixing))
        return fixing[: bisect_left(lengths, True, key=lambda k: not self._is_feasible(fixing[:k]))]

    def _is_feasible(self, cube: Sequence[int]) -> bool | None:
        if self._witnesses.agreeing(cube):
            return True
        feasible = self._oracle.satisfiable(cube)
        if feasible:
            true = frozenset(literal for literal in self._oracle.solution() if literal > 0)
            self._witnesses.add(Solution(sum(self._costs[item - 1] for item in true), true))
            self._budget.spend(PYTHON_STEPS * len(self._costs))
            if not len(self._witnesses.solutions) % RESHUFFLE_EVERY:
                variables = range(1, len(self._costs) + 1)
                self._oracle.prefer([item * self._random.choice((1, -1)) for item in variables])
        return feasible
