"""Formulas, each turned once into a function from the bound indices to a gate."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from mincc.lang.builder import gates
from mincc.lang.builder.elements import joined, parts
from mincc.lang.builder.gates import FALSE, TRUE, Gate, Rails
from mincc.lang.builder.quantities import counting
from mincc.lang.lgc.binders import Size, is_flat
from mincc.lang.lgc.domains import COMPARISONS, Domains
from mincc.lang.lgc.expressions import Expressions, Grounder, one, summed, varies
from mincc.lang.lgc.functions import is_function
from mincc.lang.lgc.namespace import (
    Bindings,
    Family,
    Namespace,
    Scope,
    bindings_text,
    blamed,
    missing_index,
)
from mincc.lang.lgc.syntax import Node

_COUNTS = {"atmost": "<=", "atleast": ">=", "exactly": "=="}


class Operands(NamedTuple):
    """Several formulas, which are grounded one at a time and only as far as they are needed."""

    gates: Callable[[Bindings], Iterable[Gate]]
    size: Size


class Grounding:
    def __init__(self, namespace: Namespace, rails: Rails) -> None:
        self.namespace = namespace
        self.domains = Domains(namespace)
        self.rails = rails
        self.expressions = Expressions(self.domains, self.formula)

    def conjuncts(self, node: Node, scope: Scope) -> Operands:
        """A rule's outer `forall` comes in pieces, so that it never stands whole in memory."""
        if node.kind == "forall":
            return self._looped(node.children[0], node.children[1], scope, self.conjuncts)
        return self._operands([node], scope)

    def _looped(
        self, loop: Node, body: Node, scope: Scope, ground: Callable[[Node, Scope], Operands]
    ) -> Operands:
        binders = self.domains.binders(loop, scope, body)
        inner, inner_size = ground(body, binders.scope)
        flat = is_flat(body)
        return Operands(
            lambda bindings: (gate for _ in binders.each(bindings) for gate in inner(bindings)),
            lambda bindings: binders.size(bindings, inner_size, flat),
        )

    def formula(self, node: Node, scope: Scope) -> Grounder:
        kind = node.kind
        if is_function(node, self.namespace):
            raise node.error(f"'{node.text}' gives no formula; compare it with something")
        if kind in ("name", "quoted", "call"):
            return Grounder(self._variable(node, scope), one)
        if kind in COMPARISONS and varies(node, scope, self.namespace):
            return self.expressions.comparison(node, scope)
        if kind in ("true", "false") or kind in COMPARISONS:
            holds = self.domains.condition(node, scope)
            return Grounder(lambda bindings: TRUE if holds(bindings) else FALSE, one)
        if kind in _COUNTS:
            return self._cardinality(node, scope)
        if kind in ("forall", "exists"):
            operands, size = self._looped(node.children[0], node.children[1], scope, self._single)
        elif kind in ("and", "or", "xor"):
            operands, size = self._operands(node.children, scope)
        elif kind in ("not", "->", "<->"):
            return self._connective(node, scope)
        else:
            raise node.error("expected a formula here: something that is true or false")
        if kind == "xor":
            return Grounder(lambda at: gates.odd_number_of(list(operands(at)), self.rails), size)
        combine = gates.all_of if kind in ("and", "forall") else gates.any_of
        return Grounder(lambda bindings: combine(operands(bindings)), size)

    def _single(self, node: Node, scope: Scope) -> Operands:
        return self._operands([node], scope)

    def _operands(self, nodes: Sequence[Node], scope: Scope) -> Operands:
        grounders = [self.formula(node, scope) for node in nodes]
        grounds = [grounder.gate for grounder in grounders]
        if len(grounds) == 1:
            only = grounds[0]
            return Operands(lambda bindings: (only(bindings),), grounders[0].size)
        return Operands(lambda bindings: (ground(bindings) for ground in grounds), _sum(grounders))

    def _connective(self, node: Node, scope: Scope) -> Grounder:
        grounders = [self.formula(child, scope) for child in node.children]
        left, right, rails = grounders[0].gate, grounders[-1].gate, self.rails

        def negation(bindings: Bindings) -> Gate:
            return gates.opposite(left(bindings), rails)

        def implication(bindings: Bindings) -> Gate:
            excuse = gates.opposite(left(bindings), rails)
            return TRUE if excuse is TRUE else gates.any_of((excuse, right(bindings)))

        def equivalence(bindings: Bindings) -> Gate:
            return gates.parity(left(bindings), right(bindings), True, rails)

        ground = {"not": negation, "->": implication, "<->": equivalence}[node.kind]
        return Grounder(ground, _sum(grounders))

    def _cardinality(self, node: Node, scope: Scope) -> Grounder:
        groups = [
            self._looped(item.children[1], item.children[0], scope, self._single)
            if item.kind == "for"
            else self._single(item, scope)
            for item in node.children[1].children
        ]

        relation, bound = _COUNTS[node.kind], node.children[0]
        if varies(bound, scope, self.namespace, as_number=True):
            limit = self.expressions.quantity(bound, scope).value
        else:
            limit = self.domains.terms.integer(bound, scope)

        def count(bindings: Bindings) -> Gate:
            operands = [gate for group in groups for gate in group.gates(bindings)]
            return counting(relation, limit(bindings), operands, self.rails)

        return Grounder(blamed(node, scope, count), _sum(groups))

    def _variable(self, node: Node, scope: Scope) -> Callable[[Bindings], Gate]:
        if node.kind == "name" and node.text in scope and node.text not in self.namespace.symbols:
            raise node.error(f"'{node.text}' is an index, but a variable must stand here")
        numbers = self.namespace.find(node, Family).numbers
        index = self.domains.terms.index(node.children, scope)

        def variable(bindings: Bindings) -> int:
            key = index(bindings)
            number = numbers.get(key) or numbers.get(key := joined(parts(key)))
            if number is None:
                cause = missing_index(node.text, key, list(numbers))
                raise node.error(cause + bindings_text(scope, bindings))
            return number

        return variable


def _sum(summands: Sequence[Grounder | Operands]) -> Size:
    return summed([summand.size for summand in summands])
