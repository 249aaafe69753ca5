"""Lists solutions cheapest first, by Lawler's partition with lazily evaluated parts.

The open variables are ranked by what it costs to depart from the optimum there. A listed solution
was the best of those that share its first values. The rest of them fall into parts, one for each
later rank: the solutions that first differ from it at that rank. The parts are disjoint, so
nothing comes twice, and each is an ordinary instance, so every engine serves. A part is solved
only when no listed cost is below its bound, which price tags give.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count
from operator import index

from mincc.questions.price_list import PriceList, is_feasible, narrowed, never_of
from mincc.runtime.costs import Cost, CostLike, exact
from mincc.runtime.deadline import Deadline
from mincc.runtime.errors import ModelError, OptionError
from mincc.runtime.query import Query
from mincc.runtime.result import Result
from mincc.runtime.solver import Solver
from mincc.runtime.tables import int32s

CALL_STEPS = 5000
"""What Python adds to each call of the kernel."""
KEPT_TAGS = 128
"""Of a solution's own price tags, so that a long list of a large model fits in memory."""

# Among equal bounds a solution goes before any further work, so that ties come at once.
_SOLVED, _PART, _LATER_PARTS = range(3)


@dataclass(slots=True)
class _Solution:
    result: Result
    values: list[int]
    """Its literals by rank, as far as they have been needed."""
    steps: int = 0
    """Spent on solving its parts since it was last priced."""
    tags: list[int] | None = None
    """Bounds for its parts, from rank `first_tag` on."""
    first_tag: int = 0


def cheapest_first(
    solver: Solver, query: Query, limit: int | None, within: CostLike | None, deadline: Deadline
) -> Iterator[Result]:
    """Checks the arguments now; the work waits until a solution is asked for."""
    places = count() if limit is None else range(_checked_limit(limit))
    margin = None if within is None else _checked_margin(within)
    results = deadline.running_for(_Listing(solver, query, deadline).results(margin))
    return (result for _, result in zip(places, results, strict=False))


def _checked_limit(limit: int) -> int:
    if not hasattr(limit, "__index__") or hasattr(limit, "__len__") or limit < 0:
        raise OptionError(f"the limit is a whole number of solutions, 0 or more, not {limit!r}")
    return index(limit)


def _checked_margin(within: CostLike) -> Cost:
    try:
        margin = exact(within)
    except ModelError as error:
        raise OptionError(f"the margin: {error.cause}") from None
    if margin < 0:
        raise OptionError(f"the margin is a cost of 0 or more, not {within}")
    return margin


class _Listing:
    def __init__(self, solver: Solver, query: Query, deadline: Deadline) -> None:
        self._solver = solver
        self._query = query
        self._deadline = deadline
        self._heap: list[tuple[int, int, int, _Solution, int]] = []
        self._serials = count(0, -1)  # newest first, which keeps the heap small among ties
        self._ceiling = 0
        self._ranked: list[int] = []
        """The open variables."""
        self._bounds: list[int] = []
        """By rank: the least cost of a solution that departs from the optimum there."""
        self._pricing_steps = 0
        self._literals = int32s(())
        """All the kernel's, for pricing."""

    def results(self, margin: Cost | None) -> Iterator[Result]:
        best = self._solver._answer(self._query, self._deadline.left())
        if not is_feasible(best, self._deadline):
            return
        yield best
        self._rank_variables(margin)
        self._push_later_parts(_Solution(best, []), 0)
        while self._heap:
            bound, kind, _, solution, rank = heappop(self._heap)
            if kind == _SOLVED:
                yield solution.result
                self._push_later_parts(solution, rank)
            elif kind == _PART:
                self._solve_part(solution, rank)
            else:
                self._push_later_parts(solution, rank + 1)
                tag = self._tag(solution, rank, bound)
                if tag > bound:
                    self._push(tag, _PART, solution, rank)
                else:
                    self._solve_part(solution, rank)

    def _priced(self, query: Query) -> tuple[Result, Sequence[int], Sequence[int]]:
        """With the totals if each variable is true, and if false. Variable v is at v - 1."""
        result, prices = PriceList(self._solver, query).ask(query, self._literals, self._deadline)
        is_feasible(result, self._deadline)
        return result, prices[0::2], prices[1::2]

    def _rank_variables(self, margin: Cost | None) -> None:
        self._literals = int32s(range(2 * self._query.terms.image.vocabulary.size))
        result, if_true, if_false = self._priced(self._query)
        never = never_of(self._query)
        last = never if margin is None else self._query.terms.ceiling(result._total, margin)
        self._ceiling = min(last, never - 1)
        departures = sorted(zip(map(max, if_true, if_false), count(1)))
        self._ranked = [variable for bound, variable in departures if bound <= self._ceiling]
        self._bounds = [bound for bound, _ in departures]
        self._pricing_steps = result._steps + len(if_true) + CALL_STEPS

    def _push(self, bound: int, kind: int, solution: _Solution, rank: int) -> None:
        if bound <= self._ceiling:
            heappush(self._heap, (bound, kind, next(self._serials), solution, rank))

    def _push_later_parts(self, solution: _Solution, rank: int) -> None:
        """Where the solution itself departs from the optimum, its cost is the larger bound."""
        if rank < len(self._ranked):
            bound = max(solution.result._total, self._bounds[rank])
            self._push(bound, _LATER_PARTS, solution, rank)

    def _values(self, solution: _Solution, end: int) -> list[int]:
        values, decode = solution.values, solution.result._decode
        values += [decode(item - 1, item, True)[0] for item in self._ranked[len(values) : end]]
        return values[:end]

    def _solve_part(self, parent: _Solution, rank: int) -> None:
        values = self._values(parent, rank + 1)
        values[rank] *= -1
        result = self._solver._answer(narrowed(self._query, values), self._deadline.left())
        parent.steps += result._steps + CALL_STEPS
        if is_feasible(result, self._deadline):
            self._push(result._total, _SOLVED, _Solution(result, values), rank + 1)

    def _tag(self, solution: _Solution, rank: int, bound: int) -> int:
        """A bound for one part. Own tags pay once the parts done and due would cost as much."""
        if solution.tags is None or rank >= solution.first_tag + KEPT_TAGS:
            due = bisect_right(self._bounds, bound) - rank if solution.steps else 0
            if solution.steps + due * CALL_STEPS < self._pricing_steps:
                return bound
            query = narrowed(self._query, self._values(solution, rank))
            _, if_true, if_false = self._priced(query)
            variables = self._ranked[rank : rank + KEPT_TAGS]
            solution.tags = [max(if_true[v - 1], if_false[v - 1]) for v in variables]
            solution.first_tag, solution.steps = rank, 0
        return solution.tags[rank - solution.first_tag]
