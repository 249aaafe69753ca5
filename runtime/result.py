"""The answer to an instance. Names, lists and fractions are made only when asked for."""

from collections.abc import Mapping
from enum import StrEnum
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar, cast

from mincc.runtime import _kernel
from mincc.runtime.costs import Cost, cost_text, simplest
from mincc.runtime.errors import InstanceError
from mincc.runtime.image import Image
from mincc.runtime.payments import Payment, payments

_Answer = TypeVar("_Answer", bound=_kernel.Answer)


class Status(StrEnum):
    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    FEASIBLE = "feasible"
    """A limit was reached with a solution that may not be the cheapest."""
    UNKNOWN = "unknown"
    """A limit was reached with no solution."""


STATUSES = tuple(Status)
"""In the order of the kernel's numbers. The even ones have a solution."""


class Stats(NamedTuple):
    nodes: int
    steps: int


class Terms(NamedTuple):
    """What turns the kernel's integers back into the user's costs."""

    image: Image
    scale: int
    constant: int = 0
    new_costs: Mapping[int, Cost] | None = None
    """The literals whose cost, for this solve, is not the compiled one."""

    def cost(self, scaled: int) -> Cost:
        scaled += self.constant
        return scaled if self.scale == 1 else simplest(Fraction(scaled, self.scale))


def _completing_the_kernels(written: type[_Answer]) -> type[_Answer]:
    """The kernel makes the results. Its own type is hidden from the garbage collector, since a
    collection that a result set off would outlast a hundred solves."""
    for name, member in vars(written).items():
        setattr(_kernel.Answer, name, member)
    return cast("type[_Answer]", _kernel.Answer)


@_completing_the_kernels
class Result(_kernel.Answer):
    """A status and, where there is a solution, its cost and values."""

    __slots__ = ()
    _source: Terms

    @property
    def status(self) -> Status:
        return STATUSES[self._status]

    @property
    def has_solution(self) -> bool:
        return not self._status & 1

    @property
    def cost(self) -> Cost | None:
        """Exact, with fixed variables included. None with no solution."""
        return None if self._status & 1 else self._source.cost(self._cost)

    @property
    def bound(self) -> Cost | None:
        """No solution costs less. None if the instance is infeasible."""
        return None if self.status is Status.INFEASIBLE else self._source.cost(self._bound)

    @property
    def stats(self) -> Stats:
        return Stats(self._nodes, self._steps)

    @property
    def literals(self) -> list[int]:
        """Each variable's number, negative if it is false. Empty with no solution."""
        return self._decode(0, self._source.image.vocabulary.size, True)

    @property
    def true(self) -> list[str]:
        """The names of the true variables. Empty with no solution."""
        vocabulary = self._source.image.vocabulary
        return list(map(vocabulary.name, self._decode(0, vocabulary.size, False)))

    @property
    def paid(self) -> list[Payment]:
        """What the cost is the sum of, dearest first: values, and broken `prefer` rules."""
        image = self._source.image
        literals = self._decode(0, image.kernel.variable_count, True)
        return payments(image, literals, self._source.new_costs or {})

    def __getitem__(self, name: str | int) -> bool:
        variable = self._source.image.vocabulary.variable(name)
        if not self.has_solution:
            raise InstanceError(f"'{name}' has no value: the result is {self.status}")
        return bool(self._decode(variable - 1, variable, False))

    __iter__ = None  # or else Python would iterate by indexing from 0

    def __repr__(self) -> str:
        cost = self.cost
        return f"<Result {self.status}{'' if cost is None else f', cost {cost_text(cost)}'}>"

    def __reduce__(self) -> tuple[type["Result"], tuple[Any, ...]]:
        numbers = self._status, self._cost, self._bound, self._steps, self._nodes
        return type(self), (self._source, *numbers, self._words)

    def _decode(self, first: int, end: int, with_false: bool) -> list[int]:
        if self._status & 1:
            return []
        return self._source.image.kernel.decode(self, first, end, with_false)
