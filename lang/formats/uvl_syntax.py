"""One file of the Universal Variability Language, parsed. Names are not yet looked up.

What has no meaning over Boolean features is refused here, by its name.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from mincc.lang.formats.scanner import C_COMMENT, Scanner
from mincc.lang.limits import MAX_NESTING
from mincc.lang.text import Text
from mincc.runtime.errors import ModelError, Place

_NUMBER = r"-?(?:[0-9]*\.)?[0-9]+"
_WORD = r"[^\W\d][\w#§%?\\';]*"
_TOKENS = rf"""{_NUMBER}|{_WORD}|"[^"\n]+"|'[^'\n]*'|<=>|=>|[<>=!]=|\.\.|/\*"""
_IGNORED = rf"[^\S\n]+|{C_COMMENT}"
_is_name = re.compile(rf'{_WORD}|".+"').fullmatch
_is_number = re.compile(_NUMBER).fullmatch
_indentation = re.compile(r"[^\S\n]*").match

_GROUPS = ("mandatory", "optional", "or", "alternative")
_TYPES = ("Integer", "Real", "String")
_BINDING = {"<=>": 1, "=>": 2, "|": 3, "&": 4}
_RELATIONS = ("==", "!=", "<", "<=", ">", ">=")
_ARITHMETIC = (*_RELATIONS, "+", "-", "*", "/")


class Expression(NamedTuple):
    """A name if it has no operands. With a relation, `sum(text) relation bound`."""

    text: str
    start: int
    operands: "tuple[Expression, ...]" = ()
    depth: int = 0
    relation: str = ""
    bound: str = ""


@dataclass
class Node:
    """A feature, whose children are groups, or a group, whose children are features."""

    name: str
    start: int
    children: "list[Node]" = field(default_factory=list)
    attributes: dict[str, tuple[str, Place]] = field(default_factory=dict)
    bounds: tuple[int, int | None] = (0, None)
    """Of a group with a cardinality."""


class UvlFile(Scanner):
    def __init__(self, text: Text) -> None:
        self._open_brackets = 0
        super().__init__(text, _IGNORED, _TOKENS)
        self.namespace = ""
        self.imports: dict[str, tuple[list[str], int]] = {}
        """By alias: the parts of the path, and the offset."""
        self.roots: list[Node] = []
        self.constraints: list[Expression] = []
        sections: dict[str, Callable[[], object]] = {
            "include": self._language_level,
            "imports": self._import,
            "constraints": lambda: self.constraints.append(self._constraint()),
        }
        self._skip_blank_lines()
        while self.token:
            if self.accept("namespace"):
                self.namespace = ".".join(self._reference())
                self._end_line()
            elif self.token == "features" or self.token in sections:
                margin, read_line = self._indent(), sections.get(self.take())
                self._end_line()
                if read_line is None:
                    self._tree(margin)
                while read_line and self._indent() > margin:
                    read_line()
                    self._end_line()
            else:
                raise self.unexpected("a section such as 'features', or an indented line")
        if len(self.roots) != 1:
            start = self.roots[1].start if self.roots else 0
            raise self.error(f"a model has one root feature, not {len(self.roots)}", start)

    def take(self) -> str:
        """Inside brackets, a line may run on."""
        token = super().take()
        self._open_brackets += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
        if self._open_brackets > MAX_NESTING:
            raise self._too_deep()
        while self._open_brackets and self.token == "\n":
            super().take()
        return token

    def _indent(self) -> int:
        """Of the line that the token is on."""
        found = _indentation(self.content, self.content.rfind("\n", 0, self.start) + 1)
        return len(found[0].expandtabs()) if found and self.token else -1

    def _end_line(self) -> None:
        if self.token not in ("\n", ""):
            raise self.unexpected("the end of the line")
        self._skip_blank_lines()

    def _skip_blank_lines(self) -> None:
        while self.accept("\n"):
            pass

    def _language_level(self) -> None:
        """What the model uses is checked where it stands, whatever it announces."""
        if self.token not in ("Boolean", "Arithmetic", "Type"):
            raise self.unexpected("'Boolean', 'Arithmetic' or 'Type'")
        while self.token not in ("\n", ""):
            self.take()

    def _import(self) -> None:
        start, path = self.start, self._reference()
        alias = ".".join(self._reference() if self.accept("as") else path)
        if alias in self.imports:
            raise self.error(f"two imports are named '{alias}'", start)
        self.imports[alias] = path, start

    def _name(self) -> str:
        if not _is_name(self.token):
            raise self.unexpected("a name")
        if "." in self.token:
            raise self.error("UVL allows no dot in a name, since dots lead into imports")
        return self.take().strip('"')

    def _reference(self) -> list[str]:
        parts = [self._name()]
        while self.accept("."):
            parts.append(self._name())
        return parts

    def _tree(self, margin: int) -> None:
        """Levels of features and of groups take turns."""
        levels = [(self._indent(), self.roots)]
        while (indent := self._indent()) > margin:
            if indent > levels[-1][0]:
                levels.append((indent, levels[-1][1][-1].children))
            while len(levels) > 1 and indent < levels[-1][0]:
                levels.pop()
            if indent != levels[-1][0]:
                raise self.error(
                    "the indentation matches no line above; are tabs and spaces mixed?"
                )
            is_feature = len(levels) % 2 == 1
            node = self._feature() if is_feature else self._group()
            levels[-1][1].append(node)
            self._end_line()
            if not is_feature and self._indent() <= indent:
                raise self.error("the group has no features below it", node.start)

    def _group(self) -> Node:
        start = self.start
        if self.token in _GROUPS:
            return Node(self.take(), start)
        if not self.accept("["):
            raise self.unexpected("'mandatory', 'optional', 'or', 'alternative' or a cardinality")
        least = self._count()
        most = least if not self.accept("..") else None if self.accept("*") else self._count()
        self.expect("]")
        if most is not None and most < least:
            raise self.error("the cardinality ends below its start", start)
        return Node(f"[{least}..{'*' if most is None else most}]", start, bounds=(least, most))

    def _count(self) -> int:
        if not re.fullmatch(r"[0-9]{1,18}", self.token):
            raise self.unexpected("a number of features")
        return int(self.take())

    def _feature(self) -> Node:
        if self.token in _GROUPS:
            raise self.unexpected("a feature")
        start, first, parts = self.start, self.token, self._reference()
        if first in (*_TYPES, "Boolean") and _is_name(self.token):
            parts = self._reference()
            if first in _TYPES:
                raise self._unsupported(f"typed features, such as {first} '{parts[-1]}',", start)
        feature = Node(".".join(parts), start)
        if self.token == "cardinality":
            raise self._unsupported(f"feature cardinalities, such as that of '{feature.name}',")
        if self.token == "{":
            self._attributes(feature, "")
        return feature

    def _listed(self, opening: str, closing: str, read: Callable[[], object]) -> None:
        self.expect(opening)
        while not self.accept(closing):
            read()
            if self.token != closing and not self.accept(","):
                raise self.unexpected(f"',' or '{closing}'")

    def _attributes(self, feature: Node, prefix: str) -> None:
        def constraint() -> None:
            self.constraints.append(self._constraint())

        def attribute() -> None:
            if self.accept("constraint"):
                return constraint()
            if self.accept("constraints"):
                return self._listed("[", "]", constraint)
            place, name = Place(self.file, self.line_of(self.start)), prefix + self._name()
            if name in feature.attributes:
                raise ModelError(f"'{feature.name}' has the attribute '{name}' twice", place)
            value = "true" if self.token in (",", "}") else self._value(feature, name)
            feature.attributes[name] = value, place

        self._listed("{", "}", attribute)

    def _value(self, feature: Node, name: str) -> str:
        if self.token == "{":
            self._attributes(feature, f"{name}.")
            return "{...}"
        if self.token == "[":
            self._listed("[", "]", lambda: self._value(Node(feature.name, feature.start), name))
            return "[...]"
        is_text = len(self.token) > 1 and self.token[0] in "'\""
        if not (is_text or self.token in ("true", "false") or _is_number(self.token)):
            raise self.unexpected("a value")
        return self.take()[1:-1] if is_text else self.take()

    def _constraint(self, binding: int = 1) -> Expression:
        """Every operator groups to the left, `=>` too."""
        start, left = self.start, self._operand()
        while _BINDING.get(operator := self.token, 0) >= binding:
            operands = [left]
            while (len(operands) < 2 or operator in "&|") and self.accept(operator):
                operands.append(self._constraint(_BINDING[operator] + 1))
            depth = 1 + max(operand.depth for operand in operands)
            if depth > MAX_NESTING:
                raise self._too_deep()
            left = Expression(operator, start, tuple(operands), depth)
        return left._replace(start=start) if left.operands else left

    def _operand(self) -> Expression:
        start, negated = self.start, False
        while self.accept("!"):
            negated = not negated
        if self.accept("("):
            inner = self._constraint()
            self.expect(")")
        elif _is_number(self.token) or self.token.startswith("'"):
            raise self._arithmetic()
        else:
            at, name = self.start, ".".join(self._reference())
            inner = self._sum(name, at) if self.token == "(" else Expression(name, at)
        if self.token in _ARITHMETIC or _is_number(self.token):
            raise self._arithmetic()
        return Expression("!", start, (inner,), inner.depth + 1) if negated else inner

    def _sum(self, function: str, start: int) -> Expression:
        if function not in ("sum", "avg", "len", "floor", "ceil"):
            raise self.unexpected("an operator")
        self.expect("(")
        attribute = ".".join(self._reference())
        if function == "sum" and self.accept(")") and self.token in _RELATIONS:
            relation = self.take()
            if _is_number(self.token):
                return Expression(attribute, start, relation=relation, bound=self.take())
        what = f"aggregates such as this '{function}', other than 'sum(attribute) <= number',"
        raise self._unsupported(what, start)

    def _arithmetic(self) -> ModelError:
        return self._unsupported("arithmetic and string constraints")

    def _unsupported(self, what: str, start: int | None = None) -> ModelError:
        return self.error(f"{what} are not supported: mincc reads Boolean UVL models", start)

    def _too_deep(self) -> ModelError:
        return self.error(f"the nesting is deeper than the limit of {MAX_NESTING}")
