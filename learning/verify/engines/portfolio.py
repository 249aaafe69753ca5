"""A portfolio's own plans, its pool of solutions, its floor and its cost pairs."""

from collections.abc import Iterator
from functools import reduce
from operator import or_

import numpy as np

from mincc.compiler.component import CostPair
from mincc.learning.verify.checks import Check, Verdict
from mincc.learning.verify.subject import Subject, assignment
from mincc.runtime.costs import MAX_SCALED_TOTAL
from mincc.runtime.tables import signed_literal, unpack_rows

TABLES = {"plans", "solutions", "solution_costs", "where_true", "floor", "prices"}
TABLES |= {"methods", "dearest", "cubes", "cube_prices"}


def checks(subject: Subject) -> Iterator[Check | Subject]:
    tables = subject.tables
    yield from map(subject.with_tables, tables["plans"].values())
    yield Check("stored solution", len(tables["solution_costs"]), _pool(subject))
    yield subject.floor(tables["floor"][0])
    cubes = zip(unpack_rows(tables["cubes"]), tables["cube_prices"], strict=True)
    units = (((item,), price) for item, price in enumerate(tables["prices"]))
    yield subject.further_pairs(
        CostPair(tuple(-signed_literal(item) for item in cube), min(price, MAX_SCALED_TOTAL + 1))
        for cube, price in [*units, *cubes]
        if price > tables["floor"][0]
    )


def _pool(subject: Subject) -> Iterator[Verdict]:
    """All solutions meet each clause at once, as the bits of an integer."""
    component, stated = subject.component, subject.tables["solution_costs"]

    def bits(name: str, rows: int, columns: int) -> "np.typing.NDArray[np.bool_]":
        data = np.frombuffer(subject.tables[name], np.uint8).reshape(rows, -1)
        return np.unpackbits(data, axis=1, count=columns, bitorder="little").view(bool)

    solutions = bits("solutions", len(stated), component.size)
    indexed = bits("where_true", component.size, len(stated)).T
    columns = np.packbits(solutions.T, axis=1, bitorder="little")
    holders = [int.from_bytes(column.tobytes(), "little") for column in columns]
    holders = [0, *holders, *(~own for own in reversed(holders))]
    sound, costs = -1, np.array(component.costs, np.int64)
    for clause in component.clauses:
        sound &= reduce(or_, map(holders.__getitem__, clause))
    for place, (values, cost) in enumerate(zip(solutions, stated, strict=True)):
        broken, paid = None, int(costs[values].sum())
        if component.constraints or not sound >> place & 1:
            true = assignment(np.flatnonzero(values).tolist(), component.size)
            broken, paid = subject.broken_by(true), subject.cost(true)
        if broken:
            yield f"false stored solution: it breaks {broken}"
        elif paid != cost:
            yield f"false stored solution: it costs {paid}, not {cost}"
        else:
            yield (
                np.array_equal(values, indexed[place]) or "false stored solution: its index differs"
            )
