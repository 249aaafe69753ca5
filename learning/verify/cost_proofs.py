"""Proves that no solution under a cube is cheaper than a given cost.

Three ways take turns: cores, HiGHS, and CaDiCaL over a polynomial watchdog encoding of the cost
(Bailleux, Boufkhad and Roussel).
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, cached_property
from itertools import count
from math import gcd

from mincc.compiler.cadical import SatOracle
from mincc.learning.verify.core_proofs import CoreProver, Rewritten
from mincc.learning.verify.prover import Prover, Turns, negated, satisfiable
from mincc.runtime.constraints import Clause

CLAUSES_A_SECOND = 400_000
"""The encoding waits for a turn in which it can be built."""
LARGEST_ENCODING = 8_000_000


class CostProver:
    """Ask in order of falling cost: each proof helps the cheaper ones."""

    def __init__(
        self,
        prover: Prover,
        costs: Mapping[int, int],
        questions: Iterable[int],
        cores: Callable[[], CoreProver] | None = None,
    ) -> None:
        """`questions` are the costs that it will be asked about."""
        costs = {item: cost for item, cost in {**costs, **prover.row_costs}.items() if cost}
        self._prover, self._total = prover, sum(costs.values())
        self._cores = cores or cache(lambda: CoreProver(prover.lowered, Rewritten(0, dict(costs))))
        self._unit = gcd(*costs.values()) or 1
        self._weights = {literal: cost // self._unit for literal, cost in costs.items()}
        self._dearest = max([0, *(cost for cost in questions if cost <= self._total)]) // self._unit
        bits = range(max(self._weights.values(), default=0).bit_length())
        counts = (sum(weight >> bit & 1 for weight in self._weights.values()) for bit in bits)
        self._clauses = sum(item * min(item, self._dearest + 1) for item in counts)
        self._turns = Turns()
        self._levels: dict[int, int] = {}
        """For each limit, a variable that says that it is kept."""

    def proves(self, clause: Clause, cost: int, seconds: float) -> bool | None:
        """Whether every solution that violates the clause costs this much or more."""
        cube, most = negated(clause), (cost - 1) // self._unit
        if most < 0:
            return True
        if cost > self._total:
            return self._prover.follows(clause, seconds)

        def by_cadical() -> bool | None:
            if self._clauses > min(CLAUSES_A_SECOND * seconds, LARGEST_ENCODING):
                return None
            kept = [variable for level, variable in self._levels.items() if level >= most]
            ceiling = self._watchdog.ceiling(most)
            return satisfiable(self._watchdog.oracle, [*cube, *ceiling, *kept], seconds)

        cheaper = self._turns.answer(
            lambda: self._cores().reaches(cost - 1, cube, seconds),
            by_cadical,
            lambda: self._prover.program.reaches(self._weights, most, cube, seconds),
        )
        if cheaper is False and "_watchdog" in vars(self):
            level = self._levels.setdefault(most, next(self._watchdog.fresh))
            self._watchdog.oracle.add((*clause, -level))
        return None if cheaper is None else not cheaper

    @cached_property
    def _watchdog(self) -> "_Watchdog":
        return _Watchdog(self._prover, self._weights, self._dearest)


class _Watchdog:
    def __init__(self, prover: Prover, weights: Mapping[int, int], most: int) -> None:
        size = prover.lowered.variable_count
        lemmas = (item for item in prover.proved if all(abs(literal) <= size for literal in item))
        self.oracle = SatOracle([*prover.lowered.clauses, *lemmas])
        self.fresh = count(size + 1)
        self._weights = weights
        self._top_bit = max(weights.values(), default=1).bit_length() - 1
        self._tares = [next(self.fresh) for _ in range(self._top_bit)]
        self._counter = self._count(most)

    def ceiling(self, most: int) -> list[int]:
        """The tares fill the gap between `most` and the next multiple of the top bit."""
        multiples, gap = most >> self._top_bit, ~most
        tares = [tare if gap >> bit & 1 else -tare for bit, tare in enumerate(self._tares)]
        return [*tares, *negated(self._counter[multiples : multiples + 1])]

    def _count(self, most: int) -> list[int]:
        """Output j is forced once the weights and tares reach j + 1 times the top bit."""
        counter: list[int] = []
        for bit in range(self._top_bit + 1):
            limit = (most >> self._top_bit) + 1 << self._top_bit - bit
            inputs = [literal for literal, weight in self._weights.items() if weight >> bit & 1]
            counters = [[literal] for literal in (*inputs, *self._tares[bit : bit + 1])]
            while len(counters) > 1:
                counters = [
                    self._sum(*counters[place : place + 2], limit=limit)
                    for place in range(0, len(counters), 2)
                ]
            counter = self._sum(counter[1::2], *counters, limit=limit)
        return counter

    def _sum(self, left: list[int], right: Sequence[int] = (), *, limit: int) -> list[int]:
        """Adds two numbers in unary."""
        if not left or not right:
            return [*left, *right]
        outputs = [next(self.fresh) for _ in range(min(len(left) + len(right), limit))]
        for i, one in enumerate([0, *left[:limit]]):
            for j, other in enumerate([0, *right[: limit - i]]):
                if i + j:
                    self.oracle.add((*filter(None, (-one, -other)), outputs[i + j - 1]))
        return outputs
