"""The functions on numbers and on ordered sets. A name that the model declares hides a function."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from math import floor, isqrt
from typing import Any

from mincc.lang.builder.elements import Element, ElementSet, element_text
from mincc.lang.builder.quantities import number
from mincc.lang.lgc.domains import Domains
from mincc.lang.lgc.namespace import Bindings, Namespace, Scope, blamed
from mincc.lang.lgc.syntax import Node
from mincc.lang.lgc.terms import Term, checked_size
from mincc.runtime.costs import MAX_COST_DIGITS, Cost, simplest
from mincc.runtime.errors import ModelError

DECIMALS = 9
_CONTEXT = Context(prec=MAX_COST_DIGITS + 3 * DECIMALS)
_LARGEST_EXPONENT = 3 * MAX_COST_DIGITS


def _rounded(value: Cost, decimals: Cost = 0) -> Cost:
    """A half goes away from zero, as in a spreadsheet."""
    if not isinstance(decimals, int) or abs(decimals) > MAX_COST_DIGITS:
        raise ModelError(f"round to a whole number of decimals, at most {MAX_COST_DIGITS}")
    unit = Fraction(10) ** -decimals
    return simplest(
        floor(abs(Fraction(value)) / unit + Fraction(1, 2)) * (unit if value > 0 else -unit)
    )


def _irrational(function: Callable[[Decimal], Decimal], value: Cost) -> Cost:
    result = function(_CONTEXT.divide(value.numerator, value.denominator))
    return _rounded(Fraction(result), DECIMALS)


def _ln(value: Cost) -> Cost:
    if value <= 0:
        raise ModelError(f"'ln' takes a number above 0, not {element_text(value)}")
    return _irrational(_CONTEXT.ln, value)


def _exp(value: Cost) -> Cost:
    return _irrational(_CONTEXT.exp, max(-_LARGEST_EXPONENT, min(value, _LARGEST_EXPONENT)))


def _sqrt(value: Cost) -> Cost:
    if value < 0:
        raise ModelError(f"'sqrt' takes a number that is 0 or more, not {element_text(value)}")
    root = Fraction(isqrt(value.numerator), isqrt(value.denominator))
    return simplest(root) if root * root == value else _irrational(_CONTEXT.sqrt, value)


_ANY = range(2**63 - 1)
_ON_NUMBERS: dict[str, tuple[Callable[..., Cost], Sequence[int]]] = {
    "ln": (_ln, [1]),
    "exp": (_exp, [1]),
    "sqrt": (_sqrt, [1]),
    "abs": (abs, [1]),
    "round": (_rounded, [1, 2]),
    "min": (lambda *values: min(values), _ANY[1:]),
    "max": (lambda *values: max(values), _ANY[1:]),
    "sum": (lambda *values: simplest(Fraction(sum(values))), _ANY),
}
_STEPS = {"next": 1, "prev": -1, "position": 0}
_OF_SETS = ("size", "first", "last")


def is_function(node: Node, namespace: Namespace) -> bool:
    """No variable or table takes a loop or a set, so those always mean the function."""
    if node.kind != "call" or node.text not in (*_ON_NUMBERS, *_STEPS, *_OF_SETS):
        return False
    return node.text not in namespace.declared_at or any(
        child.kind == "for" or (_is_set(child, namespace) and child.text not in namespace.elements)
        for child in node.children
    )


def on_numbers(name: str, *values: Element) -> Cost:
    function, counts = _ON_NUMBERS[name]
    if len(values) not in counts:
        wanted = "at least one number" if counts[-1] > 2 else "one number"
        raise ModelError(f"'{name}' takes {wanted}, not {len(values)}")
    return function(*map(number, values))


def takes_numbers(node: Node) -> bool:
    return node.text in _ON_NUMBERS


def _is_set(node: Node, namespace: Namespace) -> bool:
    if node.kind in ("name", "quoted"):
        return isinstance(namespace.symbols.get(node.text), ElementSet)
    return node.kind in ("braces", "rows", "..", "csv")


class Functions:
    def __init__(self, namespace: Namespace) -> None:
        self.namespace = namespace
        self.domains = Domains(namespace)

    def term(self, node: Node, scope: Scope) -> Term | None:
        """A function's result, or a condition as 0 or 1. None for anything else."""
        if node.is_formula:
            holds = self.domains.condition(node, scope)
            return lambda bindings: int(holds(bindings))
        if not is_function(node, self.namespace):
            return None
        if node.text in _STEPS:
            return blamed(node, scope, self._neighbour(node, scope))
        if node.text in _OF_SETS:
            return blamed(node, scope, self._of_set(node, scope))
        groups = [self._values(child, scope) for child in node.children]

        def result(bindings: Bindings) -> Element:
            values = [value for group in groups for value in group(bindings)]
            return checked_size(on_numbers(node.text, *values), node)

        return blamed(node, scope, result)

    def _values(self, node: Node, scope: Scope) -> Callable[[Bindings], Iterable[Element]]:
        if _is_set(node, self.namespace) and node.text not in scope:
            domain = self.domains.domain(node, scope)

            def members(bindings: Bindings) -> Iterable[Element]:
                found = domain(bindings).members
                self.namespace.spend(len(found), node)
                return found

            return members
        if node.kind != "for":
            term = self.domains.terms.term(node, scope)
            return lambda bindings: [term(bindings)]
        binders = self.domains.binders(node.children[1], scope)
        each = self.domains.terms.term(node.children[0], binders.scope)
        return lambda at: (each(at) for _ in self.domains.loop(binders, node, at))

    def _of_set(self, node: Node, scope: Scope) -> Term:
        if len(node.children) != 1:
            raise node.error(f"'{node.text}' takes one set")
        domain = self.domains.domain(node.children[0], scope)

        def result(bindings: Bindings) -> Element:
            members: Any = domain(bindings).members
            if node.text == "size":
                return len(members)
            if not members:
                raise ModelError(f"an empty set has no {node.text} element")
            ordered: Iterator[Element] = (iter if node.text == "first" else reversed)(members)
            return next(ordered)

        return result

    def _neighbour(self, node: Node, scope: Scope) -> Term:
        given = [it for it in node.children if it.text in scope or not _is_set(it, self.namespace)]
        sets = [self.domains.domain(it, scope) for it in node.children if it not in given[:1]]
        if not given or len(sets) > 1:
            raise node.error(f"write '{node.text}(element, Set)'")
        term, step = self.domains.terms.term(given[0], scope), _STEPS[node.text]
        named = [it for it in self.namespace.symbols.values() if isinstance(it, ElementSet)]

        def result(bindings: Bindings) -> Element:
            element = term(bindings)
            candidates = [domain(bindings) for domain in sets] or named
            owners = (it for it in candidates if element in it)
            found = {
                it.neighbour(element, step) if step else it.place(element) + 1 for it in owners
            }
            shown = element_text(element)
            if len(found) != 1:
                advice = f"name its set, as in '{node.text}({shown}, Set)'"
                raise ModelError(f"'{shown}' is not in the set" if sets else advice)
            if (neighbour := found.pop()) is None:
                raise ModelError(f"nothing comes {'after' if step > 0 else 'before'} '{shown}'")
            return neighbour

        return result
