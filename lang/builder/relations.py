"""Tables that choices and variables are looked up in: for a row, or for a row's value."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from mincc.lang.builder import gates
from mincc.lang.builder.elements import Element, element_text, indexed_name, joined, parts
from mincc.lang.builder.gates import Gate
from mincc.lang.builder.quantities import (
    MAX_TABLE_ROWS,
    Cases,
    Quantity,
    Row,
    Total,
    applied,
    distinct_columns,
    number,
)
from mincc.lang.tables.cells import cell_cost, looks_numeric, truth_value
from mincc.runtime.costs import Cost
from mincc.runtime.errors import ModelError


class RowError(ModelError):
    """The front end knows where the row stands."""

    row = column = 0


class _Column(dict[Any, list[Row]]):
    """For each cell that has come up, the cases of a quantity in which it has that value."""

    def __init__(self, quantity: Quantity) -> None:
        self.is_boolean = isinstance(quantity, Total) and quantity.gate is not None
        self.cases = quantity if isinstance(quantity, Cases) else applied(lambda it: it, [quantity])
        for row, value in self.cases.values.items():
            self.setdefault(value, []).append(row)

    def __missing__(self, cell: Any) -> list[Row]:
        if self.cases.choice:
            self[cell] = [(self._place(cell),)]
        elif not self.is_boolean:
            self[cell] = []
        elif (truth := truth_value(str(cell))) is None:
            raise ModelError(f"a variable is true or false, not '{str(cell)[:80]}'")
        else:
            self[cell] = self.get(truth, [])
        return self[cell]

    def _place(self, cell: Any) -> int:
        """A sheet may write a number with a decimal comma."""
        try:
            return self.cases.place(cell)
        except ModelError:
            if not isinstance(cell, str) or not looks_numeric(cell):
                raise
            return self.cases.place(cell_cost(cell, None))


def _matches(columns: list[_Column], rows: Iterable[Sequence[Any]]) -> Iterator[tuple[int, Row]]:
    """Each row's number, with the places that its cells stand for."""
    count = 0
    for place, row in enumerate(rows):
        found: list[Row] = [()]
        at = 0
        try:
            if len(row) != len(columns):
                cause = f"has {len(row)} values where {len(columns)} are expected"
                raise ModelError(f"the row ({', '.join(map(str, row))}) {cause}")
            for at, column in enumerate(columns):
                cases = column[row[at]]
                if len(cases) == 1 == len(found):
                    found[0] += cases[0]
                elif len(found) * len(cases) <= MAX_TABLE_ROWS:
                    found = [start + case for start in found for case in cases]
                else:
                    count += len(found) * len(cases)
            if (count := count + len(found)) > MAX_TABLE_ROWS:
                raise ModelError(f"the table passes the limit of {MAX_TABLE_ROWS:,} rows")
        except ModelError as error:
            located = RowError(error.cause)
            located.row, located.column = place, at
            raise located from None
        for places in found:
            yield place, places


def _joint(columns: list[_Column]) -> Cases:
    literals = [own for column in columns for own in column.cases.columns]
    distinct_columns(literals)
    return Cases(literals, {})


def within(quantities: Sequence[Quantity], rows: Iterable[Sequence[Any]]) -> Gate:
    """True when the quantities take the values of some row."""
    columns = list(map(_Column, quantities))
    return _joint(columns).among(places for _, places in _matches(columns, rows))


def looked_up(name: str, entries: Mapping[Element, Element], keys: Sequence[Quantity]) -> Cases:
    """The table needs an entry for every combination."""
    spellings = [_spelling(key, place, entries) for place, key in enumerate(keys)]

    def entry(*values: Element) -> Element:
        key = joined([spell(value) for spell, value in zip(spellings, values, strict=True)])
        if key not in entries:
            raise ModelError(f"there is no '{indexed_name(name, key)}'; add it, or give a default")
        return entries[key]

    return applied(entry, keys)


def _spelling(key: Quantity, place: int, entries: Iterable[Element]) -> Callable[[Any], Element]:
    """A table may write a variable's values as 0 and 1, or as words."""
    if not isinstance(key, Total) or key.gate is None:
        return lambda value: value
    cells = dict.fromkeys(cell for index in entries for cell in parts(index)[place : place + 1])
    words = {truth_value(element_text(cell)): cell for cell in cells}
    return lambda value: words.get(value, value)


def looked_up_or(
    default: Cost, entries: Mapping[Element, Element], keys: Sequence[Quantity]
) -> Total:
    """The work follows the number of entries, however many combinations there are."""
    columns = list(map(_Column, keys))
    joint, values = _joint(columns), [number(value) - default for value in entries.values()]
    matches = list(_matches(columns, map(parts, entries)))
    if not joint.columns:
        return Total.of([], default + sum(values[place] for place, _ in matches))
    costs = [values[place] for place, _ in matches]
    table = gates.table_of(joint.columns, (row for _, row in matches), costs)
    cases = Cases(table.columns, dict(zip(table.rows(), table.costs, strict=True)))
    return Total.of([(1, cases)], default)
