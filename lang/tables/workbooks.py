"""A sheet of a workbook as lines of tab-separated text, which the CSV readers then take.

A line has the number of its row. No cell goes missing: one with an error, or with a formula that
was never computed, reads as an error word and gets a warning.
"""

import io
import re
import zlib
from collections.abc import Iterable
from typing import Any
from xml.parsers.expat import ExpatError, ParserCreate
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from mincc.lang.limits import MAX_FILE_BYTES, MAX_SHEET_CELLS, MAX_SHEET_COLUMNS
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
    rb' (?:office:string-value="" )?calcext:value-type="error"': b"",
    rb"<table:table-cell (?=[^<>]*table:formula=)(?![^<>]*office:(?:\w+-)?value=)"
    rb"([^<>]*?)(?:/>|></table:table-cell>)": (
        rb'<table:table-cell office:string-value="%s" \1/>' % _UNCOMPUTED.encode()
    ),
}

Cells = list[list[str]]
Merge = tuple[tuple[int, int], tuple[int, int]]
"""The row and column of the first cell, and of the last."""


def sheet_lines(
    data: bytes, file: str, sheet: str | None, names: Iterable[str]
) -> tuple[str, list[str]]:
    """The sheet's name as a place, and its lines. With no `sheet`, the `names` pick one."""
    try:
        data, ods_content = _checked(data, file)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if sheet is None:
            sheet = _likeliest_sheet(book, file, names)
        else:
            sheet = _sheet_named(sheet, book.sheet_names, file)
        rows = _cells(book.get_sheet_by_name(sheet), _ods_merges(ods_content, sheet))
    except (CalamineError, BadZipFile, zlib.error, ExpatError, RuntimeError, EOFError) as error:
        cause = f"this is no workbook that can be read ({error}); save the sheet as .xlsx or CSV"
        raise FileError(cause, Place(file)) from None
    file = f"{file}#{sheet}"
    _warn_of_errors(rows, file)
    return file, ["\t".join(map(_quoted, row)) for row in rows]


def _checked(data: bytes, file: str) -> tuple[bytes, bytes]:
    """The workbook with its faults as text, and the XML of its sheets if it is an .ods file."""
    if not data.startswith(b"PK"):
        return data, b""
    archive = ZipFile(io.BytesIO(data))
    members = [it for it in archive.infolist() if not re.search(r"/media/|^Pictures/", it.filename)]
    if sum(member.file_size for member in members) > MAX_FILE_BYTES:
        cause = f"the file holds more than the limit of {MAX_FILE_BYTES // 2**20} MiB"
        raise FileError(cause, Place(file))
    mended, ods_content = io.BytesIO(), b""
    with ZipFile(mended, "w") as copy:
        for member in members:
            content = archive.read(member)
            if re.search(r"worksheets/[^/]*\.xml$|^content\.xml$", member.filename):
                _check_extent(content, file)
                for fault, text in _HIDDEN_FAULTS.items():
                    content = re.sub(fault, text, content)
            if member.filename == "content.xml":
                ods_content = content
            copy.writestr(member.filename, content)
    return mended.getvalue(), ods_content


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


def _likeliest_sheet(book: CalamineWorkbook, file: str, names: Iterable[str]) -> str:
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
    return best


def _ods_merges(content: bytes, sheet: str) -> list[Merge]:
    """The cells that are merged down. The library reports them for every other format."""
    if b"number-rows-spanned" not in content:
        return []
    merges: list[Merge] = []
    wanted, row, next_row, column = False, 0, 0, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal wanted, row, next_row, column
        if tag == "table:table":
            wanted, next_row = attributes.get("table:name") == sheet, 0
        elif wanted and tag == "table:table-row":
            row, next_row, column = next_row, next_row + _number(attributes, "rows-repeated"), 0
        elif wanted and tag in ("table:table-cell", "table:covered-table-cell"):
            first = column
            column = min(first + _number(attributes, "columns-repeated"), MAX_SHEET_COLUMNS)
            if (bottom := row + _number(attributes, "rows-spanned") - 1) > row:
                merges.extend(((row, at), (bottom, at)) for at in range(first, column))

    parser = ParserCreate()
    parser.StartElementHandler = start
    parser.Parse(content, True)
    return merges


def _number(attributes: dict[str, str], of: str) -> int:
    number = attributes.get(f"table:number-{of}", "")
    return int(number) if re.fullmatch(r"[0-9]{1,9}", number) else 1


def _cells(sheet: Any, merges: list[Merge]) -> Cells:
    """A cell that is merged down over several rows counts in each."""
    rows = [list(map(cell_text, row)) for row in sheet.to_python(skip_empty_area=False)]
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or merges:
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
