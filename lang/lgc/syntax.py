"""The syntax tree of a module. Every node knows its place, so any later stage can blame it."""

from collections.abc import Iterator
from typing import NamedTuple

from mincc.runtime.errors import ModelError, Place

_FORMULAS = {
    *("true", "false", "not", "and", "or", "xor", "->", "<->", "forall", "exists"),
    *("atmost", "atleast", "exactly", "==", "!=", "<", "<=", ">", ">=", "in"),
}


class SourceFile(NamedTuple):
    file: str
    content: str

    def place(self, offset: int) -> Place:
        start = self.content.rfind("\n", 0, offset) + 1
        end = self.content.find("\n", offset)
        line = self.content.count("\n", 0, start) + 1
        text = self.content[start : end if end >= 0 else None]
        return Place(self.file, line, offset - start + 1, text)


class Node(NamedTuple):
    """An expression. `kind` is its operator or keyword, or a word such as `name` or `call`."""

    kind: str
    text: str
    children: tuple["Node", ...]
    source: SourceFile
    offset: int
    depth: int

    @property
    def is_formula(self) -> bool:
        """By its operator alone."""
        return self.kind in _FORMULAS

    def error(self, cause: str) -> ModelError:
        return ModelError(cause, self.source.place(self.offset))

    def walk(self) -> Iterator["Node"]:
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += node.children

    def names(self) -> set[str]:
        """The unquoted names within: those that a quantifier could bind."""
        return {node.text for node in self.walk() if node.kind == "name"}


class Head(NamedTuple):
    """What a statement declares: a name, and the indices of a whole family."""

    name: Node
    binders: Node | None = None


class ModuleName(NamedTuple):
    name: Node


class Import(NamedTuple):
    name: Node


class ConstantStatement(NamedTuple):
    name: Node
    value: Node


class SetStatement(NamedTuple):
    name: Node
    value: Node


class TableStatement(NamedTuple):
    head: Head
    value: Node


class Costs(NamedTuple):
    if_true: Node | None
    if_false: Node | None
    priority: Node | None


class VariableStatement(NamedTuple):
    """Variables or, with `values`, choices."""

    heads: list[Head]
    costs: Costs
    values: Node | None = None
    line: int = 0
    optional: bool = False
    is_input: bool = False


class RuleStatement(NamedTuple):
    """A rule or, with a cost, a preference. An objective is one that is always broken."""

    optional: bool
    head: Head
    cost: Node | None
    priority: Node | None
    formula: Node
    line: int


class Caption(NamedTuple):
    word: str
    """`title`, `unit` or `label`."""
    value: Node


Declaration = ConstantStatement | SetStatement | TableStatement | VariableStatement
Statement = ModuleName | Import | Declaration | RuleStatement | Caption
