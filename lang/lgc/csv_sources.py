"""Sets and tables from `csv "file" (columns)`.

The model names the columns, so nothing is guessed: the header is the row that holds those titles.
"""

import os
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import chain, compress

from mincc.lang.builder.elements import Element, Scalar, element_named, joined
from mincc.lang.lgc.namespace import Namespace
from mincc.lang.lgc.syntax import Node
from mincc.lang.lgc.terms import check_length
from mincc.lang.tables.cells import is_total_label
from mincc.lang.tables.csv_tables import Row, Table, cell_place, check_width
from mincc.lang.tables.sources import read_table, split_sheet
from mincc.lang.text import Text, read_text
from mincc.runtime.errors import FileError, ModelError, Place, suggestion, warn
from mincc.runtime.values import find_column

_MAX_TITLE_ROWS = 20


def path_beside(node: Node, name: str) -> str:
    """A path relative to the module that mentions it. Backslashes part folders too."""
    path = os.path.join(os.path.dirname(node.source.file), name.replace("\\", "/"))
    return os.path.join(os.curdir, path) if path == "-" else path


def read_mentioned(node: Node, path: str) -> Text:
    _check_exists(node, path)
    return read_text(path)


def _check_exists(node: Node, path: str) -> None:
    """Blames the statement that mentions the file."""
    if not os.path.isfile(path):
        folder, name = os.path.split(path)
        try:
            neighbours = sorted(os.listdir(folder or os.curdir))
        except (OSError, ValueError):
            neighbours = []
        cause = f"there is no file '{path}'{suggestion(name, set(neighbours) - {name})}"
        raise FileError(cause, node.source.place(node.offset))


def csv_rows(
    node: Node, namespace: Namespace
) -> tuple[list[tuple[Scalar, ...]], Callable[[int, int], Place]]:
    """The rows' elements, and the place of the cell in some row and column of them."""
    _, columns, rows = _selection(node, namespace)
    element = cache(lambda cell: element_named(" ".join(cell.split())))
    found, width = [], max(columns) + 1
    for row in rows:
        if len(row.cells) < width or "" in row.cells:
            for column in columns:
                _filled_cell(row, column)
        found.append(tuple([element(row.cells[column]) for column in columns]))
    return found, lambda row, column: cell_place(rows[row], columns[column])


def csv_elements(node: Node, namespace: Namespace) -> Iterator[Element]:
    rows, place = csv_rows(node, namespace)
    words = set(chain.from_iterable(rows))
    new = {word for word in words if word not in namespace.lookalikes}
    for at, row in enumerate(rows):
        if not new.isdisjoint(row):
            for column, word in enumerate(row):
                namespace.lookalikes.add(word, partial(place, at, column))
            new.difference_update(row)
    namespace.elements.update(word for word in words if isinstance(word, str))
    return map(joined, rows)


def csv_entries(
    node: Node, namespace: Namespace
) -> Iterator[tuple[Element, Element, Callable[[], Place]]]:
    """The last column holds the numbers and the others the index. An empty cell is no entry."""
    table, columns, rows = _selection(node, namespace)
    if len(columns) < 2:
        raise node.error("name the columns of the index, and then the column of the values")
    element = cache(element_named)
    for row in rows:
        index = joined([element(_filled_cell(row, column)) for column in columns[:-1]])
        value = table.cost(row, columns[-1])
        if value is not None:
            yield index, value, partial(cell_place, row, columns[0])


def csv_texts(node: Node, namespace: Namespace) -> Iterator[tuple[str, str, Callable[[], Place]]]:
    """A column of names, and one of texts. An empty text is no entry."""
    _, columns, rows = _selection(node, namespace)
    if len(columns) != 2:
        raise node.error("name the column of the names, and then the column of their labels")
    for row in (row for row in rows if _cell(row, columns[1])):
        name, text = (_filled_cell(row, column) for column in columns)
        yield name, text, partial(cell_place, row, columns[0])


def _selection(node: Node, namespace: Namespace) -> tuple[Table, list[int], list[Row]]:
    file, *titles = node.children
    if not titles:
        raise node.error(
            f'name the columns to read, as in csv "{file.text}" (part, price); '
            "in a file with no header, number them from 1"
        )
    check_length(len(titles) - 1, node)
    path = path_beside(file, file.text)
    _check_exists(file, split_sheet(path)[0])
    table = Table(read_table(path, namespace.elements, [title.text for title in titles]))
    namespace.spend(len(table.rows), node)
    if all(title.kind == "number" for title in titles):
        columns, rows = [_column_number(title) - 1 for title in titles], table.rows
    else:
        columns, rows = _below_header(table, titles)
    filled = [bool(_cell(row, columns[0]) or any(_cell(row, at) for at in columns)) for row in rows]
    # At the end there may just be a longer column beside these.
    if not all(filled[: sum(filled)]):
        warn(
            "the row is skipped, since the columns that are read are empty",
            rows[filled.index(False)].place,
        )
    rows = list(compress(rows, filled))
    if not rows:
        warn("these columns hold no data", titles[0].source.place(titles[0].offset))
    elif is_total_label(label := next(filter(None, rows[-1].cells))):
        warn(f"the row '{label}' looks like totals, but is read as data", rows[-1].place)
    return table, columns, rows


def _column_number(title: Node) -> int:
    if not title.text.isdigit() or len(title.text) > 9 or not int(title.text):
        raise title.error("columns are numbered 1, 2, 3 and so on")
    return int(title.text)


def _below_header(table: Table, titles: list[Node]) -> tuple[list[int], list[Row]]:
    if not table.rows:
        raise titles[0].error(f"'{table.file}' is empty: it lacks even its header")
    found = [
        [find_column(row.cells, [title.text]) for title in titles]
        for row in table.rows[:_MAX_TITLE_ROWS]
    ]
    widths = [len(row.cells) for row in table.rows[:_MAX_TITLE_ROWS]]
    start = min(range(len(found)), key=lambda at: (found[at].count(None), widths[at] < max(widths)))
    header = table.rows[start]
    columns = []
    for title, column in zip(titles, found[start], strict=True):
        if column is None:
            near = (
                suggestion(title.text, header.cells) or f"; it has {', '.join(header.cells[:12])}"
            )
            raise title.error(f"'{table.file}' has no column '{title.text}'{near}")
        if find_column(header.cells[column + 1 :], [title.text]) is not None:
            raise ModelError(f"two columns are titled '{title.text}'", header.place)
        columns.append(column)
    rows = [row for row in table.rows[start + 1 :] if row.cells != header.cells]
    for row in rows:
        check_width(row, len(header.cells))
    return columns, rows


def _cell(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _filled_cell(row: Row, column: int) -> str:
    if not _cell(row, column):
        raise ModelError(f"column {column + 1} is empty", row.place)
    return " ".join(row.cells[column].split())
