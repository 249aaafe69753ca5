"""Answers the instances of a compiled class."""

from collections.abc import Iterable
from typing import Any

from mincc.runtime.errors import InstanceError, OptionError, OutOfMemoryError
from mincc.runtime.image import Image
from mincc.runtime.query import (
    FixingLike,
    NewCosts,
    Query,
    RemovalLike,
    SpillError,
    cost_pairs,
    literals_of,
    query_of,
    removed_names,
)
from mincc.runtime.result import Result, Terms
from mincc.runtime.routines import Ask, kernel_limits
from mincc.runtime.tables import int32s, int64s, kernel_literal
from mincc.runtime.variants import Variants

NO_COST = 2**63 - 1
"""Among the kernel's prices: no solution makes the literal true."""


class Solver:
    """Never changes, so threads may share it; each solve borrows a workspace of its own."""

    def __init__(self, image: Image, ask: Ask | None = None) -> None:
        self._image = image
        self._terms = Terms.of(image)
        self._ask = ask
        """Serves a branching rule that is written in Python."""
        self._solve_plain = image.kernel.solve_plain
        self._variants = Variants(image)

    def solve(
        self,
        fixing: FixingLike = (),
        remove: RemovalLike = None,
        *,
        costs: NewCosts = None,
        time_limit: float | None = None,
        near: FixingLike = None,
    ) -> Result:
        """Find a cheapest solution of the instance.

        `fixing` maps names or numbers to their values, or lists signed numbers. `remove` names
        optional rules and variables. `costs` maps variables to (if true, if false), for this
        solve alone. At `time_limit` seconds the result is the best solution so far and a bound.

        With `near`, an earlier result or any other fixing, the solution changes as few of
        its values as any does, and is the cheapest of those. A choice is one value.
        """
        if near is not None:
            query = self._query(fixing, remove, costs)
            return self._nearest(query, self._earlier_literals(near, query), time_limit)
        if costs is None and time_limit is None and self._ask is None:
            try:
                if remove is None:
                    result = self._solve_plain(self._terms, fixing)
                else:
                    result = self._solve_removing(fixing, remove)
            except MemoryError:
                raise out_of_memory() from None
            if result is not None:
                return result
        return self._answer(self._query(fixing, remove, costs), time_limit)

    def _earlier_literals(self, near: FixingLike, query: Query) -> list[int]:
        """Without those that the instance settles, as it does every input."""
        vocabulary = self._image.vocabulary
        if isinstance(near, Result) and not near.has_solution:
            raise InstanceError(f"`near` needs a solution, but that result is {near.status}")
        if isinstance(near, Result) and near._source.image.vocabulary is vocabulary:
            literals = [item for item in near.literals if not vocabulary.owner(-item)]
        else:
            literals = literals_of(vocabulary, near)
        settled = {*vocabulary.inputs, *map(abs, query.literals)}
        return [item for item in dict.fromkeys(literals) if abs(item) not in settled]

    def _nearest(
        self, query: Query, wishes: Iterable[int], time_limit: float | None = None
    ) -> Result:
        """Breaks the fewest wishes, and then costs least. An input wished true may be either."""
        inquiry = bytearray(), int32s(map(kernel_literal, wishes))
        return self._answer(query, time_limit, None, *inquiry)

    def _solve_removing(self, fixing: FixingLike, remove: RemovalLike) -> Result | None:
        variant = self._variants.known(remove)
        if variant is None:
            return None
        result = self._solve_plain(self._terms, fixing, variant.removed)
        if variant.gone and result is not None and not result.has_solution:
            self._query(fixing, remove)  # fixing a removed variable is a mistake, not an answer
        return result

    def _query(
        self, fixing: FixingLike, remove: RemovalLike = None, costs: NewCosts = None
    ) -> Query:
        if costs is None or not self._image.ranking:
            return query_of(self._image, fixing, remove, costs)
        literals = literals_of(self._image.vocabulary, fixing)
        remove, costs = removed_names(remove), cost_pairs(self._image.vocabulary, costs)
        try:
            return query_of(self._image, literals, remove, costs)
        except SpillError:
            return query_of(self._staged, literals, remove, costs)

    @property
    def _staged(self) -> Image:
        """The same class, with its priorities above 0 solved before the rest."""
        raise NotImplementedError

    def _answer(
        self,
        query: Query,
        time_limit: float | None = None,
        step_limit: int | None = None,
        *inquiry: Any,
    ) -> Result:
        """`inquiry` is what the kernel's `solve` takes from `prices` on."""
        image = query.terms.image
        try:
            result = image.kernel.solve(
                query.terms,
                query.literals,
                int32s(query.removed),
                query.terms.scale // image.scale,
                int32s(variable - 1 for variable in query.surcharges),
                int64s(query.surcharges.values()),
                *kernel_limits(step_limit, time_limit),
                self._ask,
                *(inquiry or [bytearray()]),
            )
        except MemoryError:
            raise out_of_memory() from None
        if result is None:
            raise OptionError("the fixing names a variable that the program lacks")
        return result


def out_of_memory() -> OutOfMemoryError:
    return OutOfMemoryError("out of memory during a solve; the program is still usable")
