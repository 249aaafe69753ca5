"""Single cells of a spreadsheet: text that must stay text, truth values, and costs."""

import re
from math import isfinite
from unicodedata import normalize

from mincc.runtime.costs import MAX_COST_DIGITS, Cost, cost_text, exact
from mincc.runtime.errors import ModelError, printable
from mincc.runtime.values import is_missing, key_text, plain

_FORMULA_START = re.compile(r"'*\s*[=+\-@]")
_TRUE = "1 true t yes y on x ✓ ✔ wahr vrai verdadero vero waar ja oui"
_FALSE = "0 false f no n off falsch faux falso onwaar nein non"
TRUTH_VALUES = {
    spelling: value
    for value, words in ((True, _TRUE), (False, _FALSE))
    for word in words.split()
    for spelling in (word, word.upper(), word.title())
}
MISSING_WORDS = frozenset(["NA", "N/A", "n/a", "NaN", "nan", "<NA>", "NULL", "null", "None"])
"""How R, pandas and databases write an empty cell."""
_TOTAL_LABELS = {"total", "totals", "subtotal", "grand total", "sum", "summe", "gesamt", "totale"}
CURRENCY = re.compile(r"[$€£¥₹₽₩₺₪]")


def cell_text(value: object) -> str:
    """A cell of a sheet or a frame, as a CSV file would hold it."""
    if type(value) is str:
        return value
    if is_missing(value := plain(value)):
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float) and isfinite(value) and 1e-99 < abs(value) + (not value) < 1e99:
        return cost_text(exact(value))
    return ", ".join(map(key_text, value)) if type(value) is tuple else key_text(value)


def is_index_title(title: str) -> bool:
    """Data frames write their index with no title, and make one up when they read it back."""
    return re.fullmatch(r"|Unnamed: [0-9]+(\.[0-9]+)?|\.\.\.[0-9]+", title) is not None


def is_total_label(cell: str) -> bool:
    return cell.lower().rstrip(":") in _TOTAL_LABELS


def truth_value(cell: str) -> bool | None:
    """Also reads `1.00` and `0E+00`, as a sheet shows numbers. None for anything else."""
    cell = cell.strip().lower()
    number = re.fullmatch(r"([01])([.,]0*)?(e[-+]?0+)?", cell)
    return TRUTH_VALUES.get(number[1] if number else cell)


def safe_cell(text: str) -> str:
    """A name or id as a CSV cell that no spreadsheet runs as a formula and no terminal obeys."""
    text = printable(text)
    return f"'{text}" if _FORMULA_START.match(text) else text


def plain_cell(cell: str) -> str:
    """Trim a cell, and take off the apostrophe that `safe_cell` put on."""
    cell = cell.strip()
    return cell[1:] if cell.startswith("'") and _FORMULA_START.match(cell) else cell


_SPACED_THOUSANDS = re.compile(r"[-+]?[0-9]{1,3}([\s'’][0-9]{3})+([.,][0-9]+)?")
_FORMATTED = re.compile(r"[$(€£¥₹₽₩₺₪０-９]|-$")
_AMOUNT = re.compile(r"([-+]?) ?¤? ?([-+(]?) ?¤? ?([0-9.,][0-9., '’]*?) ?¤? ?([-)]?) ?¤?")
_SIGNS = {"": "", "+": "", "-": "-", "()": "-"}
_NUMBERS = {
    ".": re.compile(r"[-+]?([0-9]*|[1-9][0-9]{0,2}(,[0-9]{3})+)(\.[0-9]*)?([eE][-+]?[0-9]+)?"),
    ",": re.compile(r"[-+]?([0-9]*|[1-9][0-9]{0,2}(\.[0-9]{3})+)(,[0-9]*)?([eE][-+]?[0-9]+)?"),
}


def looks_numeric(cell: str) -> bool:
    number = r"[-+−]?[.,]?[0-9][0-9.,/\s'’]*([eE][-+]?[0-9]+)?"
    return re.fullmatch(number, _unformatted(cell)) is not None


def decimal_marks(cell: str) -> str:
    """The decimal marks with which the cell is a number: both for `12` and for `1,234`."""
    cell = _ungrouped(cell)
    return "".join(mark for mark, number in _NUMBERS.items() if number.fullmatch(cell))


def cell_cost(cell: str, table_mark: str | None) -> Cost:
    """Read a cost. `table_mark` settles `1,234`; where it is None, such a cell is refused."""
    marks = decimal_marks(cell)
    number = _ungrouped(cell)
    if not marks or not looks_numeric(cell):
        return exact(number)
    values = {
        mark: exact(number.replace("," if mark == "." else ".", "").replace(",", "."))
        for mark in marks
    }
    if table_mark in values:
        return values[table_mark]
    if len(set(values.values())) > 1:
        whole = re.sub("[.,]", "", number)
        raise ModelError(
            f"'{cell}' may have a decimal mark or a thousands mark; write {number}0 or {whole}"
        )
    return values[marks[0]]


def _unformatted(cell: str) -> str:
    """An amount as a sheet shows it, such as `$5`, `5 €`, `($5)` or `5-`, as a signed number."""
    if len(cell) > MAX_COST_DIGITS or not _FORMATTED.search(cell):
        return cell
    text = " ".join(cell.replace("−", "-").split())
    amount = _AMOUNT.fullmatch(CURRENCY.sub("¤", normalize("NFKC", text)))
    sign = _SIGNS.get(amount[1] + amount[2] + amount[4]) if amount else None
    return cell if amount is None or sign is None else sign + amount[3]


def _ungrouped(cell: str) -> str:
    cell = _unformatted(cell).replace("−", "-")
    return re.sub(r"[\s'’]", "", cell) if _SPACED_THOUSANDS.fullmatch(cell) else cell
