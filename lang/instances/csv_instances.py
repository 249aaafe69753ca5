"""Instances as CSV: a column for each variable or choice, and perhaps `id` and `remove`."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from mincc.lang.instances.csv_header import Header, Titles, find_header
from mincc.lang.instances.instance import Instance, new_instance, new_place, spelled_value
from mincc.lang.tables.cells import (
    MISSING_WORDS,
    TRUTH_VALUES,
    is_total_label,
    plain_cell,
    truth_value,
)
from mincc.lang.tables.csv_rows import (
    NumberedLines,
    RowReader,
    is_blank,
    lacks_index_title,
    rejoin_indices,
)
from mincc.runtime.choices import Choice, value_text
from mincc.runtime.errors import InstanceError, Place, warn
from mincc.runtime.names import Vocabulary, near_name

ANSWER_TITLES = ["id", "status", "cost", "bound", "error"]


def read_csv_instances(
    lines: NumberedLines, file: str, vocabulary: Vocabulary | None
) -> Iterator[Instance | InstanceError]:
    titles = Titles(vocabulary)
    header, below = find_header(lines, file, titles)
    if header is None:
        return
    rows = RowReader(chain(below, lines), header.delimiter)
    try:
        columns = Columns(header, titles)
    except InstanceError as error:
        yield error
        return
    empty: list[int] = []
    is_first = True
    for number, line in rows:
        if is_blank(line):
            if line.strip(" ") or columns.width == 1:
                empty = [empty[0] if empty else number, number]
            continue
        if empty:
            _warn_of_empty_rows(file, empty.pop(0), empty.pop())
        if is_first and lacks_index_title(header.place.text, line, header.delimiter):
            columns = Columns(header._replace(titles=["", *header.titles]), titles)
        is_first = False
        place = new_place((file, number, 0, line))
        try:
            yield columns.instance(rows.cells(line), place)
        except ValueError as error:
            yield InstanceError(str(error), place)
        except InstanceError as error:
            yield InstanceError(error.cause, place)


def _warn_of_empty_rows(file: str, first: int, last: int) -> None:
    rows = "the row is" if first == last else f"the rows from here to {last} are"
    cause = f"{rows} empty and skipped, with no answer; an `id` makes an empty row an instance"
    warn(cause, Place(file, first))


class Columns:
    """What each column means, and so what each row does."""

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
        if not own and not header.titles[0]:
            # Data frames write their index so, and once more each time that they are read back.
            count = 1 + len(re.findall(r"Unnamed: 0|\.\.\.1", header.place.text))
            indexes = [at for at in self.others[:count] if not any(header.titles[: at + 1])]
            self.others = self.others[len(indexes) :]
            self.id = indexes[-1] if self.id is None else self.id
        optional = titles.vocabulary.switches if titles.vocabulary else ()
        self.no_removal = MISSING_WORDS.difference(switch.name for switch in optional)

    def _check_other(self, title: str, titles: Titles) -> None:
        if not title:
            return
        near = near_name(title, [*titles.known_names, "remove"])
        if near or not self.header.known:
            raise InstanceError(f"unknown variable '{title}'{near}", self._place_of(title))
        warn(f"the column '{title}' names no variable, and is ignored", self._place_of(title))

    def _place_of(self, title: str) -> Place:
        place = self.header.place
        return place._replace(column=place.text.rfind(title) + 1) if place.line else place

    def instance(self, cells: list[str], place: Place) -> Instance:
        """Raises ValueError or InstanceError."""
        if len(cells) != self.width:
            cells = self._fitted(cells)
        for column in self.others:
            title, cell = self.header.titles[column], cells[column].strip()
            if truth_value(cell) is not None and not (title and cell in ("x", "X")):  # a mere note
                fault = f"unknown variable '{title}'" if title else "a column has no title"
                raise ValueError(f"{fault}, but column {column + 1} fixes it")
        fix: dict[str, bool | str]
        try:
            fix = {name: TRUTH_VALUES[cell] for at, name in self.variables if (cell := cells[at])}
        except KeyError:
            fix = self._untidy_fixing(cells)
        for column, choice, spellings in self.choices:
            if (cell := plain_cell(cells[column])) in spellings:
                fix[choice.name] = cell
            elif cell and cell not in MISSING_WORDS:
                fix[choice.name] = spelled_value(choice, cell)
        remove: Sequence[str] = ()
        if self.remove is not None and cells[self.remove].strip() not in self.no_removal:
            remove = _removals(cells[self.remove])
        identifier = None if self.id is None else plain_cell(cells[self.id]) or None
        if identifier and is_total_label(identifier):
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
            if (cell := cells[column].strip()) and cell not in MISSING_WORDS:
                value = truth_value(cell)
                if value is None:
                    raise ValueError(
                        f"'{cell[:40]}' under '{name}' is no truth value; write 1 or 0, "
                        "x, yes or no, true or false, or leave the cell empty"
                    )
                fix[name] = value
        return fix


def further_titles(priorities: Iterable[int], vocabulary: Vocabulary) -> list[str]:
    """The columns that answers have after `ANSWER_TITLES`."""
    costs = [f"cost at priority {priority}" for priority in priorities if priority]
    return costs + ["probability"] * vocabulary.probabilistic


def own_title(name: str, further: list[str]) -> str:
    """A variable's column among answers."""
    return f"{name} (variable)" if name in ANSWER_TITLES or name in further else name


def _answer_columns(written: list[str], titles: Titles) -> int:
    """How many columns at the left are those that a file or frame of answers has for itself."""
    layouts = (ANSWER_TITLES, ["", *ANSWER_TITLES[1:4]])
    own = next((layout for layout in layouts if written[: len(layout)] == layout), None)
    if own is None or titles.vocabulary is None:
        return 0
    if any(it and titles.number(it) and f"{it} (variable)" not in written for it in own):
        return 0
    count = len(own)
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
