"""Answers as a sheet of an .xlsx workbook. Text is stored as text, so none becomes a formula."""

from collections.abc import Sequence
from datetime import datetime
from fractions import Fraction
from typing import IO, Any

from xlsxwriter import Workbook

from mincc.answer_formats import Csv, Identifier, Notes
from mincc.lang.limits import MAX_SHEET_COLUMNS
from mincc.program import Program
from mincc.runtime.costs import cost_text
from mincc.runtime.errors import FileError, MinccError, printable
from mincc.runtime.result import Result

MAX_ROWS, MAX_TEXT = 2**20, 2**15 - 1
SHEET_DIGITS = 15
"""A sheet would round a longer number, so it is written as text."""


class AnswerWorkbook(Csv):
    """The table of `Csv`. Its methods fill the sheet and give no text; `close` writes the file."""

    def __init__(self, program: Program, file: IO[bytes], note_keys: Sequence[str] = ()) -> None:
        super().__init__(program, note_keys)
        if len(self.titles) > MAX_SHEET_COLUMNS:
            raise FileError(f"a sheet holds at most {MAX_SHEET_COLUMNS:,} columns; write CSV")
        self._book = Workbook(file, {"constant_memory": True})
        self._book.set_properties({"created": datetime(2000, 1, 1)})  # the same bytes each time
        self._sheet = self._book.add_worksheet("answers")
        self._sheet.freeze_panes(1, 1)
        self._row = 0

    def header(self) -> str:
        return self._add(self.titles)

    def answer(self, identifier: Identifier, result: Result, notes: Notes | None) -> str:
        further = [Fraction(text) if text else None for text in self.further_texts(result)]
        own = [identifier, str(result.status), result.cost, result.bound, None, *further]
        return self._add([*own, *self.note_texts(notes), *dict(result).values()])

    def error(self, identifier: Identifier, error: MinccError) -> str:
        return self._add([identifier, "error", None, None, self.error_text(error)])

    def close(self) -> None:
        self._book.close()

    def _add(self, cells: Sequence[Any]) -> str:
        if self._row == MAX_ROWS:
            raise FileError(f"a sheet holds at most {MAX_ROWS:,} rows; write CSV")
        for column, cell in enumerate(cells):
            if cell is not None and cell != "":
                self._write(column, cell)
        self._row += 1
        return ""

    def _write(self, column: int, cell: Any) -> None:
        text = printable(cell) if isinstance(cell, str) else cost_text(Fraction(str(cell * 1)))
        digits = text.replace(".", "").lstrip("-0")
        if not isinstance(cell, str) and "/" not in text and len(digits) <= SHEET_DIGITS:
            self._sheet.write_number(self._row, column, float(text))
        elif len(text) > MAX_TEXT:
            raise FileError(f"a cell holds at most {MAX_TEXT:,} characters; write CSV")
        elif text.startswith("<r>") and text.endswith("</r>"):  # which would pass for markup
            self._sheet.write_rich_string(self._row, column, text[0], text[1], text[2:])
        else:
            self._sheet.write_string(self._row, column, text)
