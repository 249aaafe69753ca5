"""Finds the header of a CSV file of instances, and its delimiter, below any title.

It reads no further than the first row of data, so a pipe gets its first answer at once.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from mincc.lang.tables.cells import MISSING_WORDS, is_index_title, plain_cell, truth_value
from mincc.lang.tables.csv_rows import (
    DELIMITERS,
    NumberedLines,
    declared_delimiter,
    is_blank,
    rejoin_indices,
    split_row,
)
from mincc.runtime.choices import Choice
from mincc.runtime.errors import Place
from mincc.runtime.names import Vocabulary

MAX_TITLE_LINES = 20


class Titles:
    """What a column's title means. With no vocabulary, any title may name a variable."""

    def __init__(self, vocabulary: Vocabulary | None) -> None:
        self.vocabulary = vocabulary
        self.known_names: Mapping[str, int] = vocabulary.numbers if vocabulary else {}
        if vocabulary and vocabulary.choices:
            # Negative, to tell a choice's column from that of its first value.
            choices = {choice.name: -choice.first for choice in vocabulary.choices}
            self.known_names = vocabulary.numbers | choices

    def role(self, title: str) -> str | None:
        """`id` or `remove`, unless a variable is spelled just so."""
        role = title.casefold()
        return role if role in ("id", "remove") and title not in self.known_names else None

    def number(self, title: str) -> int | None:
        if choice := self.choice(title):
            return -choice.first
        return self.vocabulary.find(self.variable_name(title)) if self.vocabulary else None

    def choice(self, title: str) -> Choice | None:
        return self.vocabulary.choice(self.variable_name(title)) if self.vocabulary else None

    def variable_name(self, title: str) -> str:
        """A spelling that the program accepts; empty if there is none."""
        if self.vocabulary is None or self.vocabulary.find(title) or self.vocabulary.choice(title):
            return title
        return self._by_folded_name.get(title.casefold(), "")

    @cached_property
    def _by_folded_name(self) -> dict[str, str]:
        names: dict[str, str] = {}
        for name in self.known_names:
            names[name.casefold()] = "" if name.casefold() in names else name
        return names


class Header(NamedTuple):
    """One way to read one line as the header."""

    titles: list[str]
    delimiter: str
    place: Place
    known: int
    unknown: int


def find_header(
    lines: NumberedLines, file: str, titles: Titles
) -> tuple[Header | None, list[tuple[int, str]]]:
    """The line above the data that names the most variables, and the lines read beyond it."""
    delimiters = DELIMITERS
    seen: list[tuple[int, str]] = []
    blanks: list[tuple[int, str]] = []
    best = None
    for number, line in lines:
        if is_blank(line):
            if best and len(blanks) < MAX_TITLE_LINES:
                blanks.append((number, line))
            continue
        if declared := declared_delimiter(line):
            delimiters = declared
            continue
        seen.append((number, line))
        readings = _readings(Place(file, number, 0, line), delimiters, titles)
        header = max(readings, key=_merit)
        is_exact = titles.vocabulary is not None and header.known > 0 and not header.unknown
        if best and (
            _looks_like_data(readings, header, is_exact) or _holds_values(best, header, titles)
        ):
            break
        if best is None or is_exact or _merit(header) >= _merit(best):
            best = header
        if is_exact or len(seen) > MAX_TITLE_LINES:
            break
    return best, [item for item in sorted(seen + blanks) if best and item[0] > best.place.line]


def is_header_or_row(line: str, titles: Titles) -> bool:
    return any(
        way.known or any(truth_value(title) is not None for title in way.titles)
        for way in _readings(Place("", 0, 0, line), DELIMITERS, titles)
    )


def _readings(place: Place, delimiters: str, titles: Titles) -> list[Header]:
    default = "," if "," in delimiters else delimiters
    marks = [mark for mark in delimiters if mark in place.text] or [default]
    return [_as_header(place, mark, titles) for mark in marks]


def _looks_like_data(readings: list[Header], best_reading: Header, is_exact: bool) -> bool:
    """A header too may hold truth values: the variable `1`, or one that is named `y`."""
    if is_exact:
        return all(truth_value(title) is not None for title in best_reading.titles if title)
    return any(_is_value(title) for way in readings for title in way.titles)


def _is_value(cell: str) -> bool:
    return cell in MISSING_WORDS or truth_value(cell) is not None


def _holds_values(above: Header, line: Header, titles: Titles) -> bool:
    """Below a choice's name, `2` is a value and not the number of a variable."""
    numbers = sum(title.isdigit() and bool(titles.number(title)) for title in line.titles)
    return line.known - numbers <= above.known and any(map(titles.choice, above.titles))


def _merit(header: Header) -> tuple[int, int]:
    return header.known, header.unknown


def _as_header(place: Place, delimiter: str, titles: Titles) -> Header:
    try:
        cells = split_row(place.text, delimiter)
    except ValueError:
        cells = [place.text]
    return header_of(
        list(map(plain_cell, rejoin_indices(cells, delimiter))), delimiter, place, titles
    )


def header_of(cells: list[str], delimiter: str, place: Place, titles: Titles) -> Header:
    written = ["" if is_index_title(it) and it not in titles.known_names else it for it in cells]
    named = [title for title in written if title]
    known = sum(bool(titles.role(title) or titles.number(title)) for title in named)
    return Header(written, delimiter, place, known, len(named) - known)
