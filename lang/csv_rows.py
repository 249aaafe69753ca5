"""Rows of CSV as spreadsheets and people write it, one at a time and with no read-ahead."""

import csv
import re
from collections.abc import Iterator
from itertools import chain, islice

NumberedLines = Iterator[tuple[int, str]]

DELIMITERS = "\t;,|"
_DECLARED_DELIMITER = re.compile(r'\s*"?sep=(.)"?[,;\s]*', re.IGNORECASE)
_MAX_LINES_IN_ROW = 100


def is_blank(line: str) -> bool:
    return not line.replace("\xa0", " ").strip(f'{DELIMITERS}" ')


def declared_delimiter(line: str) -> str | None:
    """What a first line such as `sep=;` declares."""
    declared = _DECLARED_DELIMITER.fullmatch(line)
    return declared[1] if declared and declared[1] in DELIMITERS else None


def split_row(line: str, delimiter: str, following: NumberedLines | None = None) -> list[str]:
    """The untrimmed cells. A quoted cell may run on into `following`. Raises ValueError."""
    if '"' not in line:
        return line.split(delimiter)
    more = (text for _, text in islice(following or (), _MAX_LINES_IN_ROW))
    lines = chain((f"{text}\n" for text in chain([line], more)), _unclosed())
    try:
        return next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise ValueError(f"the row is not valid CSV: {error}") from None


def _unclosed() -> Iterator[str]:
    yield from ()
    raise ValueError("a quotation mark is never closed")


def rejoin_indices(cells: list[str], delimiter: str) -> list[str]:
    """Mend names such as `open(main, 1)` that were typed with no quotes around them."""
    if delimiter != ",":
        return cells
    mended: list[str] = []
    opened = None
    for cell in cells:
        mended.append(cell)
        if "(" in cell:
            opened = len(mended) - 1 if cell.count("(") > cell.count(")") else None
        elif opened is not None and cell.rstrip().endswith(")"):
            mended[opened:] = [",".join(mended[opened:])]
            opened = None
    return mended
