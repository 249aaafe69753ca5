"""Values that depend on variables, each turned once into a function of the bound indices."""

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from mincc.lang.builder import quantities
from mincc.lang.builder.elements import joined, parts
from mincc.lang.builder.gates import FALSE, TRUE, Gate, all_of
from mincc.lang.builder.quantities import Cases, Quantity, Total, added, applied, multiplied
from mincc.lang.builder.relations import RowError, looked_up, looked_up_or, within
from mincc.lang.lgc.binders import Size, is_flat
from mincc.lang.lgc.csv_sources import csv_rows
from mincc.lang.lgc.domains import Domains
from mincc.lang.lgc.functions import is_function, on_numbers, takes_numbers
from mincc.lang.lgc.namespace import (
    Bindings,
    Choices,
    Lookup,
    Namespace,
    Scope,
    bindings_text,
    blamed,
    missing_index,
)
from mincc.lang.lgc.syntax import Node
from mincc.runtime.errors import ModelError

_NAMES = ("name", "quoted")
_ARITHMETIC = ("series", "*", "/", "%")


class Grounder(NamedTuple):
    gate: Callable[[Bindings], Gate]
    size: Size


class Valued(NamedTuple):
    value: Callable[[Bindings], Any]
    size: Size


def varies(node: Node, scope: Scope, namespace: Namespace, as_number: bool = False) -> bool:
    """Whether a variable or choice lies within. A word that is also an element means the element,
    unless it names a choice or only a number can stand there."""
    if node.kind in _NAMES:
        if node.text not in namespace.variables or (node.kind == "name" and node.text in scope):
            return False
        is_choice = node.kind == "name" and namespace.variables[node.text]
        return as_number or is_choice or node.text not in namespace.elements
    if node.kind in ("binders", "braces", "rows", "keyed rows", "entries", "csv"):
        return False
    is_call = node.kind == "call"
    if is_call and is_function(node, namespace):
        as_number = takes_numbers(node)
    elif is_call and node.text in namespace.variables:
        return True
    elif node.kind != "for":
        as_number = not is_call and node.kind not in (*quantities.RELATIONS, "in", "tuple")
    for binders in (child for child in node.children if child.kind == "binders"):
        scope += tuple(name for it in binders.children for name in _bound_names(it))
    return any(varies(child, scope, namespace, as_number) for child in node.children)


def _bound_names(node: Node) -> set[str]:
    return node.children[0].names() if node.kind == "binder" else set()


def summed(sizes: Sequence[Size]) -> Size:
    return sizes[0] if len(sizes) == 1 else lambda bindings: sum([size(bindings) for size in sizes])


def one(bindings: Bindings) -> int:
    return 1


class Expressions:
    def __init__(self, domains: Domains, formula: Callable[[Node, Scope], Grounder]) -> None:
        self.domains = domains
        self.namespace = domains.namespace
        self.formula = formula

    def comparison(self, node: Node, scope: Scope) -> Grounder:
        if node.kind == "in":
            return self._membership(node, scope)
        left, right = node.children
        sides = [
            self.quantity(side, scope, as_number=not self._may_be_word(other))
            for side, other in ((left, right), (right, left))
        ]
        # An index may well run over more values than a choice has.
        strict = any(
            not self._varies(it, scope) and it.names().isdisjoint(scope) for it in (left, right)
        )

        def compare(first: Quantity, second: Quantity) -> Gate:
            return quantities.compare(first, node.kind, second, strict)

        return Grounder(*self._combined(node, scope, compare, sides))

    def quantity(self, node: Node, scope: Scope, as_number: bool = True) -> Valued:
        kind = node.kind
        if kind in ("true", "false") and not as_number:
            return Valued(lambda _: kind, one)
        is_call = kind in (*_NAMES, "call")
        if not node.is_formula and not varies(node, scope, self.namespace, as_number):
            return Valued(self.domains.terms.term(node, scope), one)
        if is_function(node, self.namespace):
            return self._function(node, scope)
        if is_call and isinstance(self.namespace.symbols.get(node.text), Choices):
            return self._choice(node, scope)
        if kind == "default" or (is_call and node.text not in self.namespace.variables):
            return self._lookup(node, scope)
        if kind in _ARITHMETIC:
            operate: Any = {"*": multiplied, "/": quantities.divided, "%": _remainder}.get(kind)
            operands = [self.quantity(child, scope) for child in node.children]
            return self._combined(node, scope, operate or partial(_series, node.text), operands)
        gate, size = self.formula(node, scope)
        return Valued(lambda bindings: _counted(gate(bindings)), size)

    def _varies(self, node: Node, scope: Scope) -> bool:
        return varies(node, scope, self.namespace)

    def _may_be_word(self, node: Node) -> bool:
        symbol = self.namespace.symbols.get(node.text)
        return node.kind in (*_NAMES, "call") and isinstance(symbol, Choices | Lookup)

    def _combined(
        self, node: Node, scope: Scope, combine: Callable[..., Any], operands: Sequence[Valued]
    ) -> Valued:
        values = [operand.value for operand in operands]
        value = blamed(node, scope, lambda bindings: combine(*[it(bindings) for it in values]))
        return Valued(value, summed([operand.size for operand in operands]))

    def _choice(self, node: Node, scope: Scope) -> Valued:
        members = self.namespace.find(node, Choices).members
        index = self.domains.terms.index(node.children, scope)
        widest = max((len(cases.values) for cases in members.values()), default=1)

        def choice(bindings: Bindings) -> Cases:
            key = joined(parts(index(bindings)))
            if key not in members:
                cause = missing_index(node.text, key, list(members))
                raise node.error(cause + bindings_text(scope, bindings))
            return members[key]

        return Valued(choice, lambda _: 1 + widest // 8)

    def _lookup(self, node: Node, scope: Scope) -> Valued:
        call = node.children[0] if node.kind == "default" else node
        if call.kind != "call":
            raise node.error("'default' follows a table's entry, as in 'price(a, b) default 0'")
        entries = self.namespace.find(call, Lookup).values
        keys = [self.quantity(child, scope, as_number=False) for child in call.children]
        if node is call:
            found = self._combined(node, scope, lambda *at: looked_up(call.text, entries, at), keys)
        else:
            keys.insert(0, Valued(self.domains.terms.number(node.children[1], scope), one))
            found = self._combined(node, scope, lambda it, *at: looked_up_or(it, entries, at), keys)

        def counted(bindings: Bindings) -> Quantity:
            value: Quantity = found.value(bindings)
            self.namespace.spend(len(value.values if isinstance(value, Cases) else entries), node)
            return value

        return Valued(counted, found.size)

    def _function(self, node: Node, scope: Scope) -> Valued:
        if not takes_numbers(node):
            raise node.error(f"'{node.text}' takes no choice; make a table of it, and look that up")

        def result(*groups: Iterable[Quantity]) -> Quantity:
            values = [value for group in groups for value in group]
            if node.text == "sum":
                return added(values)
            cases = applied(partial(on_numbers, node.text), values)
            self.namespace.spend(len(cases.values), node)
            return cases

        return self._combined(node, scope, result, [self._group(it, scope) for it in node.children])

    def _group(self, node: Node, scope: Scope) -> Valued:
        if node.kind != "for":
            value, size = self.quantity(node, scope)
            return Valued(lambda bindings: [value(bindings)], size)
        body, loop = node.children
        binders = self.domains.binders(loop, scope, body)
        (value, size), flat = self.quantity(body, binders.scope), is_flat(body)
        return Valued(
            lambda bindings: [value(bindings) for _ in binders.each(bindings)],
            lambda bindings: binders.size(bindings, size, flat),
        )

    def _membership(self, node: Node, scope: Scope) -> Grounder:
        left, right = node.children
        items = left.children if left.kind == "tuple" else [left]
        keys = [self.quantity(item, scope, as_number=False) for item in items]
        if right.kind == "csv":
            rows, place = csv_rows(right, self.namespace)
        else:
            domain = self.domains.domain(right, scope)

        def member(bindings: Bindings) -> Gate:
            values = list(_spread(key.value(bindings) for key in keys))
            if right.kind != "csv":
                found = domain(bindings)
                if len(values) == 1 and isinstance(found.members, range):
                    ends = (">=", found.members.start), ("<", found.members.stop)
                    return _between(values[0], ends)
            given: list[Any] = rows if right.kind == "csv" else list(map(parts, found.members))
            if len(values) == 1 and given and len(given[0]) > 1:  # a choice among tuples
                given = list(zip(given))
            self.namespace.spend(len(given), node)
            try:
                return within(values, given)
            except RowError as error:
                if right.kind == "csv":
                    raise ModelError(error.cause, place(error.row, error.column)) from None
                raise right.error(error.cause + bindings_text(scope, bindings)) from None

        return Grounder(blamed(node, scope, member), summed([key.size for key in keys]))


def _between(value: Quantity, ends: Iterable[tuple[str, int]]) -> Gate:
    return all_of(quantities.compare(value, relation, end) for relation, end in ends)


def _spread(values: Iterable[Quantity]) -> Iterator[Quantity]:
    for value in values:
        yield from value if isinstance(value, tuple) else [value]


def _counted(gate: Gate) -> Quantity:
    return int(gate is TRUE) if gate is TRUE or gate is FALSE else quantities.counted(gate)


def _series(signs: str, *operands: Quantity) -> Total:
    pairs = zip(signs, operands, strict=True)
    return added(it if sign == "+" else multiplied(it, -1) for sign, it in pairs)


def _remainder(left: Quantity, right: Quantity) -> Cases:
    quantities.divided(left, right)
    return applied(operator.mod, [left, right])
