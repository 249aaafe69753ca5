"""Where a table comes from: a text file, or a workbook's sheet such as `book.xlsx#Prices`."""

import os
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from mincc.lang.byte_streams import WORKBOOK_MARKS, Source, read_chunks, source_name
from mincc.lang.text import Text, given_text, stream_lines, whole_chunks, whole_text
from mincc.runtime.errors import FileError, Place


def split_sheet(path: str) -> tuple[str, str | None]:
    """A table's file, and the sheet that follows a `#`. A file's own name may hold one too."""
    if not os.path.exists(path):
        for at in (at for at, char in enumerate(path) if char == "#"):
            if path[:at] == "-" or os.path.isfile(path[:at]):
                return path[:at], path[at + 1 :]
    return path, None


def read_table(source: Source, names: Iterable[str], titles: Iterable[str] = ()) -> Text:
    """`names` that it may mention tell its code page. They tell its sheet, if no `titles` do."""
    opened = _opened(source, titles or names, None)
    return opened if isinstance(opened, Text) else whole_text(opened, source_name(source), names)


def table_lines(
    source: Source, names: Iterable[str], before_read: Callable[[], object] | None
) -> Text | Iterator[str]:
    """A sheet comes whole, and a text file line by line."""
    opened = _opened(source, names, before_read)
    return opened if isinstance(opened, Text) else stream_lines(opened, source_name(source), names)


def _opened(
    source: Source, names: Iterable[str], before_read: Callable[[], object] | None
) -> Text | Iterator[bytes]:
    sheet = None
    if isinstance(source, str | os.PathLike) and "#" in os.fspath(source):
        source, sheet = split_sheet(os.fspath(source))
    file, chunks = source_name(source), read_chunks(source, before_read, WORKBOOK_MARKS)
    start = next(chunks, b"")
    chunks = chain([start], chunks)
    if not start.startswith(WORKBOOK_MARKS):
        if sheet is not None:
            raise FileError(f"this is no workbook, so it has no sheet '{sheet}'", Place(file))
        return chunks
    from mincc.lang.tables.workbooks import sheet_lines

    place, lines = sheet_lines(b"".join(whole_chunks(chunks, file)), file, sheet, names)
    return given_text("\n".join([*lines, ""]), place)._replace(is_sheet=True)
