"""Price tags: the least cost of an instance with each value of each variable."""

from array import array
from collections.abc import Sequence
from operator import sub
from typing import Any, NamedTuple, TypeAlias

from mincc.runtime.choices import Choice
from mincc.runtime.costs import Cost
from mincc.runtime.deadline import Deadline
from mincc.runtime.errors import OptionError
from mincc.runtime.query import Query
from mincc.runtime.result import Result, Status
from mincc.runtime.solver import NO_COST, Solver


class PriceTag(NamedTuple):
    """The cost of the whole cheapest solution with each value; None where there is none."""

    if_true: Cost | None
    if_false: Cost | None


Prices: TypeAlias = dict[str, Any]
"""A PriceTag for each variable, and for each choice the cost with each of its values."""


class Priced(NamedTuple):
    """The kernel's integers. They mean something only if the result is optimal."""

    result: Result
    if_true: Sequence[int]
    """Variable v is at v - 1."""
    if_false: Sequence[int]
    never: int = NO_COST
    """The price of a value that no solution has."""


def priced(
    solver: Solver, query: Query, deadline: Deadline, step_limit: int | None = None
) -> Priced:
    image, ranking = query.terms.image, query.terms.ranking
    if ranking and ranking.stages:
        return _priced_by_solving(solver, query, deadline)
    prices = array("q", [0]) * (2 * image.kernel.variable_count)
    result = solver._answer(query, deadline.left(), step_limit, prices)
    end = 2 * image.vocabulary.size
    return Priced(result, prices[0:end:2], prices[1:end:2])


def _priced_by_solving(solver: Solver, query: Query, deadline: Deadline) -> Priced:
    """Each value may need other totals in the earlier stages."""
    best, ranking = solver._answer(query, deadline.left()), query.terms.ranking
    assert ranking
    never = ranking.levels[-1].weight * ranking.levels[-1].radix + NO_COST
    true, barred = set(best.literals), {-literal for literal in query.defaults()}

    def price(literal: int) -> int:
        if literal in true or literal in barred:
            return best._total if literal in true else never
        result = solver._answer(
            query._replace(literals=[*query.literals, literal]), deadline.left()
        )
        return result._total if is_feasible(result, deadline) else never

    variables = range(1, len(true) + 1)
    return Priced(
        best, [price(item) for item in variables], [price(-item) for item in variables], never
    )


def is_feasible(result: Result, deadline: Deadline) -> bool:
    """Raises if a limit cut the solve short."""
    status = result.status
    if status is not Status.OPTIMAL and status is not Status.INFEASIBLE:
        raise deadline.missed()
    return status is Status.OPTIMAL


def removed_variables(query: Query) -> set[int]:
    switches = query.terms.image.vocabulary.switches
    return {switches[place].removes for place in query.removed} - {0}


def price_tags(solver: Solver, query: Query, priority: int, deadline: Deadline) -> Prices | None:
    terms, vocabulary = query.terms, query.terms.image.vocabulary
    known = [level.priority for level in terms.ranking.levels] if terms.ranking else [0]
    if priority not in known:
        raise OptionError(
            f"the model has no priority {priority!r}, only {', '.join(map(str, known))}"
        )
    result, if_true, if_false, never = priced(solver, query, deadline)
    if not is_feasible(result, deadline):
        return None
    # One side of each tag is the optimum, so the gap names the tag, and equal tags are made once.
    gaps = list(map(sub, if_true, if_false))
    cost = {price: terms.cost(price, priority) for price in {*if_true, *if_false} - {never}}.get
    least = result._total
    tags = {gap: PriceTag(cost(least + max(gap, 0)), cost(least - min(gap, 0))) for gap in {*gaps}}
    removed = removed_variables(query)
    if not removed and len(vocabulary.entries) == vocabulary.size and not vocabulary.choices:
        return dict(zip(vocabulary.entries, map(tags.__getitem__, gaps), strict=True))
    return {
        name: dict(
            zip(item.values, map(cost, if_true[item.first - 1 : item.variables[-1]]), strict=True)
        )
        if isinstance(item, Choice)
        else tags[gaps[item - 1]]
        for name, item in vocabulary.entries.items()
        if isinstance(item, Choice) or item not in removed
    }
