"""The answer to an instance. Names, lists and fractions are made only when asked for."""

from collections.abc import KeysView, Mapping
from enum import StrEnum
from fractions import Fraction
from math import exp
from typing import Any, NamedTuple, TypeVar, cast

from mincc.runtime import _kernel
from mincc.runtime.choices import Choice, Value
from mincc.runtime.costs import Cost, cost_text, simplest
from mincc.runtime.errors import InstanceError, ProgramError
from mincc.runtime.image import Image
from mincc.runtime.payments import Payment, json_cost, json_value, payments
from mincc.runtime.priorities import Ranking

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
    ranking: Ranking | None = None

    @classmethod
    def of(cls, image: Image) -> "Terms":
        return cls(image, image.scale, ranking=image.ranking)

    def cost(self, total: int, priority: int = 0) -> Cost:
        total += self.constant
        if self.ranking:
            return self.ranking.cost(total, priority)
        return total if self.scale == 1 else simplest(Fraction(total, self.scale))

    def ceiling(self, total: int, margin: Cost) -> int:
        """The last total that is within the margin of this one."""
        if self.ranking:
            return self.ranking.ceiling(total + self.constant, margin) - self.constant
        return total + int(margin * self.scale)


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
        """Exact, at priority 0, with fixed variables included. None with no solution."""
        return None if self._status & 1 else self._source.cost(self._total)

    @property
    def costs(self) -> dict[int, Cost] | None:
        """The cost at each priority, the highest first."""
        if self._status & 1:
            return None
        terms, total = self._source, self._total
        priorities = [level.priority for level in terms.ranking.levels] if terms.ranking else [0]
        return {priority: terms.cost(total, priority) for priority in reversed(priorities)}

    @property
    def bound(self) -> Cost | None:
        """The best solution costs no less at priority 0. None if the instance is infeasible."""
        terms, status = self._source, self.status
        if status is Status.OPTIMAL or status is Status.INFEASIBLE:
            return self.cost
        if not terms.ranking:
            return terms.cost(self._bound)
        comparable = self.has_solution and not terms.ranking.stages
        total = self._cost + terms.constant if comparable else None
        return terms.ranking.bound(self._bound + terms.constant, total)

    @property
    def probability(self) -> float | None:
        """Of the solution of a Bayesian network, together with the evidence. Otherwise None."""
        cost = self.cost if self._source.image.vocabulary.probabilistic else None
        return None if cost is None else exp(-max(cost, -700))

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
        """What the cost is the sum of, dearest first: values, broken `prefer` rules and tables."""
        return self.paid_at(0)

    def paid_at(self, priority: int) -> list[Payment]:
        image = self._source.image
        literals = self._decode(0, image.kernel.variable_count, True)
        return payments(image, literals, self._source.new_costs or {}, priority)

    @property
    def choices(self) -> dict[str, Value]:
        """The value of each choice. Empty with no solution."""
        choices = self._source.image.vocabulary.choices if self.has_solution else ()
        return {choice.name: self._chosen(choice) for choice in choices}

    def keys(self) -> KeysView[str]:
        """So that `dict(result)` gives each choice's value, and each other variable's."""
        return (self._source.image.vocabulary.entries if self.has_solution else {}).keys()

    def __getitem__(self, name: Any) -> Any:
        """True or False; for a choice, its value; and for a model's family, those by key."""
        if hasattr(name, "items"):
            return {key: self[member] for key, member in name.items()}
        vocabulary = self._source.image.vocabulary
        found = vocabulary.choice(name) or vocabulary.variable(name)
        if not self.has_solution:
            raise InstanceError(f"'{name}' has no value: the result is {self.status}")
        if isinstance(found, Choice):
            return self._chosen(found)
        return bool(self._decode(found - 1, found, False))

    def as_json(self) -> dict[str, Any]:
        """What `mincc run --format jsonl` prints."""
        record = {"status": str(self.status), "cost": json_cost(self.cost), "true": self.true}
        if self.status in (Status.FEASIBLE, Status.UNKNOWN):
            record["bound"] = json_cost(self.bound)
        return record | self._further_json()

    def _further_json(self) -> dict[str, Any]:
        vocabulary, record = self._source.image.vocabulary, dict[str, Any]()
        if vocabulary.choices:
            chosen = self.choices.items()
            record["choices"] = {name: json_value(it) for name, it in chosen}
        if self._source.ranking:
            costs = self.costs
            record["costs"] = costs and {str(level): json_cost(it) for level, it in costs.items()}
        if vocabulary.probabilistic:
            record["probability"] = self.probability
        return record

    __iter__ = None  # or else Python would iterate by indexing from 0

    def __repr__(self) -> str:
        cost = self.cost
        return f"<Result {self.status}{'' if cost is None else f', cost {cost_text(cost)}'}>"

    def __reduce__(self) -> tuple[type["Result"], tuple[Any, ...]]:
        numbers = self._status, self._cost, self._bound, self._steps, self._nodes
        return type(self), (self._source, *numbers, self._words)

    @property
    def _total(self) -> int:
        """What solutions are ranked by: the kernel's cost, and above it the stages' totals."""
        ranking = self._source.ranking
        if not ranking:
            return self._cost
        bits = (bit for stage in ranking.stages for bit in stage.bits)
        return self._cost + sum(
            gain for gain, bit in bits if self._decode(abs(bit) - 1, abs(bit), True) == [bit]
        )

    def _chosen(self, choice: Choice) -> Value:
        true = self._decode(choice.first - 1, choice.variables[-1], False)
        if len(true) != 1:
            raise ProgramError(f"the program is damaged: '{choice.name}' has {len(true)} values")
        return choice.values[true[0] - choice.first]

    def _decode(self, first: int, end: int, with_false: bool) -> list[int]:
        if self._status & 1:
            return []
        return self._source.image.kernel.decode(self, first, end, with_false)
