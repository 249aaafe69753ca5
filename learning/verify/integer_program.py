"""Asks HiGHS for a solution of some sums that weighs no more than a limit.

Resolution is hopeless on covering, flow and knapsack structure, and this is not. Floating point
sees only numbers that are small enough to be safe: a heavier row is left out and heavier weights
are rounded down, which both lose no solution. What HiGHS finds is confirmed in integers.
"""

from collections.abc import Iterable, Mapping, Sequence
from time import monotonic

from mincc.runtime.constraints import Sum
from mincc.runtime.tables import int32s, int64s

FLOAT_SAFE_TOTAL = 10**7
INFEASIBLE = 2
"""A status of SciPy's."""


def clause_sum(clause: Iterable[int]) -> Sum:
    return Sum.of(((1, literal) for literal in set(clause)), 1)


class IntegerProgram:
    def __init__(self, size: int, sums: Iterable[Sum]) -> None:
        self._size, self._sums = size, list[Sum]()
        # HiGHS in older SciPy takes indices of no other type.
        self._starts, self._literals = int32s([0]), int32s([])
        self._weights, self._least = int64s([]), int64s([])
        for total in sums:
            self.add(total)

    def add(self, total: Sum) -> None:
        self._sums.append(total)
        if sum(total.weights) <= FLOAT_SAFE_TOTAL:
            self._literals.extend(total.literals)
            self._weights.extend(total.weights)
            self._starts.append(len(self._literals))
            false = sum(weight for weight, literal in total.terms() if literal < 0)
            self._least.append(min(total.least, FLOAT_SAFE_TOTAL + 1) - false)

    def reaches(
        self, weights: Mapping[int, int], most: int, cube: Sequence[int], seconds: float
    ) -> bool | None:
        """Whether the true literals of some solution with the cube weigh `most` or less."""
        import numpy as np
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import csr_array

        def row(terms: Iterable[tuple[int, int]], limit: int) -> "np.typing.NDArray[np.float64]":
            """The last entry is the limit on the rest."""
            entries = np.zeros(self._size + 1)
            entries[-1] = limit + 0.5
            for literal, weight in terms:
                entries[abs(literal) - 1] += weight if literal > 0 else -weight
                entries[-1] -= weight * (literal < 0)
            return entries

        end, unit = monotonic() + seconds, sum(weights.values()) // FLOAT_SAFE_TOTAL + 1
        rounded = {literal: weight // unit for literal, weight in weights.items()}
        limits = [row(rounded.items(), min(most // unit, FLOAT_SAFE_TOTAL))]
        lower, upper = np.zeros(self._size), np.ones(self._size)
        for literal in cube:
            (lower if literal > 0 else upper)[abs(literal) - 1] = literal > 0
        literals = np.array(self._literals, np.int32)
        signed = np.sign(literals) * np.array(self._weights, float)
        matrix = csr_array(
            (signed, np.abs(literals) - 1, np.array(self._starts, np.int32)),
            shape=(len(self._least), self._size),
        )
        rules = [LinearConstraint(matrix, np.array(self._least, float))] if self._least else []
        while True:
            stacked = np.array(limits)
            found = milp(
                limits[0][:-1],
                constraints=[*rules, LinearConstraint(stacked[:, :-1], ub=stacked[:, -1])],
                integrality=np.ones(self._size, int),
                bounds=Bounds(lower, upper),
                options={"time_limit": max(end - monotonic(), seconds / 2)},
            )
            if found.x is None:
                return False if found.status == INFEASIBLE else None
            true = {item if value > 0.5 else -item for item, value in enumerate(found.x, 1)}
            paid = [literal for literal in weights if literal in true]
            if sum(map(weights.__getitem__, paid)) <= most:
                genuine = true.issuperset(cube) and all(item.allows(true) for item in self._sums)
                return genuine or None
            if monotonic() > end:
                return None
            # Only the rounding let it through, and whatever pays all the same is no lighter.
            limits.append(row(((literal, 1) for literal in paid), len(paid) - 1))
