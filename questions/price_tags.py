"""Price tags: the least cost of an instance with each value of each variable."""

from array import array
from collections.abc import Sequence
from operator import sub
from typing import NamedTuple

from mincc.runtime.costs import Cost
from mincc.runtime.deadline import Deadline
from mincc.runtime.query import Query
from mincc.runtime.result import Result, Status
from mincc.runtime.solver import NO_COST, Solver


class PriceTag(NamedTuple):
    """The cost of the whole cheapest solution with each value; None where there is none."""

    if_true: Cost | None
    if_false: Cost | None


class Priced(NamedTuple):
    """The kernel's integers. They mean something only if the result is optimal."""

    result: Result
    if_true: "array[int]"
    """Variable v is at v - 1."""
    if_false: "array[int]"


def priced(
    solver: Solver, query: Query, deadline: Deadline, step_limit: int | None = None
) -> Priced:
    image = solver._image
    prices = array("q", [0]) * (2 * image.kernel.variable_count)
    result = solver._answer(query, deadline.left(), step_limit, prices)
    end = 2 * image.vocabulary.size
    return Priced(result, prices[0:end:2], prices[1:end:2])


def is_feasible(result: Result, deadline: Deadline) -> bool:
    """Raises if a limit cut the solve short."""
    status = result.status
    if status is not Status.OPTIMAL and status is not Status.INFEASIBLE:
        raise deadline.missed()
    return status is Status.OPTIMAL


def removed_variables(query: Query) -> set[int]:
    switches = query.terms.image.vocabulary.switches
    return {switches[place].removes for place in query.removed} - {0}


def price_tags(
    solver: Solver, query: Query, names: Sequence[str], deadline: Deadline
) -> dict[str, PriceTag] | None:
    result, if_true, if_false = priced(solver, query, deadline)
    if not is_feasible(result, deadline):
        return None
    # One side of each tag is the optimum, so the gap names the tag, and equal tags are made once.
    gaps = list(map(sub, if_true, if_false))
    cost = {price: query.terms.cost(price) for price in {*if_true, *if_false} - {NO_COST}}.get
    least = result._cost
    tags = {gap: PriceTag(cost(least + max(gap, 0)), cost(least - min(gap, 0))) for gap in {*gaps}}
    named = zip(names, map(tags.__getitem__, gaps), strict=True)
    if removed := removed_variables(query):
        return dict(item for variable, item in enumerate(named, 1) if variable not in removed)
    return dict(named)
