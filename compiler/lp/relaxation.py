"""The optimum of the linear relaxation, from HiGHS. It only guides: no proof rests on it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array

from mincc.compiler.budget import Budget
from mincc.compiler.lp.cliques import Row
from mincc.compiler.lp.parameters import CALL_STEPS, DIGITS


class Relaxation(NamedTuple):
    objective: float
    values: list[float]
    reduced_costs: list[float]
    duals: list[float]


def relax(costs: Sequence[int], rows: Sequence[Row], budget: Budget) -> Relaxation | None:
    """None if HiGHS finds no optimum within the budget."""
    literals = np.array([literal for row in rows for literal in row.literals], dtype=int)
    starts = np.cumsum([0, *(len(row.literals) for row in rows)])
    matrix = csr_array(
        (-np.sign(literals), np.abs(literals) - 1, starts), shape=(len(rows), len(costs))
    )
    spare = [sum(literal < 0 for literal in row) - least for row, least in rows]
    unit = max(max(costs) / 2**20, 1)
    iteration_steps = 1000 + len(literals) // 4
    found = linprog(  # type: ignore[call-overload]  # the stubs omit sparse matrices
        np.array(costs, dtype=float) / unit,
        matrix,
        np.array(spare, dtype=float),
        bounds=(0, 1),
        method="highs-ds",
        options={"maxiter": min(budget.left // iteration_steps, 2**30)},
    )
    budget.spend(CALL_STEPS + 50 * len(literals) + found.nit * iteration_steps)
    if found.status != 0 or found.fun is None:
        return None
    return Relaxation(
        round(found.fun * unit, DIGITS - 4),
        np.round(found.x, DIGITS).tolist(),
        np.round(found.lower.marginals + found.upper.marginals, DIGITS).tolist(),
        np.round(-found.ineqlin.marginals, DIGITS).tolist(),
    )
