"""Instances as the rows of a pandas frame, whose columns are read like those of a CSV file."""

from collections.abc import Iterator
from typing import Any

from mincc.lang.instances.csv_header import Titles, header_of
from mincc.lang.instances.csv_instances import Columns
from mincc.lang.instances.instance import Instance
from mincc.lang.tables.cells import cell_text
from mincc.runtime.errors import InstanceError, Place
from mincc.runtime.names import Vocabulary
from mincc.runtime.query import removed_names
from mincc.runtime.values import key_text

_PLACE = Place("<frame>")


def frame_instances(frame: Any, vocabulary: Vocabulary) -> Iterator[Instance]:
    """One for each row, empty or not. A bad row raises an error that names its label."""
    if not hasattr(frame, "iloc"):
        raise InstanceError("this is no pandas frame; convert it, as with `to_pandas()`")
    titles = Titles(vocabulary)
    written = ["", *map(key_text, frame.columns)]  # the index comes first, as in a saved frame
    columns = Columns(
        header_of(written, ",", _PLACE._replace(text=",".join(written)), titles), titles
    )
    cells = [[""] * len(frame), *(_texts(column) for _, column in frame.items())]
    for label, *row in zip(frame.index, *cells, strict=True):
        try:
            yield columns.instance(row, _PLACE)
        except (ValueError, InstanceError) as error:
            raise InstanceError(f"row {label}: {getattr(error, 'cause', error)}") from None


def _texts(column: Any) -> list[str]:
    if column.dtype == object:  # True and 1 would be one value, and a list none
        return [
            ";".join(removed_names(cell)) if _is_several(cell) else cell_text(cell)
            for cell in column
        ]
    codes, values = column.factorize()
    texts = [*map(cell_text, values.array), ""]
    return list(map(texts.__getitem__, codes.tolist()))


def _is_several(cell: object) -> bool:
    return isinstance(cell, list | set | frozenset) or getattr(cell, "ndim", 0) == 1
