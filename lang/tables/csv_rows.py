"""Rows of CSV as spreadsheets and people write it, one at a time and with no read-ahead."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain

NumberedLines = Iterator[tuple[int, str]]

DELIMITERS = "\t;,|"
_DECLARED_DELIMITER = re.compile(r'\s*"?sep=(.)"?[,;\s]*', re.IGNORECASE)
_MAX_LINES_IN_ROW = 100
_UNCLOSED = "a quotation mark is never closed"


def is_blank(line: str) -> bool:
    return not line.replace("\xa0", " ").strip(f'{DELIMITERS}" ')


def is_quoted_header(line: str) -> bool:
    """R puts quotes around all text, so that a bare NA is none."""
    return re.fullmatch(r'"[^"]*"([\t;,|]"[^"]*")*\s*', line) is not None


def lacks_index_title(header: str, row: str, delimiter: str) -> bool:
    """R's `write.table` starts each row with its name, for which the header has no cell."""
    try:
        extra = len(split_row(row, delimiter)) - len(split_row(header, delimiter))
    except ValueError:
        return False
    return extra == 1 and row.startswith('"') and is_quoted_header(header)


def declared_delimiter(line: str) -> str | None:
    """What a first line such as `sep=;` declares."""
    declared = _DECLARED_DELIMITER.fullmatch(line)
    return declared[1] if declared and declared[1] in DELIMITERS else None


def split_row(line: str, delimiter: str) -> list[str]:
    """The untrimmed cells of a row that is one line. Raises ValueError."""
    if '"' not in line:
        return line.split(delimiter)
    return _quoted_row([line], delimiter, strict=False)


class RowReader:
    """Iterates over the lines that start a row. A quoted cell may run over further lines."""

    def __init__(self, lines: NumberedLines, delimiter: str) -> None:
        self.lines = lines
        self.delimiter = delimiter
        self.read_ahead: deque[tuple[int, str]] = deque()

    def __iter__(self) -> NumberedLines:
        for numbered in self.lines:
            yield numbered
            while self.read_ahead:
                yield self.read_ahead.popleft()

    def cells(self, line: str) -> list[str]:
        """Raises ValueError. A stray quotation mark spoils its own line, and swallows no other."""
        try:
            return split_row(line, self.delimiter)
        except ValueError:
            taken: list[tuple[int, str]] = []
        try:
            return _quoted_row(chain([line], self._take(taken)), self.delimiter, strict=True)
        except ValueError:
            self.read_ahead.extendleft(reversed(taken))
            raise ValueError(_UNCLOSED) from None

    def _take(self, taken: list[tuple[int, str]]) -> Iterator[str]:
        while len(taken) < _MAX_LINES_IN_ROW:
            numbered = self.read_ahead.popleft() if self.read_ahead else next(self.lines, None)
            if numbered is None:
                return
            taken.append(numbered)
            yield numbered[1].rstrip(" ")


def _quoted_row(lines: Iterable[str], delimiter: str, strict: bool) -> list[str]:
    def ended_lines() -> Iterator[str]:
        yield from (f"{line}\n" for line in lines)
        raise ValueError(_UNCLOSED)

    rows = csv.reader(ended_lines(), delimiter=delimiter, skipinitialspace=True, strict=strict)
    try:
        return next(rows)
    except csv.Error as error:
        raise ValueError(f"the row is not valid CSV: {error}") from None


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
