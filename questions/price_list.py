"""Asks the kernel for the prices of literals, and keeps its work from one question to the next."""

from array import array
from collections.abc import Iterable, Sequence
from threading import Lock

from mincc.runtime.deadline import Deadline
from mincc.runtime.query import Query
from mincc.runtime.result import Result, Status
from mincc.runtime.solver import NO_COST, Solver
from mincc.runtime.tables import int32s, signed_literal


class PriceList:
    """For any queries that have the costs of the first. Threads take turns at it."""

    def __init__(self, solver: Solver, query: Query) -> None:
        self._solver = solver
        self._memory = bytearray(query.terms.image.kernel.price_list_bytes)
        self._lock = Lock()

    def ask(
        self,
        query: Query,
        literals: Sequence[int],
        deadline: Deadline,
        step_limit: int | None = None,
        only_possible: bool = False,
    ) -> tuple[Result, Sequence[int]]:
        """The total for each of the kernel's literals. These hold if the result is optimal."""
        if query.terms.ranking and query.terms.ranking.stages:
            return self._by_solving(query, map(signed_literal, literals), deadline)
        prices = array("q", bytes(8 * len(literals)))
        with self._lock:
            inquiry = prices, int32s(literals), self._memory, only_possible
            return self._solver._answer(query, deadline.left(), step_limit, *inquiry), prices

    def _by_solving(
        self, query: Query, literals: Iterable[int], deadline: Deadline
    ) -> tuple[Result, Sequence[int]]:
        """Each value may need other totals in the earlier stages."""
        best, never = self._solver._answer(query, deadline.left()), never_of(query)
        true, barred = set(best.literals), {-literal for literal in query.defaults()}

        def price(literal: int) -> int:
            if literal in true or literal in barred or not true:
                return best._total if literal in true else never
            result = self._solver._answer(narrowed(query, [literal]), deadline.left())
            return result._total if is_feasible(result, deadline) else never

        return best, list(map(price, literals))


def narrowed(query: Query, literals: Sequence[int]) -> Query:
    return Query([*query.literals, *literals], *query[1:])


def never_of(query: Query) -> int:
    """The price of a value that no solution has."""
    ranking = query.terms.ranking
    if ranking and ranking.stages:
        return ranking.levels[-1].weight * ranking.levels[-1].radix + NO_COST
    return NO_COST


def is_feasible(result: Result, deadline: Deadline) -> bool:
    """Raises if a limit cut the solve short."""
    status = result.status
    if status is not Status.OPTIMAL and status is not Status.INFEASIBLE:
        raise deadline.missed()
    return status is Status.OPTIMAL
