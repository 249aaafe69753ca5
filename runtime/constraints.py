"""The constraints that say more than their clauses would: choices, weighted sums and tables."""

from array import array
from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from math import gcd
from typing import NamedTuple

from mincc.runtime.costs import Cost

Clause = tuple[int, ...]

MAX_VARIABLES = 10_000_000
MAX_CLAUSES = 10_000_000

DEFINITION = -1
"""In place of a rule's number: this only defines a helper variable, and so rules nothing out."""


class OneOf(NamedTuple):
    """Exactly one of a choice's literals is true. No question sets this aside."""

    literals: Clause
    rule: int = DEFINITION

    def allows(self, true: Container[int]) -> bool:
        return sum(literal in true for literal in self.literals) == 1

    def renamed(self, image: Callable[[int], int]) -> "OneOf":
        return self._replace(literals=tuple(map(image, self.literals)))


class Sum(NamedTuple):
    """The weights of the true literals add up to `least` or more.

    No variable comes twice, and the weights fall from at most `least` to at least 1.
    """

    weights: tuple[int, ...]
    literals: Clause
    least: int
    rule: int = DEFINITION

    @classmethod
    def of(cls, terms: Iterable[tuple[int, int]], least: int, rule: int = DEFINITION) -> "Sum":
        """From any whole weights with their literals. One that always holds has no terms."""
        net = Counter[int]()
        for weight, literal in terms:
            net[abs(literal)] += weight if literal > 0 else -weight
            least -= weight if literal < 0 else 0
        least -= sum(weight for weight in net.values() if weight < 0)
        if least <= 0:
            return cls((), (), 0, rule)
        kept = [(min(abs(w), least), item if w > 0 else -item) for item, w in net.items() if w]
        kept.sort(key=lambda term: -term[0])
        unit = gcd(*(weight for weight, _ in kept if weight < least)) or least
        weights = tuple(-(-weight // unit) for weight, _ in kept)
        return cls(weights, tuple(literal for _, literal in kept), -(-least // unit), rule)

    def terms(self) -> Iterator[tuple[int, int]]:
        return zip(self.weights, self.literals, strict=True)

    def negation(self) -> "Sum":
        return Sum.of(((-weight, item) for weight, item in self.terms()), 1 - self.least, self.rule)

    def unless(self, literals: Iterable[int]) -> "Sum":
        """Any of these literals satisfies the result by itself."""
        excuses = dict.fromkeys(literals)
        if any(-literal in excuses for literal in excuses):
            return Sum((), (), 0, self.rule)
        # The sum matters only while every excuse is false.
        rest = [term for term in self.terms() if term[1] not in excuses and -term[1] not in excuses]
        least = self.least - sum(weight for weight, item in self.terms() if -item in excuses)
        return Sum.of([*((max(least, 0), item) for item in excuses), *rest], least, self.rule)

    def clauses(self) -> list[Clause] | None:
        """If it says no more than one clause does."""
        if self.least <= 0 or sum(self.weights) < self.least:
            return [()] if self.least > 0 else []
        return [self.literals] if self.weights[-1] == self.least else None

    def allows(self, true: Container[int]) -> bool:
        return sum(weight for weight, literal in self.terms() if literal in true) >= self.least

    def renamed(self, image: Callable[[int], int]) -> "Sum":
        return self._replace(literals=tuple(map(image, self.literals)))


class Table(NamedTuple):
    """The columns take the values of some row, and pay its cost.

    A column is the literals of a choice, or a literal and its negation. No two share a variable.
    """

    columns: tuple[Clause, ...]
    cells: "array[int]"
    """Row after row, each a place in its column. No row comes twice."""
    costs: Sequence[Cost] = ()
    """Of each row, at priority 0; or none at all."""
    holds: int = 0
    """If set, the table only defines this literal, which is true when some row is taken."""
    rule: int = DEFINITION

    @property
    def literals(self) -> Clause:
        held = (literal for column in self.columns for literal in column)
        return (*held, self.holds) if self.holds else tuple(held)

    @property
    def row_count(self) -> int:
        return len(self.cells) // len(self.columns)

    def rows(self) -> Iterator[tuple[int, ...]]:
        return zip(*[iter(self.cells)] * len(self.columns), strict=True)

    def row_taken(self, true: Container[int]) -> int | None:
        taken = tuple(
            next((place for place, literal in enumerate(column) if literal in true), -1)
            for column in self.columns
        )
        return next((place for place, row in enumerate(self.rows()) if row == taken), None)

    def cost(self, true: Container[int]) -> Cost:
        row = self.row_taken(true) if self.costs else None
        return 0 if row is None else self.costs[row]

    def allows(self, true: Container[int]) -> bool:
        return (self.row_taken(true) is not None) == (not self.holds or self.holds in true)

    def renamed(self, image: Callable[[int], int]) -> "Table":
        columns = tuple(tuple(map(image, column)) for column in self.columns)
        return self._replace(columns=columns, holds=self.holds and image(self.holds))


Constraint = OneOf | Sum | Table


class Structure(NamedTuple):
    """A formula's rules as they were written."""

    variable_count: int
    clauses: Sequence[Clause]
    clause_rules: Sequence[int] = ()
    constraints: Sequence[Constraint] = ()

    @property
    def tables(self) -> list[Table]:
        return [item for item in self.constraints if isinstance(item, Table)]
