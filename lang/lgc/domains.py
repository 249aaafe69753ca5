"""Sets, binders and conditions: all that is settled while the model is read.

The three refer to each other, since a set may be written `{s for s in Stage where s > 1}`.
"""

import operator
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import chain, product, starmap
from typing import Any

from mincc.lang.builder.elements import Element, ElementSet, element_text, joined, parts
from mincc.lang.builder.lookalikes import Lookalikes
from mincc.lang.builder.quantities import RELATIONS
from mincc.lang.lgc.binders import Binder, Binders, Condition, Domain, steering_names
from mincc.lang.lgc.csv_sources import csv_elements
from mincc.lang.lgc.long_lists import listed_rows
from mincc.lang.lgc.namespace import Bindings, Namespace, Scope
from mincc.lang.lgc.syntax import Node
from mincc.lang.lgc.terms import Term, Terms, check_length
from mincc.lang.limits import MAX_RULE_SIZE, MAX_SET_SIZE
from mincc.runtime.errors import warn

COMPARISONS = {*RELATIONS, "in"}
_CONNECTIVES: dict[str, Callable[[Iterator[bool]], bool]] = {
    "true": all,
    "false": any,
    "and": all,
    "or": any,
    "not": lambda values: not next(values),
    "xor": lambda values: sum(values) % 2 == 1,
    "->": lambda values: not next(values) or next(values),
    "<->": lambda values: next(values) == next(values),
}
_ELEMENT_SIZE = 8
"""What a stored element counts towards the model's size: it takes that much more memory."""


class Domains:
    def __init__(self, namespace: Namespace, introduces: bool = False) -> None:
        self.namespace = namespace
        self.terms = Terms(namespace)
        self.listed_terms = Terms(namespace, introduces)

    def domain(self, node: Node, scope: Scope) -> Domain:
        """A set that depends on no index is built once, here."""
        domain = self._domain(node, scope)
        if not node.names().isdisjoint(scope):
            return domain
        members = domain({})
        if node.kind in ("braces", "rows", "csv"):
            self.namespace.listed_sets.append(members)
        if node.kind in ("braces", "rows") and self.listed_terms.introduces:
            self._note_spellings(node, members)
        return lambda _: members

    def _note_spellings(self, node: Node, written: ElementSet) -> None:
        """Two sets may well hold `m` and `M`, so a written one is checked against itself alone."""
        own, place = Lookalikes(), cache(partial(node.source.place, node.offset))
        for word in chain.from_iterable(map(parts, written.members)):
            if isinstance(word, str):
                own.add(word, place)
                self.namespace.lookalikes.add(word, place, quietly=True)

    def binders(
        self, node: Node | None, scope: Scope, body: Node | None = None, bare_sets: bool = False
    ) -> Binders:
        """With `bare_sets`, as in a declaration, a set may stand with no name bound to it."""
        binders, where = [], None
        steering = steering_names(body) if body else set()
        for child in node.children if node else ():
            if child.kind != "binder":
                where = self.condition(child, scope)
                continue
            if len(child.children) == 1 and not bare_sets:
                raise child.error("expected an index and its set, as in 'p in Pump'")
            steering |= child.names().intersection(scope)
            binders.append(self._binder(child, scope))
            scope += tuple(name for name in binders[-1].names.values() if name[0] != "#")
        return Binders(binders, where, scope, steering)

    def loop(self, binders: Binders, node: Node, bindings: Bindings) -> Iterator[None]:
        """Like `binders.each`, for a loop that no rule's size accounts for."""
        tries = binders.tries(bindings)
        if tries > MAX_RULE_SIZE:
            raise node.error(f"this tries more than the limit of {MAX_RULE_SIZE:,} combinations")
        self.namespace.spend(tries, node)
        return binders.each(bindings)

    def condition(self, node: Node, scope: Scope) -> Condition:
        if node.kind in _CONNECTIVES:
            combine = _CONNECTIVES[node.kind]
            operands = [self.condition(child, scope) for child in node.children]
            return lambda bindings: combine(operand(bindings) for operand in operands)
        if node.kind in ("forall", "exists"):
            binders = self.binders(node.children[0], scope)
            body = self.condition(node.children[1], binders.scope)
            gather = all if node.kind == "forall" else any
            return lambda bindings: gather(
                body(bindings) for _ in self.loop(binders, node, bindings)
            )
        if node.kind in COMPARISONS:
            return self._comparison(node, scope)
        if node.text in self.namespace.variables:
            raise node.error(
                f"'where' selects indices, and cannot depend on the variable '{node.text}'; "
                "put that in the formula, with '->' or 'and'"
            )
        raise node.error("expected a condition such as 's > 1' or 'p in Spare'")

    def _comparison(self, node: Node, scope: Scope) -> Condition:
        left = self.terms.term(node.children[0], scope)
        if node.kind == "in":
            return self._membership(
                node, left, Domains(self.namespace).domain(node.children[1], scope)
            )
        right = self.terms.term(node.children[1], scope)
        if node.kind == "==":
            return lambda bindings: left(bindings) == right(bindings)
        if node.kind == "!=":
            return lambda bindings: left(bindings) != right(bindings)
        order, sets = RELATIONS[node.kind], list(self.namespace.listed_sets)

        def ordered(bindings: Bindings) -> bool:
            first, second = left(bindings), right(bindings)
            try:
                if sets and isinstance(first, str) and _against_order(first, second, sets):
                    sets.clear()
                    _warn_of_order(node, *sorted([first, str(second)]))
                return order(first, second)
            except TypeError:
                shown = " with ".join(f"'{element_text(side(bindings))}'" for side in (left, right))
                raise node.error(f"cannot compare {shown}") from None

        return ordered

    def _membership(self, node: Node, term: Term, domain: Domain) -> Condition:
        def holds(bindings: Bindings) -> bool:
            element, members = term(bindings), domain(bindings)
            if members.arity not in (0, len(parts(element))):
                cause = f"'{element_text(element)}' has not as many parts as the set's elements"
                raise node.error(cause)
            return element in members

        return holds

    def _binder(self, node: Node, scope: Scope) -> Binder:
        domain = self.domain(node.children[-1], scope)
        if len(node.children) == 1:
            return Binder(node, domain, {0: f"#{node.offset}"}, {})
        pattern = node.children[0]
        names: dict[int, str] = {}
        given: dict[int, Term] = {}
        for position, part in enumerate(pattern.children if pattern.kind == "tuple" else [pattern]):
            if part.kind == "name" and part.text not in scope:
                if part.text in names.values():
                    raise part.error(f"the pattern binds '{part.text}' twice")
                names[position] = f"#{part.offset}" if part.text == "_" else part.text
            elif pattern.kind == "tuple":
                given[position] = self.terms.term(part, scope)
            elif part.kind == "name":
                raise part.error(f"the index '{part.text}' is already bound; choose another name")
            else:
                raise part.error("expected the name of an index before 'in'")
        return Binder(node, domain, names, given)

    def _domain(self, node: Node, scope: Scope) -> Domain:
        if node.kind in ("name", "quoted"):
            named = self.namespace.find(node, ElementSet)
            return lambda _: named
        if node.kind == "..":
            return self._range(node, scope)
        if node.kind == "braces":
            items = [self._items(child, scope) for child in node.children]
            return lambda bindings: self._stored(node, chain(*(item(bindings) for item in items)))
        if node.kind == "csv":
            return lambda _: self._stored(node, csv_elements(node, self.namespace))
        if node.kind == "rows":
            terms = {child.offset: self.listed_terms.term(child, scope) for child in node.children}
            return lambda at: self._stored(
                node, (joined(row) for _, row in listed_rows(node, lambda it: terms[it.offset](at)))
            )
        if node.kind in ("series", "*"):
            first, *rest = (self.domain(child, scope) for child in node.children)

            def combined(bindings: Bindings) -> ElementSet:
                result = first(bindings)
                for sign, other in zip(node.text[1:] or "*", rest, strict=True):
                    result = self._combined(node, sign, result, other(bindings))
                return result

            return combined
        raise node.error("expected a set, such as Pump, {main, backup} or 1..3")

    def _range(self, node: Node, scope: Scope) -> Domain:
        first, last = (self.terms.integer(child, scope) for child in node.children)

        def numbers(bindings: Bindings) -> ElementSet:
            start, stop = first(bindings), last(bindings) + 1
            _check_size(stop - start, node)
            return ElementSet(range(start, stop))

        return numbers

    def _items(self, node: Node, scope: Scope) -> Callable[[Bindings], Iterable[Element]]:
        if node.kind == "..":
            numbers = self._range(node, scope)
            return lambda bindings: numbers(bindings).members
        if node.kind == "for":
            binders = self.binders(node.children[1], scope)
            each = self.terms.term(node.children[0], binders.scope)
            return lambda bindings: (each(bindings) for _ in self.loop(binders, node, bindings))
        term = self.listed_terms.term(node, scope)
        return lambda bindings: [term(bindings)]

    def _combined(self, node: Node, sign: str, left: ElementSet, right: ElementSet) -> ElementSet:
        if sign == "*":
            _check_size(len(left.members) * len(right.members), node)
            check_length(left.arity + right.arity, node)
            pairs = product(map(parts, left.members), map(parts, right.members))
            return self._stored(node, starmap(operator.add, pairs))
        if left.arity and right.arity and left.arity != right.arity:
            raise node.error(f"the sets' elements have {left.arity} and {right.arity} parts")
        self.namespace.spend(len(left.members) + len(right.members), node)
        if sign == "+":
            return self._stored(node, chain(left.members, right.members))
        return self._stored(node, (member for member in left.members if member not in right))

    def _stored(self, node: Node, elements: Iterable[Element]) -> ElementSet:
        members: dict[Element, None] = {}
        count = 0
        for count, element in enumerate(elements, 1):
            members[element] = None
            if count > MAX_SET_SIZE:
                raise node.error(f"the set has more than the limit of {MAX_SET_SIZE:,} elements")
        self.namespace.spend(count * _ELEMENT_SIZE, node)
        stored = ElementSet(members)
        for member in members:
            if len(parts(member)) != stored.arity:
                first = element_text(next(iter(members)))
                raise node.error(f"'{first}' and '{element_text(member)}' differ in length")
        return stored


def _against_order(first: str, second: Any, sets: list[ElementSet]) -> bool:
    return any(
        (it.place(first) < it.place(second)) != (first < second)
        for it in sets
        if it.arity == 1 and first in it and second in it
    )


def _warn_of_order(node: Node, first: str, second: str) -> None:
    warn(
        f"words compare by the alphabet, so '{first}' is before '{second}', but their set has them "
        f"the other way; for its order, write 'position(a, Set) {node.kind} position(b, Set)'",
        node.source.place(node.offset),
    )


def _check_size(size: int, node: Node) -> None:
    if size > MAX_SET_SIZE:
        raise node.error(f"a set of {size:,} elements; the limit is {MAX_SET_SIZE:,}")
