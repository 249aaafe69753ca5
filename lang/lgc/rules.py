"""Rules and preferences to a formula in which each clause remembers its rule."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from mincc.lang.builder.gates import Gate, all_of
from mincc.lang.lgc.binders import Binders
from mincc.lang.lgc.declarations import Declarations
from mincc.lang.lgc.elements import indexed_name
from mincc.lang.lgc.grounding import Grounding, is_flat
from mincc.lang.lgc.namespace import Bindings, Namespace
from mincc.lang.lgc.syntax import RuleStatement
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


def build_formula(declarations: Declarations, statements: list[RuleStatement]) -> Formula:
    builder = _Builder(declarations)
    _check_names(statements, declarations)
    # Every rule is sized before any is spelled out, so that a refusal comes early.
    for rule in [builder.sized(statement) for statement in statements]:
        try:
            builder.add(rule)
        except ModelError as error:
            raise error if error.place else rule.statement.head.name.error(error.cause) from None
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
        self.grounding = Grounding(self.namespace, self.builder.rails)

    def sized(self, statement: RuleStatement) -> _SizedRule:
        head, body = statement.head, statement.formula
        binders = self.grounding.domains.binders(head.binders, (), body, bare_sets=True)
        conjuncts, body_size = self.grounding.conjuncts(body, binders.scope)
        size = binders.size({}, lambda bindings: _RULE_SIZE + body_size(bindings), is_flat(body))
        if size > MAX_RULE_SIZE:
            raise head.name.error(
                f"spelled out, the rule passes the size limit of {MAX_RULE_SIZE:,}; "
                "loop over a set of tuples that holds only the combinations that matter"
            )
        self.namespace.spend(size, head.name)
        return _SizedRule(statement, binders, conjuncts)

    def add(self, sized: _SizedRule) -> None:
        statement, binders, conjuncts = sized
        family = statement.head.name
        cost = statement.cost and cost_function(
            statement.cost, family.text, binders, self.namespace
        )
        bindings: Bindings = {}
        for _ in binders.each(bindings):
            name = indexed_name(family.text, binders.index(bindings))
            rule = Rule(name, family.source.file, statement.line)
            switch = self.builder.switch(name) if statement.optional else 0
            if cost:
                self.builder.prefer(rule, all_of(conjuncts(bindings)), cost(bindings), 0, switch)
            else:
                self.builder.require(rule, conjuncts(bindings), switch)
