"""Cuts that every solution of the class satisfies: cliques, lifted covers and Gomory's.

Floats only choose them. Each is derived in integers from rows and from the bounds 0 and 1, never
from a fixing, so it does not matter which instance's point it was found at.
"""

from collections.abc import Iterator, Sequence
from itertools import chain
from math import hypot

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.lp.cliques import ConflictGraph
from mincc.compiler.lp.parameters import (
    CUT_RESOLUTION,
    CUTS_A_POINT,
    LEAST_DEPTH,
    LONGEST_CUT,
    LONGEST_KNAPSACK,
)
from mincc.compiler.lp.relaxation import Point
from mincc.compiler.lp.rows import Row, conflicts
from mincc.runtime.constraints import Sum

DENOMINATOR = 720720 * 256
"""Of the rows' weights in Gomory's cuts. Most small denominators divide it."""
ROUNDED_WEIGHT = 2**33
"""Rows that weigh more in all could overflow 64 bits there, and are left out."""


class Separator:
    def __init__(self, size: int, rows: Sequence[Row], first_cut: int, budget: Budget) -> None:
        self._budget, self._rows = budget, rows
        pairs = list(conflicts(row.total for row in rows[:first_cut]))
        self._graph = ConflictGraph(pairs)
        literals = np.array([literal for row in rows for literal in row.total.literals], np.int64)
        weights = np.array([weight for row in rows for weight in row.total.weights], np.int64)
        starts = np.cumsum([0, *(len(row.total.literals) for row in rows)])

        def matrix(entries: NDArray[np.int64]) -> "csr_array[np.int64]":
            return csr_array((entries, np.abs(literals) - 1, starts), shape=(len(rows), size))

        self._matrix = matrix(weights * np.sign(literals))
        self._least = np.array([row.total.least for row in rows]) - matrix(
            weights * (literals < 0)
        ).sum(axis=1)
        self._rooms = np.array([row.room for row in rows], np.int64)
        self._wholes: NDArray[np.int64] = matrix(weights).sum(axis=1)
        self._knapsacks = [
            (place, row.total)
            for place, row in enumerate(rows[:first_cut])
            if row.total.weights[0] > 1 and len(row.total.literals) <= LONGEST_KNAPSACK
        ]
        budget.spend(PYTHON_STEPS * (len(literals) + 2 * len(pairs)))

    def cuts(self, point: Point) -> list[Sum]:
        """The deepest that cut the point off."""
        values = point.values.tolist()
        truth = [0.0, *values, *(1 - value for value in reversed(values))]
        surpluses = self._matrix @ point.values - self._least
        self._graph.visits = 0
        found = chain(
            self._graph.violated(values),
            (
                self._cover(total, truth)
                for at, total in self._knapsacks
                if surpluses[at] < total.weights[0]
            ),
            self._gomory(point, surpluses),
        )
        depths = {}
        for cut in filter(None, found):
            if cut.least and len(cut.literals) <= LONGEST_CUT and sum(cut.weights) >= cut.least:
                shortfall = cut.least - sum(
                    weight * truth[literal] for weight, literal in cut.terms()
                )
                depths[cut] = shortfall / hypot(*cut.weights)
        self._budget.spend(PYTHON_STEPS * (self._graph.visits + 4 * len(values)))
        deep = (cut for cut in depths if depths[cut] > LEAST_DEPTH)
        return sorted(deep, key=lambda cut: -depths[cut])[:CUTS_A_POINT]

    def _cover(self, total: Sum, truth: Sequence[float]) -> Sum | None:
        """The false literals fill a knapsack. Lifting follows Gu, Nemhauser and Savelsbergh."""
        weight = {-literal: own for own, literal in total.terms()}
        room = sum(total.weights) - total.least
        cover, load = [], 0
        for item in sorted(weight, key=lambda item: (-round(truth[item], 6), -weight[item])):
            if load <= room and truth[item] > 1e-6:
                cover.append(item)
                load += weight[item]
        self._budget.spend(3 * PYTHON_STEPS * len(weight))
        if load <= room:
            return None
        for item in reversed(cover):
            if load - weight[item] > room:
                cover.remove(item)
                load -= weight[item]
        held = [item for item in cover if truth[item] > 1 - 1e-6]
        profits = {item: 1 for item in cover if item not in held}
        if not profits:
            return None
        most, room = len(profits) - 1, room - sum(map(weight.__getitem__, held))
        # The least weight that brings each profit, or more.
        lightest = np.cumsum([0, *sorted(map(weight.__getitem__, profits))])
        others = sorted(weight.keys() - cover, key=lambda item: (-truth[item], -weight[item], item))
        early = [item for item in others if truth[item] > 1e-6 and weight[item] <= room]
        for item in [*early, *held, *(item for item in others if item not in early)]:
            room += weight[item] if item in held else 0
            reach = (
                int(lightest.searchsorted(room - weight[item] * (item not in held), "right")) - 1
            )
            profit = reach - most if item in held else most - reach
            most += profit if item in held else 0
            if profit > 0:
                profits[item] = profit
                with_it = np.concatenate([np.zeros(profit, np.int64), lightest]) + weight[item]
                with_it[: len(lightest)] = np.minimum(with_it[: len(lightest)], lightest)
                lightest = with_it
            self._budget.spend(30 * PYTHON_STEPS + len(lightest))
            if most > CUT_RESOLUTION:
                return None
        return Sum.of(((-profit, item) for item, profit in profits.items()), -most)

    def _gomory(self, point: Point, surpluses: NDArray[np.float64]) -> Iterator[Sum]:
        """Any whole weights give an equation among whole unknowns, each counted from the bound that
        is nearer to the point. Its remainders give the mixed-integer cut."""
        raised, full = point.values > 0.5, 2 * surpluses > self._rooms
        turn, turn_rows = np.where(raised, -1, 1), np.where(full, -1, 1)
        ends = self._least + full * self._rooms
        for row_weights in point.tableau:
            weights = np.rint(row_weights % 1 * DENOMINATOR).astype(np.int64) % DENOMINATOR
            self._budget.spend(500 * PYTHON_STEPS + 2 * self._matrix.nnz)
            if not 0 < self._wholes[weights > 0].sum() < ROUNDED_WEIGHT:
                continue
            totals = weights @ self._matrix
            gap = int(weights @ ends - totals[raised].sum()) % DENOMINATOR
            if not 0.02 < gap / DENOMINATOR < 0.98:
                continue
            variables = _shares(turn * totals, gap) * turn
            rows = _shares(-turn_rows * weights, gap) * turn_rows
            least = DENOMINATOR + int(variables[raised].sum() + rows @ ends)
            yield _rounded(variables + rows @ self._matrix, least)


def _shares(coefficients: NDArray[np.int64], gap: int) -> NDArray[np.int64]:
    rests = coefficients % DENOMINATOR * DENOMINATOR
    shares: NDArray[np.int64] = np.minimum(
        -(-rests // gap), -((rests - DENOMINATOR**2) // (DENOMINATOR - gap))
    )
    return shares


def _rounded(coefficients: NDArray[np.int64], least: int) -> Sum:
    """Weights that are next to nothing are taken as true, and the rest are rounded up."""
    places = np.flatnonzero(coefficients)
    cut = Sum.of(zip(coefficients[places].tolist(), (places + 1).tolist(), strict=True), least)
    unit = -(-max(cut.weights, default=1) // CUT_RESOLUTION)
    least = cut.least - sum(weight for weight in cut.weights if weight < 3 * unit - 2)
    kept = (
        (-(-weight // unit), literal) for weight, literal in cut.terms() if weight >= 3 * unit - 2
    )
    return Sum.of(kept, -(-least // unit))
