"""Counts a circuit's solutions exactly, in one pass."""

from collections.abc import Iterable
from itertools import pairwise
from math import prod

from mincc.compiler.circuit.recording import branches_of
from mincc.compiler.plan.plan import Plan
from mincc.runtime.tables import kernel_literal


def count_solutions(plan: Plan, fixing: Iterable[int] = ()) -> int:
    """The fixing is in the variables of the plan's component."""
    size, branches = plan.component.size, branches_of(plan)
    counts = [1] * (2 * size)
    for literal in fixing:
        counts[kernel_literal(-literal)] = 0
    counts += [counts[2 * variable] + counts[2 * variable + 1] for variable in range(size)]
    items, count_of = branches["items"].tolist(), counts.__getitem__
    products = (
        prod(map(count_of, items[start:end])) if start < end else 0
        for start, end in pairwise(branches["starts"])
    )
    for first_branch in products:
        counts.append(first_branch + next(products))
    return counts[-1] if len(counts) > 3 * size else 0
