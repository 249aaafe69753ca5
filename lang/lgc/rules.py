"""Rules and preferences to a formula in which each clause remembers its rule."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from mincc.lang.builder.elements import indexed_name
from mincc.lang.builder.gates import FALSE, Gate, all_of
from mincc.lang.builder.quantities import Quantity, total_of
from mincc.lang.lgc.binders import Binders, Size, is_flat
from mincc.lang.lgc.declarations import Declarations, VaryingCost
from mincc.lang.lgc.expressions import varies
from mincc.lang.lgc.grounding import Grounding
from mincc.lang.lgc.namespace import Bindings, Family, Namespace, blamed
from mincc.lang.lgc.syntax import Head, Node, RuleStatement
from mincc.lang.lgc.tables import cost_function
from mincc.lang.limits import MAX_RULE_SIZE
from mincc.runtime.errors import ModelError
from mincc.runtime.formula import Formula, Rule

_RULE_SIZE = 3
"""What each rule of a family adds to the size by itself: it has a name to store."""


class _SizedRule(NamedTuple):
    statement: RuleStatement
    binders: Binders
    conjuncts: Callable[[Bindings], Iterable[Gate]]
    amount: Callable[[Bindings], Quantity] | None
    """A cost that depends on variables."""


def build_formula(declarations: Declarations, statements: list[RuleStatement]) -> Formula:
    builder = _Builder(declarations)
    _check_names(statements, declarations)
    # Every rule is sized before any is spelled out, so that a refusal comes early.
    for rule in [builder.sized(statement) for statement in statements]:
        try:
            builder.add(rule)
        except ModelError as error:
            raise error if error.place else rule.statement.head.name.error(error.cause) from None
    for cost in declarations.varying:
        builder.pay(cost)
    return declarations.builder.formula()


def _check_names(statements: list[RuleStatement], declarations: Declarations) -> None:
    """Rules have names of their own, but `remove` must tell them from optional variables."""
    rules = Namespace()
    removable = {name.partition("(")[0] for name in declarations.builder.optional.values()}
    for statement in statements:
        name = statement.head.name
        if name.kind != "unnamed":
            rules.announce(name)
        if statement.optional and name.text in removable:
            raise name.error(f"an optional variable is also named '{name.text}'")


class _Builder:
    def __init__(self, declarations: Declarations) -> None:
        self.namespace = declarations.namespace
        self.builder = declarations.builder
        self.priority = declarations.priority
        self.grounding = Grounding(self.namespace, self.builder.rails)

    def sized(self, statement: RuleStatement) -> _SizedRule:
        head, body, cost = statement.head, statement.formula, statement.cost
        domains = self.grounding.domains
        binders = domains.binders(head.binders, (), body, bare_sets=True)
        conjuncts, size = self.grounding.conjuncts(body, binders.scope)
        self._spend(head.name, binders, lambda bindings: _RULE_SIZE + size(bindings), body)
        if cost is None or not varies(cost, binders.scope, self.namespace, as_number=True):
            return _SizedRule(statement, binders, conjuncts, None)
        return _SizedRule(statement, binders, conjuncts, self._amount(head, cost))

    def _amount(self, head: Head, cost: Node) -> Callable[[Bindings], Quantity]:
        binders = self.grounding.domains.binders(head.binders, (), cost, bare_sets=True)
        value, size = self.grounding.expressions.quantity(cost, binders.scope)
        self._spend(head.name, binders, size, cost)
        return blamed(cost, binders.scope, lambda bindings: total_of(value(bindings)))

    def _spend(self, name: Node, binders: Binders, each: Size, body: Node) -> None:
        size = binders.size({}, each, is_flat(body))
        if size > MAX_RULE_SIZE:
            raise name.error(
                f"spelled out, the rule passes the size limit of {MAX_RULE_SIZE:,}; "
                "loop over a set of tuples that holds only the combinations that matter"
            )
        self.namespace.spend(size, name)

    def add(self, sized: _SizedRule) -> None:
        statement, binders, conjuncts, cost = sized
        family = statement.head.name
        if statement.cost and not cost:
            cost = cost_function(statement.cost, family.text, binders, self.namespace)
        priority = self.priority(statement.priority, binders.scope)
        bindings: Bindings = {}
        for _ in binders.each(bindings):
            name = indexed_name(family.text, binders.index(bindings))
            rule = Rule(name, family.source.file, statement.line)
            switch = self.builder.switch(name) if statement.optional else 0
            if cost:
                kept = all_of(conjuncts(bindings))
                self.builder.pay(rule, cost(bindings), priority(bindings), kept, switch)
            else:
                self.builder.require(rule, conjuncts(bindings), switch)

    def pay(self, cost: VaryingCost) -> None:
        head, binders, node, priority, sign = cost
        amount, place = self._amount(head, node), node.source.place(node.offset)
        bindings: Bindings = {}
        for _ in binders.each(bindings):
            index = binders.index(bindings)
            unless: Gate = FALSE
            if sign:
                variable = self.namespace.find(head.name, Family).numbers[index]
                unless = -(variable if sign > 0 else self.builder.rails.get(variable, -variable))
            rule = Rule(indexed_name(head.name.text, index), place.file, place.line)
            self.builder.pay(rule, amount(bindings), priority(bindings), unless)
