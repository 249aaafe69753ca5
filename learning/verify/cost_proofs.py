"""Proves that no solution under a cube is cheaper than a given cost, without the kernel.

CaDiCaL does it over a polynomial watchdog encoding of the cost (Bailleux, Boufkhad and Roussel).
Resolution is hopeless on covering and flow structure, so HiGHS takes turns with it wherever the
costs are small enough for floating point to be safe.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import count
from math import gcd
from typing import Any, Self

from mincc.compiler.cadical import SatOracle
from mincc.runtime.formula import Clause
from mincc.runtime.tables import int32s

FLOAT_SAFE_TOTAL = 10**7
LARGE_ENCODING = 2_000_000
"""Clauses, roughly."""
FIRST_NODE_LIMIT = 20


class CostProver:
    """Ask in order of falling cost: each proof is kept as a clause, which helps the next."""

    def __init__(
        self, clauses: Sequence[Clause], variables: int, costs: Mapping[int, int], dearest: int
    ) -> None:
        self._clauses, self._variables = clauses, variables
        self._unit = gcd(*costs.values()) or 1
        self._weights = {literal: cost // self._unit for literal, cost in costs.items() if cost}
        self._top_bit = max(self._weights.values(), default=1).bit_length() - 1
        self._fresh = count(variables + 1)
        self._oracle = SatOracle(clauses)
        self._may_use_floats = sum(self._weights.values()) <= FLOAT_SAFE_TOTAL
        is_large = len(self._weights) ** 2 * (self._top_bit + 1) // 2 > LARGE_ENCODING
        self._encoded = not (is_large and self._may_use_floats)
        self._tares = [next(self._fresh) for _ in range(self._top_bit)]
        self._counter = self._watchdog(dearest // self._unit) if self._encoded else []
        self._highs_first = not self._encoded

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._oracle.__exit__()

    def proves(self, clause: Clause, cost: int) -> bool:
        """Whether every solution that violates the clause costs this much or more."""
        cube, most = [-literal for literal in clause], (cost - 1) // self._unit
        cheaper = False if most < 0 else None
        for turn in count(self._highs_first):
            if cheaper is not None:
                break
            if turn % 2 and self._may_use_floats:
                cheaper = self._ask_highs(cube, most, FIRST_NODE_LIMIT << min(turn, 24))
                self._highs_first = cheaper is not None
            elif self._encoded:
                cheaper = self._ask_cadical(cube, most)
        if not cheaper:
            self._oracle.add(clause)
        return not cheaper

    def _ask_cadical(self, cube: Sequence[int], most: int) -> bool | None:
        """The tares fill the gap between `most` and the next multiple of the top bit."""
        multiples, gap = most >> self._top_bit, ~most
        tares = [tare if gap >> bit & 1 else -tare for bit, tare in enumerate(self._tares)]
        ceiling = [-output for output in self._counter[multiples : multiples + 1]]
        return self._oracle.satisfiable([*cube, *tares, *ceiling])

    def _watchdog(self, most: int) -> list[int]:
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
        outputs = [next(self._fresh) for _ in range(min(len(left) + len(right), limit))]
        for i, one in enumerate([0, *left[:limit]]):
            for j, other in enumerate([0, *right[: limit - i]]):
                if i + j:
                    self._oracle.add((*filter(None, (-one, -other)), outputs[i + j - 1]))
        return outputs

    @cached_property
    def _constraint(self) -> Any:
        from scipy.optimize import LinearConstraint
        from scipy.sparse import csr_array

        clauses = [set(clause) for clause in self._clauses]
        rows = [row for row, clause in enumerate(clauses) for _ in clause]
        columns = [abs(literal) - 1 for clause in clauses for literal in clause]
        signs = [1.0 if literal > 0 else -1.0 for clause in clauses for literal in clause]
        places = int32s(rows), int32s(columns)  # HiGHS in older SciPy takes no other type
        matrix = csr_array((signs, places), shape=(len(clauses), self._variables))
        demands = [1 - sum(literal < 0 for literal in clause) for clause in clauses]
        return LinearConstraint(matrix, demands)

    def _ask_highs(self, cube: Sequence[int], most: int, node_limit: int) -> bool | None:
        import numpy as np
        from scipy.optimize import Bounds, milp

        objective, lower, upper = np.zeros((3, self._variables))
        upper += 1
        for literal, weight in self._weights.items():
            objective[abs(literal) - 1] = weight if literal > 0 else -weight
        most -= sum(weight for literal, weight in self._weights.items() if literal < 0)
        for literal in cube:
            (lower if literal > 0 else upper)[abs(literal) - 1] = literal > 0
        found = milp(
            objective,
            constraints=self._constraint,
            integrality=np.ones(self._variables, int),
            bounds=Bounds(lower, upper),
            options={"mip_rel_gap": 0, "node_limit": node_limit},
        )
        if found.x is not None and objective @ np.round(found.x) <= most:
            return True
        bound = found.mip_dual_bound
        is_infeasible = found.status == 2
        return False if found.success or is_infeasible or (bound or most) > most + 0.5 else None
