"""Numbers, elements and tuples, each turned once into a function of the bound indices."""

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from mincc.lang.builder.elements import Element, element_named, element_text, joined, parts
from mincc.lang.lgc.namespace import (
    Bindings,
    Constant,
    Lookup,
    Namespace,
    Scope,
    bindings_text,
    missing_index,
)
from mincc.lang.lgc.syntax import Node
from mincc.lang.limits import MAX_TUPLE_LENGTH
from mincc.runtime.costs import MAX_COST_DIGITS, Cost, exact, simplest
from mincc.runtime.errors import ModelError
from mincc.runtime.names import near_name

Term = Callable[[Bindings], Element]

_ARITHMETIC: dict[str, Callable[[Any, Any], Cost]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": Fraction,
    "%": operator.mod,
}
_TRUTHS = ("true", "false")
_LARGEST = 10**MAX_COST_DIGITS


class Terms:
    def __init__(self, namespace: Namespace, introduces: bool = False) -> None:
        self.namespace = namespace
        self.introduces = introduces
        """Whether an unknown word is a new element, as in a `set` statement."""

    def term(self, node: Node, scope: Scope) -> Term:
        if node.kind == "name" and node.text in scope:
            return operator.itemgetter(node.text)
        if node.kind in ("name", "quoted", "number"):
            value = self._number(node) if node.kind == "number" else self._word(node, scope)
            return lambda _: value
        if node.kind == "tuple":
            return self._tuple(node, scope)
        if node.kind in ("true", "false"):
            return lambda _: node.kind
        if function := self.namespace.function(node, scope):
            return function
        if node.kind == "call":
            return self._entry(node, scope)
        if node.kind == "series" or node.kind in _ARITHMETIC:
            return self._arithmetic(node, scope)
        raise node.error("expected a number or an element here")

    def number(self, node: Node, scope: Scope) -> Callable[[Bindings], Cost]:
        term = self.term(node, scope)

        def checked(bindings: Bindings) -> Cost:
            value = term(bindings)
            if isinstance(value, str | tuple):
                raise _no_number(node, value)
            return value

        return checked

    def integer(self, node: Node, scope: Scope) -> Callable[[Bindings], int]:
        number = self.number(node, scope)

        def checked(bindings: Bindings) -> int:
            value = number(bindings)
            if not isinstance(value, int):
                raise node.error(f"expected a whole number, not {element_text(value)}")
            return value

        return checked

    def index(self, nodes: Sequence[Node], scope: Scope) -> Term:
        """Several terms as one key. It holds nested tuples where an index is bound to one."""
        if len(nodes) == 1:
            return self.term(nodes[0], scope)
        if nodes and all(node.kind == "name" and node.text in scope for node in nodes):
            return operator.itemgetter(*(node.text for node in nodes))
        terms: list[Callable[[Bindings], Any]] = [self.term(node, scope) for node in nodes]
        return lambda bindings: tuple([term(bindings) for term in terms])

    def _number(self, node: Node) -> Cost:
        try:
            return exact(node.text)
        except ModelError as error:
            raise node.error(error.cause) from None

    def _word(self, node: Node, scope: Scope) -> Element:
        namespace = self.namespace
        symbol = namespace.symbols.get(node.text)
        if isinstance(symbol, Constant) and (node.kind == "name" or not self._is_element(node)):
            return symbol.value
        element = element_named(node.text)
        if isinstance(element, str) and self.introduces:
            namespace.elements.add(element)
        if not isinstance(element, str) or element in namespace.elements or element in _TRUTHS:
            return element
        if node.text in namespace.declared_at:
            raise namespace.misuse(node, "a number or an element")
        constants = [name for name, it in namespace.symbols.items() if isinstance(it, Constant)]
        near = near_name(
            node.text, [*scope, *constants, *namespace.variables, *sorted(namespace.elements)]
        )
        raise node.error(f"'{node.text}' is no element of a set, and no quantifier binds it{near}")

    def _is_element(self, node: Node) -> bool:
        return self.introduces or node.text in self.namespace.elements

    def _tuple(self, node: Node, scope: Scope) -> Term:
        index = self.index(node.children, scope)

        def flat(bindings: Bindings) -> Element:
            element = joined(parts(index(bindings)))
            check_length(len(parts(element)), node)
            return element

        return flat

    def _entry(self, node: Node, scope: Scope) -> Term:
        values = self.namespace.find(node, Lookup).values
        index = Terms(self.namespace).index(node.children, scope)

        def entry(bindings: Bindings) -> Element:
            key = joined(parts(index(bindings)))
            value = values.get(key)
            if value is None:
                cause = missing_index(node.text, key, list(values))
                raise node.error(cause + bindings_text(scope, bindings))
            return value

        return entry

    def _arithmetic(self, node: Node, scope: Scope) -> Term:
        first, *rest = (Terms(self.namespace).number(child, scope) for child in node.children)
        signs = node.text[1:] or node.kind
        steps = [(_ARITHMETIC[sign], term) for sign, term in zip(signs, rest, strict=True)]

        def result(bindings: Bindings) -> Element:
            value = first(bindings)
            try:
                for operate, term in steps:
                    value = checked_size(operate(value, term(bindings)), node)
            except ZeroDivisionError:
                raise node.error(f"division by zero{bindings_text(scope, bindings)}") from None
            return value

        return result


def checked_size(value: Cost, node: Node) -> Cost:
    if not -_LARGEST <= value.numerator <= _LARGEST or value.denominator > _LARGEST:
        raise node.error(f"the result has more than {MAX_COST_DIGITS} digits")
    return value if isinstance(value, int) else simplest(value)


def check_length(length: int, node: Node) -> None:
    if length > MAX_TUPLE_LENGTH:
        raise node.error(f"a tuple of {length} parts; the limit is {MAX_TUPLE_LENGTH}")


def _no_number(node: Node, value: Element) -> ModelError:
    return node.error(f"expected a number, not '{element_text(value)}'")
