"""A whole CSV table: its delimiter, its decimal mark, and where its data starts."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, cached_property, lru_cache
from itertools import islice
from typing import NamedTuple

from mincc.lang.limits import MAX_SET_SIZE
from mincc.lang.tables.cells import (
    CURRENCY,
    MISSING_WORDS,
    cell_cost,
    decimal_marks,
    looks_numeric,
    plain_cell,
)
from mincc.lang.tables.csv_rows import (
    DELIMITERS,
    RowReader,
    declared_delimiter,
    is_blank,
    is_quoted_header,
    lacks_index_title,
    rejoin_indices,
    split_row,
)
from mincc.lang.text import Text
from mincc.runtime.costs import MAX_SCALED_TOTAL, Cost, common_scale, exact
from mincc.runtime.errors import ModelError, Place, warn

_SAMPLE_LINES = 50
_SHARED_CELLS = 2**16
"""A large table repeats few words, which then take memory once."""
_BARE_NA = re.compile(r'("[^"]*")|(?<![^\t;,|])NA(?![^\t;,|])')
_FLOAT_DECIMALS = re.compile(r"[.,][0-9]{10,20}([eE]|$)")
_NO_COST = MISSING_WORDS - {"N/A", "n/a"}
"""Beside a price, those two may also say that the thing is not to be had."""
_cell_cost = lru_cache(_SHARED_CELLS)(cell_cost)


class Row(NamedTuple):
    cells: list[str]
    """Trimmed, with no empty cell at the end."""
    place: Place


class Table:
    """The rows that are not blank. With `spaces`, the cells may also stand apart by spaces.

    `beside` are the costs that the table's will be added to.
    """

    def __init__(self, text: Text, spaces: bool = False, beside: Iterable[Cost] = ()) -> None:
        self._beside = beside
        self.file = text.file
        self.delimiter = "\t" if text.is_sheet else _likeliest_delimiter(text, spaces)
        self._is_sheet = text.is_sheet
        self._currency = ""
        self._holds_floats = cache(self._overflows)
        self.rows = list(islice(self._read_rows(text), MAX_SET_SIZE + _SAMPLE_LINES))
        if len(self.rows) == MAX_SET_SIZE + _SAMPLE_LINES:
            cause = f"the table has more than the limit of {MAX_SET_SIZE:,} rows"
            raise ModelError(cause, Place(self.file))
        lines = [row.place.text for row in self.rows[:2]]
        if len(lines) == 2 and lacks_index_title(lines[0], lines[1], self.delimiter):
            self.rows[0].cells.insert(0, "")
        self._drop_empty_margin()

    def split_heading(self, is_data: Callable[[Row], bool]) -> tuple[list[Row], list[Row]]:
        """The title and header, and all rows from the first that is data."""
        start = next((at for at, row in enumerate(self.rows) if is_data(row)), len(self.rows))
        return self.rows[:start], self.rows[start:]

    def cost(self, row: Row, column: int) -> Cost | None:
        """None for an empty cell."""
        if column >= len(row.cells) or not (cell := row.cells[column]) or cell in _NO_COST:
            return None
        try:
            if (sign := CURRENCY.search(cell)) and sign[0] != (self._currency or sign[0]):
                raise ModelError(f"'{cell}' is in {sign[0]}, and other costs in {self._currency}")
            self._currency = sign[0] if sign else self._currency
            cost = _cell_cost(cell, self._decimal_mark)
            is_float = (
                len(cell) > 11 and _FLOAT_DECIMALS.search(cell) and self._holds_floats(column)
            )
            return exact(float(cost)) if is_float else cost
        except ModelError as error:
            raise ModelError(error.cause, cell_place(row, column)) from None

    def _overflows(self, column: int) -> bool:
        """Whether the column's decimals, like those of floats, are too long to be exact."""
        costs = list(self._beside)
        place = None
        for row in (row for row in self.rows if column < len(row.cells)):
            with suppress(ModelError):
                costs.append(_cell_cost(row.cells[column], self._decimal_mark))
                if not place and _FLOAT_DECIMALS.search(row.cells[column]):
                    place = cell_place(row, column)
        if sum(max(cost, -cost) for cost in costs) * common_scale(costs) <= MAX_SCALED_TOTAL:
            return False
        warn("this column's decimals are too long to be exact costs, and are rounded", place)
        return True

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The one that the table's clear cases agree on. Semicolons hint at decimal commas."""
        numbers = set(filter(looks_numeric, {cell for row in self.rows for cell in row.cells[1:]}))
        clear = {marks for marks in map(decimal_marks, numbers) if len(marks) == 1}
        if self._is_sheet:  # only a cell of text can have a decimal comma
            return None if "," in clear else "."
        if clear:
            return clear.pop() if len(clear) == 1 else None
        return "." if self.delimiter != ";" and not any("," in cell for cell in numbers) else None

    def _read_rows(self, text: Text) -> Iterator[Row]:
        rows = RowReader(enumerate(text.lines(), 1), self.delimiter)
        plain = lru_cache(_SHARED_CELLS)(plain_cell)
        quotes_text = not text.is_sheet and is_quoted_header(next(text.lines(), ""))
        for number, line in rows:
            if is_blank(line) or declared_delimiter(line):
                continue
            place = Place(self.file, number, 0, line)
            if quotes_text and "NA" in line and '"' in line:
                line = _BARE_NA.sub(r"\1", line)
            try:
                cells = _split_at_spaces(line) if self.delimiter == " " else rows.cells(line)
            except ValueError as error:
                raise ModelError(str(error), place) from None
            cells = list(
                map(plain, rejoin_indices(cells, self.delimiter) if "(" in line else cells)
            )
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(cells, place)

    def _drop_empty_margin(self) -> None:
        """A sheet's table need not start in its first column."""
        starts = (next(at for at, cell in enumerate(row.cells) if cell) for row in self.rows)
        margin = min(starts, default=0)
        if margin:
            self.rows = [Row(row.cells[margin:], row.place) for row in self.rows]


def cell_place(row: Row, column: int) -> Place:
    start = 0
    for cell in row.cells[:column]:
        start = max(start, row.place.text.find(cell, start) + len(cell))
    found = row.place.text.find(row.cells[column], start) if column < len(row.cells) else -1
    return row.place._replace(column=found + 1)


def check_width(row: Row, width: int) -> None:
    if len(row.cells) > width:
        raise ModelError(
            f"the row has {len(row.cells)} cells where {width} are expected; "
            "put quotes around a cell that holds a comma",
            cell_place(row, width),
        )


def _likeliest_delimiter(text: Text, spaces: bool) -> str:
    """The one that splits the most lines into equally many cells. Commas lose ties."""
    sample = list(islice((line for line in text.lines() if not is_blank(line)), _SAMPLE_LINES))
    if sample and (declared := declared_delimiter(sample[0])):
        return declared

    def agreeing_lines(delimiter: str) -> int:
        widths = Counter(_width(line, delimiter) for line in sample)
        return max((count for width, count in widths.items() if width > 1), default=0)

    best = max(DELIMITERS, key=agreeing_lines)
    if spaces and agreeing_lines(best) * 2 < agreeing_lines(" "):
        return " "
    return best if agreeing_lines(best) else ","


def _width(line: str, delimiter: str) -> int:
    if delimiter == " ":
        return min(2, len(_split_at_spaces(line)))
    try:
        return len(rejoin_indices(split_row(line.strip(), delimiter), delimiter))
    except ValueError:
        return 0


def _split_at_spaces(line: str) -> list[str]:
    """A name, which may hold spaces, and up to two numbers after it."""
    words = line.split()
    name_end = len(words)
    while name_end > max(1, len(words) - 2) and (
        looks_numeric(words[name_end - 1]) or words[name_end - 1] == "NA"
    ):
        name_end -= 1
    return [" ".join(words[:name_end]).strip('"'), *words[name_end:]]
