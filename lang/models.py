"""Any model file to a formula. A new format is one reader and one line in `FORMATS`."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

from mincc.lang.byte_streams import Source, plain_suffix
from mincc.lang.collector import paused_collector
from mincc.lang.formats.bif import read_bif
from mincc.lang.formats.dimacs import read_cnf, read_wcnf
from mincc.lang.formats.opb import has_objective, read_opb
from mincc.lang.formats.uvl import read_uvl
from mincc.lang.tables.cost_tables import CostSource, apply_costs
from mincc.lang.text import Text, given_text, read_text
from mincc.runtime.costs import CostLike
from mincc.runtime.errors import ModelError, OutOfMemoryError, Place, warn
from mincc.runtime.formula import Formula


class Format(NamedTuple):
    read: Callable[[Text, bool], Formula]
    suffixes: tuple[str, ...]
    opening: str
    """A pattern for the first line that is no comment, which outranks the suffix."""


def _read_lgc(text: Text, all_soft: bool) -> Formula:
    from mincc.lang.lgc.modules import read_lgc  # only this format needs the parser library

    return read_lgc(text)


FORMATS = {
    "lgc": Format(
        _read_lgc,
        (".lgc",),
        r"(module|import|const|set|table|var|choice|input|optional|rule|prefer|m(in|ax)imi[sz]e)\b",
    ),
    "cnf": Format(read_cnf, (".cnf", ".dimacs"), r"p\s+(cnf|CNF)\b"),
    "wcnf": Format(read_wcnf, (".wcnf",), r"p\s+(wcnf|WCNF)\b|h\s"),
    "opb": Format(
        read_opb, (".opb", ".wbo"), r"\*|(min|max|soft)\s*:|[-+]?(\s*[0-9]+)?[\s*]*~?x[0-9]"
    ),
    "bif": Format(read_bif, (".bif",), r"(network|variable|probability)([\s({]|$)"),
    "uvl": Format(read_uvl, (".uvl",), r"(namespace|include|imports|features)\b"),
}


class ModelFile(NamedTuple):
    """A file that has been read but not yet parsed, so that a pipe too can be asked its format."""

    format: str
    """A key of `FORMATS`."""
    text: Text

    @property
    def has_objective(self) -> bool:
        """False for a file that asks only whether there is a solution."""
        return has_objective(self.text) if self.format == "opb" else self.format != "cnf"

    def read(
        self,
        *,
        costs: CostSource | None = None,
        true_cost: CostLike | None = None,
        all_soft: bool = False,
    ) -> Formula:
        """`all_soft` reads a CNF file as unweighted MaxSAT."""
        file = self.text.file
        if all(block.isspace() for block in self.text.blocks):
            warn("the file is empty, so the model has no variables", Place(file))
        if self.format == "cnf" and plain_suffix(file) == ".wcnf" and not all_soft:
            warn("the header says 'p cnf', so every clause is read as hard", Place(file))
        with suppress(MemoryError), paused_collector():
            return self._parsed(costs, true_cost, all_soft)
        # Raised out here, where the half-built formula has been freed.
        raise OutOfMemoryError("the model does not fit in memory", Place(file))

    def _parsed(
        self, costs: CostSource | None, true_cost: CostLike | None, all_soft: bool
    ) -> Formula:
        formula = FORMATS[self.format].read(self.text, all_soft)
        formula.name = formula.name or _stem(self.text.file)
        apply_costs(formula, costs, true_cost)
        return formula


def open_model(source: Source) -> ModelFile:
    text = read_text(source)
    return ModelFile(_format_of(text), text)


def read_model(
    source: Source,
    *,
    costs: CostSource | None = None,
    true_cost: CostLike | None = None,
    all_soft: bool = False,
) -> Formula:
    """Read a model of any format from a path, a binary stream, or `-` for standard input."""
    return open_model(source).read(costs=costs, true_cost=true_cost, all_soft=all_soft)


def read_lgc_text(text: str, file: str = "<model>") -> Formula:
    """Read a model from a string. Its imports and tables are sought beside `file`."""
    return ModelFile("lgc", given_text(text, file)).read()


def _format_of(text: Text) -> str:
    suffix = plain_suffix(text.file)
    if suffix == ".lgc":
        return "lgc"
    number, first = next(_content_lines(text), (0, ""))
    for name, candidate in FORMATS.items():
        if re.match(candidate.opening, first):
            return name
    if any(re.search(r"(?m)^[ \t]*h\s", block) for block in text.blocks if "h" in block):
        return "wcnf"
    for name, candidate in FORMATS.items():
        if suffix in candidate.suffixes:
            return name
    if re.match(r"[-+0-9]|$", first):
        return "wcnf"  # the one format that has no header
    cause = "cannot tell the format: expected a .lgc model, DIMACS CNF, WCNF, OPB, BIF or UVL"
    raise ModelError(cause, Place(text.file, number, 0, first))


def _content_lines(text: Text) -> Iterator[tuple[int, str]]:
    """Without the lines that any format takes for comments."""
    in_comment = False
    for number, line in enumerate(map(str.strip, text.lines()), 1):
        while line.startswith("/*") or (in_comment and line):
            _, closed, line = line[0 if in_comment else 2 :].partition("*/")
            in_comment, line = not closed, line.lstrip()
        if not re.match(r"$|#|//|c(?!onst |hoice .*\bin\b)", line):
            yield number, line


def _stem(file: str) -> str:
    name = re.sub(r"(?i)\.(gz|bz2|xz)$", "", os.path.basename(file))
    return "model" if name.startswith("<") else os.path.splitext(name)[0]
