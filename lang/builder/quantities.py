"""Values that depend on variables, and the gates that compare them. Errors here have no place.

A quantity is a constant, a function of a few choices listed case by case, or a weighted sum.
"""

import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import prod
from typing import Any

from mincc.lang.builder import gates
from mincc.lang.builder.elements import Element, element_text
from mincc.lang.builder.gates import FALSE, TRUE, Gate
from mincc.runtime.choices import Choice
from mincc.runtime.constraints import Clause
from mincc.runtime.costs import Cost, simplest
from mincc.runtime.errors import InstanceError, ModelError

MAX_TABLE_ROWS = 2_000_000
MAX_SUM_TERMS = 2_000_000
RELATIONS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_TRUTHS: Mapping[Element, int] = {"false": 0, "true": 1}

Row = tuple[int, ...]


class Cases:
    """A value for each row of places in the columns. As a term of a sum, a missing row is 0."""

    __slots__ = ("choice", "columns", "values")

    def __init__(
        self, columns: Sequence[Clause], values: Mapping[Row, Any], choice: Choice | None = None
    ) -> None:
        self.columns = columns
        self.values = values
        self.choice = choice
        """Set if this is a choice itself, and no function of one."""

    @classmethod
    def of(cls, choice: Choice, values: Iterable[Element]) -> "Cases":
        rows: dict[Row, Element] = {(place,): value for place, value in enumerate(values)}
        return cls([tuple(choice.variables)], rows, choice)

    def place(self, given: object) -> int:
        """Of one of the choice's values, however it is spelled."""
        assert self.choice
        try:
            spelled = element_text(given) if isinstance(given, tuple | Fraction) else given
            return self.choice.variable(spelled) - self.choice.first
        except InstanceError as error:
            raise ModelError(error.cause) from None

    def among(self, rows: Iterable[Row]) -> Gate:
        if not self.columns:
            return TRUE if list(rows) else FALSE
        if len(self.columns) > 1:
            return gates.member(gates.table_of(self.columns, rows))
        (column,), kept = self.columns, {place for (place,) in rows}
        if len(kept) <= 1 or len(kept) < len(column) - 1:
            return gates.any_of(column[place] for place in sorted(kept))
        return gates.all_of(-item for place, item in enumerate(column) if place not in kept)

    def where(self, holds: Callable[[Any], bool]) -> Gate:
        return self.among([row for row, value in self.values.items() if holds(value)])

    def terms(self) -> Iterator[tuple[Cost, Gate]]:
        if len(self.columns) == 1:
            yield from ((value, self.columns[0][row[0]]) for row, value in self.values.items())
            return
        rows = defaultdict(list)
        for row, value in self.values.items():
            rows[value].append(row)
        yield from ((value, self.among(own)) for value, own in rows.items() if value)


@dataclass(slots=True, eq=False)
class Total:
    """A constant plus weighted terms. A gate counts as 1 where it holds, and otherwise as 0.

    Only the first `length` of `shared` are its own: a longer sum appends to the same list, so that
    adding terms one by one takes linear time.
    """

    constant: Cost
    shared: list[tuple[Cost, Gate | Cases]]
    length: int

    @classmethod
    def of(cls, terms: list[tuple[Cost, Gate | Cases]], constant: Cost = 0) -> "Total":
        return cls(constant, terms, len(terms))

    @property
    def terms(self) -> list[tuple[Cost, Gate | Cases]]:
        return self.shared[: self.length]

    @property
    def gate(self) -> Gate | None:
        """If it is no more than a formula."""
        if self.length != 1 or self.constant or self.shared[0][0] != 1:
            return None
        return None if isinstance(only := self.shared[0][1], Cases) else only


Quantity = Element | Cases | Total


def counted(gate: Gate) -> Total:
    return Total(0, [(1, gate)], 1)


def total_of(quantity: Quantity) -> Total:
    if isinstance(quantity, Total):
        return quantity
    if not isinstance(quantity, Cases):
        return Total(number(quantity), [], 0)
    if not quantity.columns:
        return total_of(quantity.values[()])
    if quantity.choice and not _is_numeric(quantity):
        name, example = quantity.choice.name, quantity.choice.values[0]
        raise ModelError(
            f"the values of the choice '{name}' are no numbers; compare it with one of them, "
            f"such as '{example}', or look it up in a table of numbers"
        )
    for value in quantity.values.values():
        number(value)
    return Total(0, [(1, quantity)], 1)


def number(value: Element) -> Cost:
    if isinstance(value, str | tuple):
        raise ModelError(f"expected a number, not '{element_text(value)}'")
    return value


def added(quantities: Iterable[Quantity]) -> Total:
    totals = map(total_of, quantities)
    first = next(totals, Total(0, [], 0))
    constant, shared, length = first.constant, first.shared, first.length
    for total in totals:
        if len(shared) != length:
            shared = shared[:length]
        shared += total.terms
        constant, length = constant + total.constant, len(shared)
        if length > MAX_SUM_TERMS:
            raise ModelError(f"the sum passes the limit of {MAX_SUM_TERMS:,} terms")
    return Total(constant, shared, length)


def multiplied(left: Quantity, right: Quantity) -> Total:
    total, factor = total_of(left), total_of(right)
    if factor.length:
        total, factor = factor, total
    if factor.length:
        raise ModelError(
            "a product of two variables is not linear; count their conjunction instead, "
            "or look both up in a table"
        )
    by = factor.constant
    return Total.of([(by * weight, item) for weight, item in total.terms], by * total.constant)


def divided(left: Quantity, right: Quantity) -> Total:
    divisor = total_of(right)
    if divisor.length or not divisor.constant:
        raise ModelError("cannot divide by a variable" if divisor.length else "division by zero")
    return multiplied(left, Fraction(1, divisor.constant))


def applied(function: Callable[..., Element], arguments: Sequence[Quantity]) -> Cases:
    """Any function, by trying every combination of the choices and variables behind it."""
    columns = distinct_columns(column for item in arguments for column in _columns(item))
    if prod(map(len, columns)) > MAX_TABLE_ROWS:
        raise ModelError(f"this depends on more than the limit of {MAX_TABLE_ROWS:,} combinations")
    readers = [_reader(item, columns) for item in arguments]
    rows = product(*(range(len(column)) for column in columns))
    return Cases(columns, {row: function(*[read(row) for read in readers]) for row in rows})


def compare(left: Quantity, relation: str, right: Quantity, strict: bool = True) -> Gate:
    """With `strict`, a choice can be equal or unequal only to its own values."""
    if not isinstance(left, Cases | Total):
        left, right, relation = right, left, relation.translate(str.maketrans("<>", "><"))
    holds, is_equality = RELATIONS[relation], relation in ("==", "!=")
    if not isinstance(left, Cases | Total) and is_equality:
        return TRUE if holds(left, right) else FALSE
    if isinstance(left, Cases) and isinstance(right, Cases) and is_equality:
        same = _equal(left, right)
        return same if relation == "==" else gates.opposite(same, {})
    if isinstance(right, Cases | Total):
        pass
    elif isinstance(left, Cases) and is_equality:
        if strict and left.choice:
            right = left.values[left.place(right),]
        return left.where(lambda value: holds(value, right))
    elif isinstance(left, Cases):
        total_of(left), number(right)
        return left.where(lambda value: holds(value, right))
    else:
        right = _TRUTHS.get(right, right)
    constant, terms = flattened(added([multiplied(left, 1), multiplied(right, -1)]))
    return gates.compared(terms, relation, -constant)


def counting(relation: str, bound: Quantity, operands: list[Gate], rails: gates.Rails) -> Gate:
    """At most (`<=`), at least (`>=`) or exactly (`==`) so many of the operands hold."""
    if not isinstance(bound, int):
        return compare(Total.of([(1, gate) for gate in operands]), relation, bound)
    enough = TRUE if relation == "<=" else gates.at_least(bound, operands)
    few = TRUE if relation == ">=" else gates.at_most(bound, operands, rails)
    return gates.all_of([enough, few])


def flattened(total: Total) -> tuple[Cost, list[tuple[Cost, Gate]]]:
    """A choice always has a value, so its least goes to the constant and the sum is tighter."""
    constant, terms = total.constant, []
    for weight, item in total.terms:
        if not isinstance(item, Cases):
            terms.append((weight, item))
            continue
        own = [(weight * value, gate) for value, gate in item.terms()]
        whole = len(item.columns) == 1 and len(own) == len(item.columns[0])
        least = min(value for value, _ in own) if whole else 0
        constant += least
        terms += [(value - least, gate) for value, gate in own]
    return constant, terms


def distinct_columns(columns: Iterable[Clause]) -> list[Clause]:
    distinct = list({frozenset(column): column for column in columns}.values())
    variables = [variable for column in distinct for variable in set(map(abs, column))]
    if len(set(variables)) < len(variables):
        raise ModelError("a choice and a test of its value cannot both be looked up at once")
    return distinct


def _is_numeric(cases: Cases) -> bool:
    return not any(isinstance(value, str | tuple) for value in cases.values.values())


def _equal(left: Cases, right: Cases) -> Gate:
    rows = defaultdict(list)
    for row, value in right.values.items():
        rows[value].append(row)
    if left.choice and right.choice and rows.keys().isdisjoint(left.values.values()):
        if _is_numeric(left) and _is_numeric(right):
            return FALSE
        raise ModelError(
            f"the choices '{left.choice.name}' and '{right.choice.name}' share no value"
        )
    if sum(len(rows[value]) for value in left.values.values()) > MAX_TABLE_ROWS:
        raise ModelError(f"this depends on more than the limit of {MAX_TABLE_ROWS:,} combinations")
    columns = [*left.columns, *right.columns]
    distinct_columns(columns)
    pairs = (row + other for row, value in left.values.items() for other in rows[value])
    return Cases(columns, {}).among(pairs)


def _columns(quantity: Quantity) -> Iterator[Clause]:
    if isinstance(quantity, Cases):
        yield from quantity.columns
    for _, item in quantity.terms if isinstance(quantity, Total) else ():
        if isinstance(item, Cases):
            yield from item.columns
        elif isinstance(item, int):
            yield -item, item
        elif item is not TRUE and item is not FALSE:
            raise ModelError(
                "only choices and variables can stand here; give the formula a variable"
            )


def _reader(quantity: Quantity, columns: list[Clause]) -> Callable[[Row], Element]:
    places = {item: (at, cell) for at, own in enumerate(columns) for cell, item in enumerate(own)}

    def read(item: Gate | Cases) -> Callable[[Row], Any]:
        if not isinstance(item, Cases | int):
            return lambda _: int(item is TRUE)
        cases = item if isinstance(item, Cases) else Cases([(-item, item)], {(1,): 1})
        # A Boolean's column may stand the other way round.
        own = [
            (at, [column.index(it) for it in columns[at]] if first else range(len(column)))
            for column in cases.columns
            for at, first in [places[column[0]]]
        ]
        return lambda row: cases.values.get(tuple([cells[row[at]] for at, cells in own]), 0)

    if isinstance(quantity, Cases):
        return read(quantity)
    if not isinstance(quantity, Total):
        return lambda _: quantity
    terms = [(weight, read(item)) for weight, item in quantity.terms]
    return lambda row: simplest(Fraction(quantity.constant + sum(w * at(row) for w, at in terms)))
