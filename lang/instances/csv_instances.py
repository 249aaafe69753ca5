"""Instances as CSV: a column for each variable or choice, and perhaps `id` and `remove`."""

import re
from collections.abc import Iterator
from itertools import chain

from mincc.lang.instances.csv_header import Header, Titles, find_header
from mincc.lang.instances.instance import Instance, new_instance, new_place, spelled_value
from mincc.lang.tables.cells import TRUTH_VALUES, plain_cell, truth_value
from mincc.lang.tables.csv_rows import NumberedLines, RowReader, is_blank, rejoin_indices
from mincc.runtime.choices import Choice, value_text
from mincc.runtime.errors import InstanceError, Place, warn
from mincc.runtime.names import Vocabulary, near_name

TOTAL_LABELS = {"total", "totals", "subtotal", "grand total", "sum", "summe", "gesamt", "totale"}
_ANSWER_TITLES = ["id", "status", "cost", "bound", "error"]


def read_csv_instances(
    lines: NumberedLines, file: str, vocabulary: Vocabulary | None
) -> Iterator[Instance | InstanceError]:
    titles = Titles(vocabulary)
    header, below = find_header(lines, file, titles)
    if header is None:
        return
    try:
        columns = _Columns(header, titles)
    except InstanceError as error:
        yield error
        return
    rows = RowReader(chain(below, lines), header.delimiter)
    for number, line in rows:
        if is_blank(line):
            continue
        place = new_place((file, number, 0, line))
        try:
            yield columns.instance(rows.cells(line), place)
        except ValueError as error:
            yield InstanceError(str(error), place)
        except InstanceError as error:
            yield InstanceError(error.cause, place)


class _Columns:
    def __init__(self, header: Header, titles: Titles) -> None:
        self.header = header
        self.width = len(header.titles)
        self.variables: list[tuple[int, str]] = []
        self.choices: list[tuple[int, Choice, set[str]]] = []
        self.others: list[int] = []
        """Columns of notes. A truth value there may be meant for a variable, and is refused."""
        columns: dict[str | int, int] = {}
        own = _answer_columns(header.titles, titles)
        if own:
            columns["id"] = 0
        for column, title in enumerate(header.titles[own:], own):
            if own and not titles.number(title):
                title = title.removesuffix(" (variable)")
            role, name = titles.role(title), titles.variable_name(title)
            if not role and not name:
                self._check_other(title, titles)
                self.others.append(column)
            elif columns.setdefault(role or titles.number(title) or title, column) != column:
                raise InstanceError(f"two columns are titled '{title}'", self._place_of(title))
            elif choice := titles.choice(title):
                self.choices.append((column, choice, set(map(value_text, choice.values))))
            elif not role:
                self.variables.append((column, name))
        self.id = columns.get("id")
        self.remove = columns.get("remove")
        if self.id is None and not header.titles[0]:
            self.id = self.others.pop(0)  # data frames write their index so

    def _check_other(self, title: str, titles: Titles) -> None:
        if not title:
            return
        near = near_name(title, [*titles.known_names, "remove"])
        if near or not self.header.known:
            raise InstanceError(f"unknown variable '{title}'{near}", self._place_of(title))
        warn(f"the column '{title}' names no variable, and is ignored", self._place_of(title))

    def _place_of(self, title: str) -> Place:
        return self.header.place._replace(column=self.header.place.text.rfind(title) + 1)

    def instance(self, cells: list[str], place: Place) -> Instance:
        """Raises ValueError or InstanceError."""
        if len(cells) != self.width:
            cells = self._fitted(cells)
        for column in self.others:
            if truth_value(cells[column]) is not None:
                title = self.header.titles[column]
                fault = f"unknown variable '{title}'" if title else "a column has no title"
                raise ValueError(f"{fault}, but column {column + 1} fixes it")
        fix: dict[str, bool | str]
        try:
            fix = {name: TRUTH_VALUES[cell] for at, name in self.variables if (cell := cells[at])}
        except KeyError:
            fix = self._untidy_fixing(cells)
        for column, choice, spellings in self.choices:
            if cell := plain_cell(cells[column]):
                fix[choice.name] = cell if cell in spellings else spelled_value(choice, cell)
        remove = () if self.remove is None else _removals(cells[self.remove])
        identifier = None if self.id is None else plain_cell(cells[self.id]) or None
        if identifier and identifier.lower().rstrip(":") in TOTAL_LABELS:
            warn(f"the row '{identifier}' looks like totals, but is read as an instance", place)
        return new_instance((fix, remove, identifier, None, place))

    def _fitted(self, cells: list[str]) -> list[str]:
        """Spreadsheets may leave out the empty cells at the end of a row, or add some."""
        cells = rejoin_indices(cells, self.header.delimiter)
        if any(cell.strip() for cell in cells[self.width :]):
            raise ValueError(f"the row has {len(cells)} cells, but the header has {self.width}")
        first = cells[0].strip()
        is_value = any(not column and first in known for column, _, known in self.choices)
        is_value |= truth_value(first) is not None
        if len(cells) == 1 and any(self.header.titles[1:]) and not is_value:
            raise ValueError(
                f"expected cells parted by {self.header.delimiter!r}, as in the header"
            )
        return cells + [""] * (self.width - len(cells))

    def _untidy_fixing(self, cells: list[str]) -> dict[str, bool | str]:
        fix: dict[str, bool | str] = {}
        for column, name in self.variables:
            if cell := cells[column].strip():
                value = truth_value(cell)
                if value is None:
                    raise ValueError(
                        f"'{cell[:40]}' under '{name}' is no truth value; write 1 or 0, "
                        "yes or no, true or false, or leave the cell empty"
                    )
                fix[name] = value
        return fix


def _answer_columns(written: list[str], titles: Titles) -> int:
    """How many columns at the left are those that a file of answers has for itself."""
    count = len(_ANSWER_TITLES)
    if written[:count] != _ANSWER_TITLES or titles.vocabulary is None:
        return 0
    if any(titles.number(it) and f"{it} (variable)" not in written for it in _ANSWER_TITLES):
        return 0
    further = r"cost at priority -?[0-9]+" + "|probability" * titles.vocabulary.probabilistic
    while count < len(written) and re.fullmatch(further, written[count]):
        count += 1
    return count


def _removals(cell: str) -> list[str]:
    """Names stand apart by semicolons, or by commas outside brackets."""
    if not cell:
        return []
    groups = (rejoin_indices(part.split(","), ",") for part in re.split("[;|]", cell))
    return [name for name in map(plain_cell, chain.from_iterable(groups)) if name]
