"""What a model has declared so far, shared by all its modules, and what it may still spend."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from mincc.lang.builder.elements import (
    Element,
    ElementSet,
    Scalar,
    element_text,
    indexed_name,
    parts,
)
from mincc.lang.builder.lookalikes import Lookalikes
from mincc.lang.builder.quantities import Cases
from mincc.lang.lgc.syntax import Node
from mincc.lang.limits import MAX_MODEL_SIZE
from mincc.runtime.errors import ModelError
from mincc.runtime.names import near_name

Bindings = dict[str, Element]
"""The present values of the quantifiers' indices."""
Scope = tuple[str, ...]
"""The indices that are bound at some place in a statement."""


class Constant(NamedTuple):
    value: Element


class Lookup(NamedTuple):
    """A table of the model."""

    values: dict[Element, Element]
    default: Element | None = None


class Family(NamedTuple):
    """Variables by their index. A plain variable has the index `()`."""

    numbers: dict[Element, int]


class Choices(NamedTuple):
    members: dict[Element, Cases]


Symbol = Constant | ElementSet | Lookup | Family | Choices
_Kind = TypeVar("_Kind", Constant, ElementSet, Lookup, Family, Choices)
_Value = TypeVar("_Value")
_NOUNS = {
    Constant: "constant",
    ElementSet: "set",
    Lookup: "table",
    Family: "variable",
    Choices: "choice",
}


@dataclass
class Namespace:
    symbols: dict[str, Symbol] = field(default_factory=dict)
    elements: set[str] = field(default_factory=set)
    """Every word that some set holds. Any other, in a rule, is a slip."""
    declared_at: dict[str, Node] = field(default_factory=dict)
    """Also holds the names that are declared further down."""
    variables: dict[str, bool] = field(default_factory=dict)
    """Whether each is a choice, for those further down too."""
    function: Callable[[Node, Scope], Callable[[Bindings], Element] | None] = lambda *_: None
    """The term for a condition or a built-in function. These hold sets, which hold terms."""
    spent: int = 0
    lookalikes: Lookalikes = field(default_factory=Lookalikes)
    """What tables have said, and the sets before them."""
    listed_sets: list[ElementSet] = field(default_factory=list)

    def announce(self, name: Node) -> None:
        earlier = self.declared_at.setdefault(name.text, name)
        if earlier is not name:
            place = earlier.source.place(earlier.offset)
            raise name.error(f"'{name.text}' is already declared, at {place}")

    def find(self, name: Node, kind: type[_Kind]) -> _Kind:
        symbol = self.symbols.get(name.text)
        if isinstance(symbol, kind):
            return symbol
        if symbol is not None or name.text in self.declared_at:
            raise self.misuse(name, f"a {_NOUNS[kind]}")
        known = [word for word, other in self.symbols.items() if isinstance(other, kind)]
        known += self.variables if kind is Family else ()
        raise name.error(f"unknown {_NOUNS[kind]} '{name.text}'{near_name(name.text, known)}")

    def misuse(self, name: Node, wanted: str) -> ModelError:
        if name.text not in self.symbols:
            return name.error(f"'{name.text}' is used before it is declared")
        noun = _NOUNS[type(self.symbols[name.text])]
        if noun == "choice" and wanted == "a variable":
            return name.error(
                f"'{name.text}' is a choice; compare it with a value, by '==' or 'in'"
            )
        return name.error(f"'{name.text}' is a {noun}, but {wanted} must stand here")

    def spend(self, size: int, node: Node) -> None:
        """Call before the work is done."""
        self.spent += size
        if self.spent > MAX_MODEL_SIZE:
            raise node.error(f"spelled out, the model passes the size limit of {MAX_MODEL_SIZE:,}")


def bindings_text(scope: Scope, bindings: Bindings) -> str:
    """The end of a message: for which values of the indices the fault arose."""
    shown = [f"{name} = {element_text(bindings[name])}" for name in scope if name in bindings]
    return f" (where {', '.join(shown)})" if shown else ""


def blamed(
    node: Node, scope: Scope, function: Callable[[Bindings], _Value]
) -> Callable[[Bindings], _Value]:
    """Gives the node's place to the function's errors that have none."""

    def placed(bindings: Bindings) -> _Value:
        try:
            return function(bindings)
        except ModelError as error:
            if error.place:
                raise
            raise node.error(error.cause + bindings_text(scope, bindings)) from None

    return placed


def missing_index(name: str, index: Element, known: list[Element]) -> str:
    """Why a family of variables or a table has nothing at this index."""
    given = parts(index)
    arity = len(parts(known[0])) if known else len(given)
    if arity != len(given):
        wanted = {0: "no index", 1: "1 index"}.get(arity, f"{arity} indices")
        return f"'{name}' takes {wanted}, not {len(given)}"
    cause = f"there is no '{indexed_name(name, index)}'"
    for position, part in enumerate(given):
        column: set[Scalar] = {parts(other)[position] for other in known}
        if isinstance(part, str) and part not in column:
            return cause + near_name(part, sorted(map(str, column)))
    return cause
