"""Raises a bound on the cost by unsatisfiable cores, which CaDiCaL finds (OLL, by Andres and
others). The class's own cores are found once, and every cube starts from them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from time import monotonic

from pysat.card import ITotalizer

from mincc.compiler.cadical import SatOracle
from mincc.learning.verify.prover import negated, satisfiable
from mincc.runtime.constraints import Clause, Structure

MINIMISED_SIZE = 60
MINIMISING_SECONDS = 0.002


@dataclass
class Rewritten:
    """A solution costs `floor`, plus the weights of its true literals, plus the ranks to come."""

    floor: int
    weights: dict[int, int]
    coming: dict[int, tuple[Clause, int, int]] = field(default_factory=dict)
    """For the last output of a counter: its inputs, the next rank, and what each rank weighs."""

    def copy(self) -> "Rewritten":
        return Rewritten(self.floor, dict(self.weights), dict(self.coming))


class CoreProver:
    def __init__(self, rules: Structure, objective: Rewritten) -> None:
        """A key of `coming` that has no weight brings in the next rank at once."""
        self._oracle, self._top = SatOracle(rules.clauses), rules.variable_count
        self._counters: dict[Clause, ITotalizer] = {}
        self._root, self._is_solved = objective, False
        for spent in [item for item in objective.coming if item not in objective.weights]:
            self._count(objective, *objective.coming.pop(spent))

    def reaches(self, most: int, cube: Sequence[int], seconds: float) -> bool | None:
        """Whether some solution with the cube costs `most` or less."""
        end = monotonic() + seconds
        if not self._is_solved:
            found = self._search(self._root, most, (), end if not cube else end - seconds / 2)
            self._is_solved = bool(found)
            if found is False or not cube:
                return found
        return self._search(self._root.copy(), most, cube, end)

    def _search(self, state: Rewritten, most: int, cube: Sequence[int], end: float) -> bool | None:
        """Heavy weights come first, and counters wait until the stratum has no other core."""
        weights, waiting = state.weights, list[tuple[Clause, int, int]]()
        stratum = 1 if self._is_solved else max(weights.values(), default=1)
        try:
            while state.floor <= most:
                assumed = [-literal for literal, weight in weights.items() if weight >= stratum]
                found = self._ask([*cube, *assumed], end - monotonic())
                if found is None or (found and not waiting and len(assumed) == len(weights)):
                    return found
                if found:
                    lighter = (weight for weight in weights.values() if weight < stratum)
                    stratum = stratum if waiting else (max(lighter) + 1) // 2
                    while waiting:
                        self._count(state, *waiting.pop())
                    continue
                core = negated(self._core(cube, assumed))
                if not core:
                    return False
                least = min(map(weights.__getitem__, core))
                state.floor += least
                waiting.append((tuple(sorted(core)), 2, least))
                for literal in core:
                    waiting += [state.coming.pop(literal)] if literal in state.coming else []
                    weights[literal] -= least
                    if not weights[literal]:
                        del weights[literal]
            return False
        finally:
            for counter in waiting if state is self._root else ():
                self._count(state, *counter)

    def _ask(self, cube: Sequence[int], seconds: float) -> bool | None:
        return satisfiable(self._oracle, cube, seconds) if seconds > 0 else None

    def _core(self, cube: Sequence[int], assumed: Sequence[int]) -> list[int]:
        used = self._oracle.core().difference(cube)
        core = [literal for literal in assumed if literal in used]
        for literal in core if 1 < len(core) <= MINIMISED_SIZE else ():
            rest = [item for item in core if item != literal]
            if len(rest) < len(core) and self._ask([*cube, *rest], MINIMISING_SECONDS) is False:
                used = self._oracle.core()
                core = [item for item in rest if item in used]
        return core

    def _count(self, state: Rewritten, inputs: Clause, rank: int, weight: int) -> None:
        if rank > len(inputs):
            return
        counter = self._counters.get(inputs)
        if counter is None:
            counter = self._counters[inputs] = ITotalizer(list(inputs), rank - 1, self._top)
        elif len(counter.rhs) < rank:
            counter.increase(rank - 1, self._top)
        self._oracle.add(*counter.cnf.clauses)
        counter.cnf.clauses.clear()
        # The same inputs may be counted twice, so each use has a variable of its own.
        output = self._top = max(self._top, counter.top_id) + 1
        self._oracle.add((-counter.rhs[rank - 1], output))
        state.weights[output], state.coming[output] = weight, (inputs, rank + 1, weight)
