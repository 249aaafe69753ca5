"""A model and all that it imports, as one formula. A module counts once, however often imported."""

import os

from mincc.lang.lgc import syntax
from mincc.lang.lgc.captions import captioned
from mincc.lang.lgc.csv_sources import path_beside, read_mentioned
from mincc.lang.lgc.declarations import Declarations
from mincc.lang.lgc.parser import TOO_DEEP, parse
from mincc.lang.lgc.rules import build_formula
from mincc.lang.lgc.syntax import Declaration, Node, RuleStatement, SourceFile
from mincc.lang.limits import MAX_IMPORT_DEPTH
from mincc.lang.text import Text
from mincc.runtime.errors import ModelError, Place
from mincc.runtime.formula import Formula


def read_lgc(text: Text) -> Formula:
    modules = _Modules()
    try:
        name = modules.load(text)
        declarations = Declarations(modules.declarations)
        formula = build_formula(declarations, modules.rules)
        formula.vocabulary = captioned(formula.vocabulary, modules.captions, declarations.namespace)
    except RecursionError:
        raise ModelError(TOO_DEEP, Place(text.file)) from None
    formula.name, formula.file = name, text.file
    return formula


class _Modules:
    def __init__(self) -> None:
        self.declarations: list[Declaration] = []
        self.rules: list[RuleStatement] = []
        self.captions: list[syntax.Caption] = []
        self._seen: set[str] = set()
        self._open: list[str] = []

    def load(self, text: Text) -> str:
        """Take in a module's statements, and return the name that it gives itself."""
        name = ""
        self._open.append(os.path.realpath(text.file))
        self._seen.add(self._open[-1])
        for position, statement in enumerate(parse(SourceFile(text.file, "".join(text.blocks)))):
            if isinstance(statement, syntax.ModuleName):
                if position:
                    raise statement.name.error("'module' must be the file's first statement")
                name = statement.name.text
            elif isinstance(statement, syntax.Import):
                self._import(statement.name)
            elif isinstance(statement, syntax.Caption):
                self.captions.append(statement)
            elif isinstance(statement, RuleStatement):
                self.rules.append(statement)
            else:
                self.declarations.append(statement)
        self._open.pop()
        return name

    def _import(self, name: Node) -> None:
        path = path_beside(
            name, name.text if os.path.splitext(name.text)[1] else f"{name.text}.lgc"
        )
        real = os.path.realpath(path)
        if real in self._open:
            cycle = [*self._open[self._open.index(real) :], real]
            raise name.error(f"import cycle: {' -> '.join(map(os.path.basename, cycle))}")
        if len(self._open) > MAX_IMPORT_DEPTH:
            raise name.error(f"imports nest past the limit of {MAX_IMPORT_DEPTH} levels")
        if real not in self._seen:
            self.load(read_mentioned(name, path))
