"""A sheet of a workbook as lines of tab-separated text, which the CSV readers then take.

A line has the number of its row. No cell goes missing: one with an error, or with a formula that
was never computed, reads as an error word and gets a warning.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Iterable
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from mincc.lang.limits import MAX_FILE_BYTES, MAX_SHEET_CELLS
from mincc.lang.tables.cells import cell_text
from mincc.runtime.errors import FileError, Place, suggestion, warn

_UNCOMPUTED = "#UNCOMPUTED!"
_ERROR_WORD = re.compile(r"#N/A|#NAME\?|#[A-Z/0]+!|Err:[0-9]{3}")
_NEEDS_QUOTES = re.compile(r'[",;|]')
_TELLING_ROWS = 50
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})([0-9]{1,8})"[^<>]*(?<!/)>')
# The library reads all of these as empty cells, so they become text before it sees them.
_HIDDEN_FAULTS = {
    rb'(<(?:\w+:)?c [^<>]*?\bt=)"e"': rb'\1"str"',
    rb'<c (r="\w+")(?![^<>]*t="str")[^<>]*><f(?: [^<>]*)?>[^<]*</f>(?:<v ?/>|<v></v>)?</c>': (
        rb'<c \1 t="str"><v>%s</v></c>' % _UNCOMPUTED.encode()
    ),
    rb' office:string-value=""(?= calcext:value-type="error")': b"",
}

Cells = list[list[str]]


def sheet_lines(
    data: bytes, file: str, sheet: str | None, names: Iterable[str]
) -> tuple[str, list[str]]:
    """The sheet's name as a place, and its lines. With no `sheet`, the `names` pick one."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(_checked(data, file)))
        if sheet is None:
            sheet, rows = _likeliest_sheet(book, file, names)
        else:
            sheet = _sheet_named(sheet, book.sheet_names, file)
            rows = _cells(book.get_sheet_by_name(sheet))
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        cause = f"this is no workbook that can be read ({error}); save the sheet as .xlsx or CSV"
        raise FileError(cause, Place(file)) from None
    file = f"{file}#{sheet}"
    _warn_of_errors(rows, file)
    return file, ["\t".join(map(_quoted, row)) for row in rows]


def _checked(data: bytes, file: str) -> bytes:
    if not data.startswith(b"PK"):
        return data
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = [it for it in archive.infolist() if not re.search(r"/media/|^Pictures/", it.filename)]
    if sum(member.file_size for member in members) > MAX_FILE_BYTES:
        cause = f"the file holds more than the limit of {MAX_FILE_BYTES // 2**20} MiB"
        raise FileError(cause, Place(file))
    mended = io.BytesIO()
    with zipfile.ZipFile(mended, "w") as copy:
        for member in members:
            content = archive.read(member)
            if re.search(r"worksheets/[^/]*\.xml$|^content\.xml$", member.filename):
                _check_extent(content, file)
                for fault, text in _HIDDEN_FAULTS.items():
                    content = re.sub(fault, text, content)
            copy.writestr(member.filename, content)
    return mended.getvalue()


def _check_extent(sheet: bytes, file: str) -> None:
    """The library lays out the whole rectangle, however few of its cells are filled."""
    letters, height = set(), 0
    for cell in _FILLED_CELL.finditer(sheet):
        letters.add(cell[1])
        height = max(height, int(cell[2]))
    widths = (sum((it - 64) * 26**at for at, it in enumerate(word[::-1])) for word in letters)
    if height * max(widths, default=0) > MAX_SHEET_CELLS:
        cause = f"a sheet spans more than the limit of {MAX_SHEET_CELLS:,} cells"
        raise FileError(f"{cause}; is there a stray one far from the table?", Place(file))


def _sheet_named(wanted: str, sheets: list[str], file: str) -> str:
    alike = [name for name in sheets if name.strip().casefold() == wanted.strip().casefold()]
    if wanted not in sheets and len(alike) != 1:
        near = suggestion(wanted, sheets) or f"; it has {', '.join(sheets[:12])}"
        raise FileError(f"the workbook has no sheet '{wanted}'{near}", Place(file))
    return wanted if wanted in sheets else alike[0]


def _likeliest_sheet(book: CalamineWorkbook, file: str, names: Iterable[str]) -> tuple[str, Cells]:
    """The first of the visible sheets whose top mentions the most names."""
    known = {name.casefold() for name in names}
    mentions = {}
    for sheet in book.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible:
            top = book.get_sheet_by_name(sheet.name).to_python(nrows=_TELLING_ROWS)
            if words := {str(cell).strip().casefold() for row in top for cell in row} - {""}:
                mentions[sheet.name] = len(known & words)
    if not mentions:
        raise FileError("the workbook has no visible sheet with anything on it", Place(file))
    best = max(mentions, key=mentions.__getitem__)
    if others := [name for name in mentions if name != best]:
        warn(
            f"the sheet '{best}' is read, and not {', '.join(map(repr, others[:12]))}; "
            f"name one as in '{file}#{best}'",
            Place(file),
        )
    return best, _cells(book.get_sheet_by_name(best))


def _cells(sheet: Any) -> Cells:
    """A cell that is merged down over several rows counts in each."""
    rows = [list(map(cell_text, row)) for row in sheet.to_python(skip_empty_area=False)]
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row) and any(row):
                row[left] = rows[top][left]
    margin = sheet.start[1] if sheet.start else 0
    return [row[margin:] for row in rows]


def _warn_of_errors(rows: Cells, file: str) -> None:
    for number, row in enumerate(rows, 1):
        for cell in filter(_ERROR_WORD.fullmatch, row):
            cause = f"a cell holds the error {cell}"
            if cell == _UNCOMPUTED:
                cause = "a formula has no stored value; open the workbook and save it again"
            warn(cause, Place(file, number))
            return


def _quoted(cell: str) -> str:
    cell = re.sub(r"[\t\r\n]+", " ", cell) if not cell.isprintable() else cell
    return '"{}"'.format(cell.replace('"', '""')) if _NEEDS_QUOTES.search(cell) else cell
