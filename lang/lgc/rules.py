"""Rules and preferences to a formula in which each clause remembers its rule."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from mincc.lang.lgc.binders import Binders
from mincc.lang.lgc.declarations import Declarations
from mincc.runtime.lowering.definitions import Definitions
from mincc.lang.lgc.elements import indexed_name
from mincc.lang.builder.encoding import Encoder
from mincc.lang.builder.gates import TRUE, Gate, all_of
from mincc.lang.lgc.grounding import Grounding, is_flat
from mincc.lang.lgc.namespace import Bindings, Namespace
from mincc.lang.lgc.syntax import RuleStatement
from mincc.lang.lgc.tables import cost_function
from mincc.lang.limits import MAX_RULE_SIZE
from mincc.runtime.costs import Cost
from mincc.runtime.errors import ModelError
from mincc.runtime.formula import Formula, Rule
from mincc.runtime.names import Switch, Vocabulary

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
    return builder.formula()


def _check_names(statements: list[RuleStatement], declarations: Declarations) -> None:
    """Rules have names of their own, but `remove` must tell them from optional variables."""
    rules = Namespace()
    removable = {name.partition("(")[0] for name in declarations.optional.values()}
    for statement in statements:
        name = statement.head.name
        if name.kind != "unnamed":
            rules.announce(name)
        if statement.optional and name.text in removable:
            raise name.error(f"an optional variable is also named '{name.text}'")


class _Builder:
    def __init__(self, declarations: Declarations) -> None:
        self.declarations = declarations
        self.namespace = declarations.namespace
        self.costs = dict(declarations.costs)
        self.definitions = Definitions(len(declarations.numbers))
        self.rules: list[Rule] = []
        self.preferences: dict[int, Rule] = {}
        self.switches = [self._variable_switch(*item) for item in declarations.optional.items()]
        rails = {switch.removes: switch.when_false for switch in self.switches}
        rails |= {when_false: variable for variable, when_false in rails.items()}
        self.grounding = Grounding(self.namespace, rails)
        self.encoder = Encoder(self.definitions, rails)

    def _variable_switch(self, variable: int, name: str) -> Switch:
        present = self.definitions.new_variable()
        self.definitions.add([(-variable, present)])
        when_false = self.definitions.new_conjunction((present, -variable))
        if -variable in self.costs:
            self.costs[when_false] = self.costs.pop(-variable)
        return Switch(name, present, variable, when_false)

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
            switch = self.definitions.new_variable() if statement.optional else 0
            if switch:
                self.switches.append(Switch(name, switch))
            if cost:
                self._prefer(rule, switch, all_of(conjuncts(bindings)), cost(bindings))
            else:
                self._require(rule, switch, conjuncts(bindings))

    def _require(self, rule: Rule, switch: int, conjuncts: Iterable[Gate]) -> None:
        number = len(self.rules)
        self.rules.append(rule)
        for gate in conjuncts:
            clauses = self.encoder.clauses(gate)
            if switch:
                clauses = [(-switch, *clause) for clause in clauses]
            self.definitions.add(clauses, number)

    def _prefer(self, rule: Rule, switch: int, gate: Gate, cost: Cost) -> None:
        if gate is not TRUE:
            failure = self.encoder.failure(gate)
            broken = self.definitions.new_conjunction((switch, *failure) if switch else failure)
            self.costs[broken], self.preferences[broken] = cost, rule

    def formula(self) -> Formula:
        names = dict(enumerate(self.declarations.numbers, 1))
        formula = Formula(variables=self.definitions.variable_count)
        formula.clauses, formula.costs = self.definitions.clauses, self.costs
        formula.vocabulary = Vocabulary(len(names), names, switches=tuple(self.switches))
        formula.rules, formula.clause_rules = self.rules, self.definitions.clause_rules
        formula.preferences = self.preferences
        return formula
