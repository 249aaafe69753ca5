"""A whole CSV table: its delimiter, its decimal mark, and where its data starts."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from itertools import islice
from typing import NamedTuple

from mincc.lang.limits import MAX_SET_SIZE
from mincc.lang.tables.cells import cell_cost, decimal_marks, looks_numeric, plain_cell
from mincc.lang.tables.csv_rows import (
    DELIMITERS,
    RowReader,
    declared_delimiter,
    is_blank,
    rejoin_indices,
    split_row,
)
from mincc.lang.text import Text
from mincc.runtime.costs import Cost
from mincc.runtime.errors import ModelError, Place

_SAMPLE_LINES = 50
_SHARED_CELLS = 2**16
"""A large table repeats few words, which then take memory once."""
_cell_cost = lru_cache(_SHARED_CELLS)(cell_cost)


class Row(NamedTuple):
    cells: list[str]
    """Trimmed, with no empty cell at the end."""
    place: Place


class Table:
    """The rows that are not blank. With `spaces`, the cells may also stand apart by spaces."""

    def __init__(self, text: Text, spaces: bool = False) -> None:
        self.file = text.file
        self.delimiter = _likeliest_delimiter(text, spaces)
        self.rows = list(islice(self._read_rows(text), MAX_SET_SIZE + _SAMPLE_LINES))
        if len(self.rows) == MAX_SET_SIZE + _SAMPLE_LINES:
            cause = f"the table has more than the limit of {MAX_SET_SIZE:,} rows"
            raise ModelError(cause, Place(self.file))
        self._drop_empty_margin()

    def split_heading(self, is_data: Callable[[Row], bool]) -> tuple[list[Row], list[Row]]:
        """The title and header, and all rows from the first that is data."""
        start = next((at for at, row in enumerate(self.rows) if is_data(row)), len(self.rows))
        return self.rows[:start], self.rows[start:]

    def cost(self, row: Row, column: int) -> Cost | None:
        """None for an empty cell."""
        if column >= len(row.cells) or not row.cells[column]:
            return None
        try:
            return _cell_cost(row.cells[column], self._decimal_mark)
        except ModelError as error:
            raise ModelError(error.cause, cell_place(row, column)) from None

    @cached_property
    def _decimal_mark(self) -> str | None:
        """The one that the table's clear cases agree on. Semicolons hint at decimal commas."""
        numbers = set(filter(looks_numeric, {cell for row in self.rows for cell in row.cells[1:]}))
        clear = {marks for marks in map(decimal_marks, numbers) if len(marks) == 1}
        if clear:
            return clear.pop() if len(clear) == 1 else None
        return "." if self.delimiter != ";" and not any("," in cell for cell in numbers) else None

    def _read_rows(self, text: Text) -> Iterator[Row]:
        rows = RowReader(enumerate(text.lines(), 1), self.delimiter)
        plain = lru_cache(_SHARED_CELLS)(plain_cell)
        for number, line in rows:
            if is_blank(line) or declared_delimiter(line):
                continue
            place = Place(self.file, number, 0, line)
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
    while name_end > max(1, len(words) - 2) and looks_numeric(words[name_end - 1]):
        name_end -= 1
    return [" ".join(words[:name_end]).strip('"'), *words[name_end:]]
