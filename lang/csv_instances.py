"""Instances as CSV: a column for each variable, and perhaps the columns `id` and `remove`."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from mincc.lang.csv_cells import TRUTH_VALUES, plain_cell
from mincc.lang.csv_rows import (
    DELIMITERS,
    NumberedLines,
    declared_delimiter,
    is_blank,
    rejoin_indices,
    split_row,
)
from mincc.lang.instance import Instance
from mincc.runtime.errors import InstanceError, Place
from mincc.runtime.names import Vocabulary

_MAX_TITLE_LINES = 20


class _Header(NamedTuple):
    """One way to read a line as the header."""

    titles: list[str]
    delimiter: str
    place: Place
    known: int
    unknown: int


def read_csv_instances(
    lines: NumberedLines, file: str, vocabulary: Vocabulary | None
) -> Iterator[Instance | InstanceError]:
    header, below = _find_header(lines, file, vocabulary)
    if header is None:
        return
    try:
        columns = _Columns(header, vocabulary)
    except InstanceError as error:
        yield error
        return
    lines = chain(below, lines)
    for number, line in lines:
        if is_blank(line):
            continue
        place = Place(file, number, 0, line)
        try:
            yield columns.instance(split_row(line, header.delimiter, lines), place)
        except ValueError as error:
            yield InstanceError(str(error), place)


def _find_header(
    lines: NumberedLines, file: str, vocabulary: Vocabulary | None
) -> tuple[_Header | None, list[tuple[int, str]]]:
    """The line above the data that names the most variables, and the lines read beyond it."""
    delimiters = DELIMITERS
    seen: list[tuple[int, str]] = []
    best = None
    for number, line in lines:
        if is_blank(line):
            continue
        if declared := declared_delimiter(line):
            delimiters = declared
            continue
        seen.append((number, line))
        readings = [
            _as_header(Place(file, number, 0, line), mark, vocabulary)
            for mark in [mark for mark in delimiters if mark in line] or [delimiters[-2:][0]]
        ]
        header = max(readings, key=_merit)
        holds_truths = any(title in TRUTH_VALUES for way in readings for title in way.titles)
        is_exact = vocabulary is not None and header.known > 0 and not header.unknown
        if best and holds_truths and not (is_exact and header.known > 1):
            break
        if best is None or is_exact or _merit(header) >= _merit(best):
            best = header
        if is_exact or len(seen) > _MAX_TITLE_LINES:
            break
    return best, [(number, line) for number, line in seen if best and number > best.place.line]


def _merit(header: _Header) -> tuple[int, int]:
    return header.known, header.unknown


def _as_header(place: Place, delimiter: str, vocabulary: Vocabulary | None) -> _Header:
    try:
        cells = split_row(place.text, delimiter)
    except ValueError:
        cells = [place.text]
    titles = list(map(plain_cell, rejoin_indices(cells, delimiter)))
    named = [title for title in titles if title]
    known = [title for title in named if _role(title, vocabulary) or _find(title, vocabulary)]
    distinct = len(set(known))
    return _Header(titles, delimiter, place, distinct, len(named) - distinct)


def _find(title: str, vocabulary: Vocabulary | None) -> int | None:
    return vocabulary.find(title) if vocabulary else None


def _role(title: str, vocabulary: Vocabulary | None) -> str | None:
    """A variable that is called `id` or `remove` keeps its column."""
    role = title.casefold()
    return role if role in ("id", "remove") and not _find(title, vocabulary) else None


class _Columns:
    def __init__(self, header: _Header, vocabulary: Vocabulary | None) -> None:
        self.header = header
        self.width = len(header.titles)
        self.variables: list[tuple[int, str]] = []
        self.untitled = [column for column, title in enumerate(header.titles) if not title]
        columns: dict[str | int, int] = {}
        for column, title in enumerate(header.titles):
            if not title:
                continue
            place = header.place._replace(column=header.place.text.find(title) + 1)
            role = _role(title, vocabulary)
            try:
                key = role or (vocabulary.variable(title) if vocabulary else title)
            except InstanceError as error:
                raise InstanceError(error.cause, place) from None
            if columns.setdefault(key, column) != column:
                raise InstanceError(f"two columns are titled '{title}'", place)
            if not role:
                self.variables.append((column, title))
        self.id = columns.get("id")
        self.remove = columns.get("remove")
        if self.id is None and self.untitled[:1] == [0]:
            self.id = self.untitled.pop(0)  # data frames write their index so

    def instance(self, cells: list[str], place: Place) -> Instance:
        """Raises ValueError."""
        if len(cells) != self.width:
            cells = self._fitted(cells)
        for column in self.untitled:
            if cells[column].strip():
                raise ValueError(f"column {column + 1} holds a value but has no title")
        try:
            fix = {name: TRUTH_VALUES[cell] for at, name in self.variables if (cell := cells[at])}
        except KeyError:
            fix = self._untidy_fixing(cells)
        remove = () if self.remove is None else _removals(cells[self.remove])
        identifier = None if self.id is None else plain_cell(cells[self.id]) or None
        return Instance(fix, remove, identifier, None, place)

    def _fitted(self, cells: list[str]) -> list[str]:
        cells = rejoin_indices(cells, self.header.delimiter)
        if any(cell.strip() for cell in cells[self.width :]):
            raise ValueError(f"the row has {len(cells)} cells, but the header has {self.width}")
        if len(cells) == 1 and any(mark in cells[0] for mark in DELIMITERS):
            raise ValueError(f"the row does not use the header's {self.header.delimiter!r}")
        return cells + [""] * (self.width - len(cells))

    def _untidy_fixing(self, cells: list[str]) -> dict[str, bool]:
        fix = {}
        for column, name in self.variables:
            if cell := cells[column].strip():
                if cell.lower() not in TRUTH_VALUES:
                    raise ValueError(
                        f"'{cell[:40]}' under '{name}' is no truth value; write 1 or 0, "
                        "yes or no, true or false, or leave the cell empty"
                    )
                fix[name] = TRUTH_VALUES[cell.lower()]
        return fix


def _removals(cell: str) -> list[str]:
    """Names stand apart by semicolons, or by commas outside brackets."""
    names = (
        name for part in re.split("[;|]", cell) for name in rejoin_indices(part.split(","), ",")
    )
    return [name for name in map(plain_cell, names) if name]
