"""Constants, sets, tables and variables, taken in the order written."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from mincc.lang.builder.builder import Builder, checked_priority
from mincc.lang.builder.elements import Element, indexed_name, joined, parts
from mincc.lang.builder.quantities import Cases
from mincc.lang.lgc import syntax
from mincc.lang.lgc.binders import Binders
from mincc.lang.lgc.domains import Domains
from mincc.lang.lgc.expressions import varies
from mincc.lang.lgc.functions import Functions
from mincc.lang.lgc.namespace import (
    Bindings,
    Choices,
    Constant,
    Family,
    Lookup,
    Namespace,
    Scope,
    Symbol,
    blamed,
)
from mincc.lang.lgc.syntax import Declaration, Head, Node
from mincc.lang.lgc.tables import cost_function, is_listed, key_length, listed_cost, listed_table
from mincc.lang.lgc.terms import Terms
from mincc.lang.limits import MAX_NAMED_VARIABLES
from mincc.runtime.costs import Cost
from mincc.runtime.errors import ModelError
from mincc.runtime.formula import Rule

_ENTRY_SIZE = 3
"""What a stored variable or table entry adds to the model's size."""


class VaryingCost(NamedTuple):
    """A declared cost that depends on variables, and so waits until all have their numbers."""

    head: Head
    binders: Binders
    amount: Node
    priority: Callable[[Bindings], int]
    sign: int
    """The variable's value at which it is paid; 0 for a choice, which always pays."""


class Declarations:
    """After construction, every variable of the user's has its number, name and costs."""

    def __init__(self, statements: list[Declaration]) -> None:
        self.namespace = Namespace()
        self.builder = Builder()
        self.varying: list[VaryingCost] = []
        self.namespace.function = Functions(self.namespace).term
        self._domains = Domains(self.namespace, introduces=True)
        for statement in statements:
            for name in _declared_names(statement):
                self.namespace.announce(name)
                if isinstance(statement, syntax.VariableStatement):
                    self.namespace.variables[name.text] = statement.values is not None
        for statement in statements:
            for position, name in enumerate(_declared_names(statement)):
                try:
                    self.namespace.symbols[name.text] = self._symbol(statement, position)
                except ModelError as error:
                    raise error if error.place else name.error(error.cause) from None

    def _symbol(self, statement: Declaration, position: int) -> Symbol:
        match statement:
            case syntax.ConstantStatement(_, value):
                return Constant(Terms(self.namespace).term(value, ())({}))
            case syntax.SetStatement(_, value):
                return self._domains.domain(value, ())({})
            case syntax.TableStatement(head, value):
                return self._table(head, value)
            case syntax.VariableStatement(heads, _, Node() as values):
                return self._choices(statement, heads[position], values)
            case syntax.VariableStatement():
                return self._family(statement, statement.heads[position])

    def _binders(self, head: Head) -> Binders:
        return self._domains.binders(head.binders, (), bare_sets=True)

    def _table(self, head: Head, value: Node) -> Lookup:
        if head.binders is None:
            raise head.name.error("give the table's indices, as in 'table price(Part)'")
        binders = self._binders(head)
        bindings: Bindings = {}
        self.namespace.spend(_ENTRY_SIZE * binders.tries(bindings), head.name)
        each = self._domains.loop(binders, head.name, bindings)
        if is_listed(value, self.namespace):
            indices = dict.fromkeys(binders.index(bindings) for _ in each)
            values, default = listed_table(value, head.name.text, indices, self.namespace)
            # Filled in now, so that the default cannot hide an index that is out of range.
            filled = {index: values.get(index, default) for index in indices}
            return Lookup({index: entry for index, entry in filled.items() if entry is not None})
        term = Terms(self.namespace).term(value, binders.scope)
        return Lookup({binders.index(bindings): term(bindings) for _ in each})

    def priority(self, node: Node | None, scope: Scope) -> Callable[[Bindings], int]:
        if node is None:
            return lambda _: 0
        integer = Terms(self.namespace).integer(node, scope)
        return blamed(node, scope, lambda bindings: checked_priority(integer(bindings)))

    def _expect(self, count: int, head: Head) -> None:
        if len(self.builder.numbers) + count > MAX_NAMED_VARIABLES:
            cause = f"with these, the model passes the limit of {MAX_NAMED_VARIABLES:,} variables"
            raise head.name.error(cause)

    def _members(self, head: Head) -> Binders:
        binders = self._binders(head)
        each = self._domains.loop(binders, head.name, {}) if binders.where else None
        self._expect(binders.tries({}) if each is None else sum(1 for _ in each), head)
        return binders

    def _constant_costs(
        self, statement: syntax.VariableStatement, head: Head, binders: Binders
    ) -> Iterator[tuple[int, Node]]:
        """The others are set aside."""
        if_true, if_false, level = statement.costs
        for sign, value in ((0 if statement.values else 1, if_true), (-1, if_false)):
            if value and varies(value, binders.scope, self.namespace, as_number=True):
                priority = self.priority(level, binders.scope)
                self.varying.append(VaryingCost(head, binders, value, priority, sign))
            elif value:
                yield sign, value

    def _family(self, statement: syntax.VariableStatement, head: Head) -> Family:
        binders = self._members(head)
        bindings: Bindings = {}
        priority = self.priority(statement.costs.priority, binders.scope)
        costs = [
            (sign, cost_function(value, head.name.text, binders, self.namespace))
            for sign, value in self._constant_costs(statement, head, binders)
        ]
        family: dict[Element, int] = {}
        for _ in binders.each(bindings):
            index = binders.index(bindings)
            variable = family[index] = self.builder.variable(
                indexed_name(head.name.text, index),
                optional=statement.optional,
                is_input=statement.is_input,
            )
            for sign, cost in costs:
                self.builder.costs[priority(bindings)][sign * variable] = cost(bindings)
        return Family(family)

    def _choices(self, statement: syntax.VariableStatement, head: Head, values: Node) -> Choices:
        binders, name = self._members(head), head.name
        bindings: Bindings = {}
        domain = self._domains.domain(values, binders.scope)
        self._expect(sum(len(domain(bindings).members) for _ in binders.each(bindings)), head)
        members: dict[Element, Cases] = {}
        for _ in binders.each(bindings):
            index = binders.index(bindings)
            rule = Rule(indexed_name(name.text, index), name.source.file, statement.line)
            members[index] = self.builder.cases(rule, domain(bindings).members)
        priority = self.priority(statement.costs.priority, binders.scope)
        for _, value in self._constant_costs(statement, head, binders):
            cost = self._value_cost(value, name.text, members, binders)
            for _ in binders.each(bindings):
                cases, costs = (
                    members[binders.index(bindings)],
                    self.builder.costs[priority(bindings)],
                )
                for variable, element in zip(cases.columns[0], cases.values.values(), strict=True):
                    costs[variable] = cost(bindings, element)
        return Choices(members)

    def _value_cost(
        self, value: Node, owner: str, members: dict[Element, Cases], binders: Binders
    ) -> Callable[[Bindings, Element], Cost]:
        """A table's keys are the values, or the indices and then the values."""
        if not is_listed(value, self.namespace):
            term = Terms(self.namespace).number(value, binders.scope)
            return lambda bindings, _: term(bindings)
        pairs = [(index, it) for index, cases in members.items() for it in cases.values.values()]
        if not pairs or key_length(value, self.namespace) == len(parts(pairs[0][1])):
            shared = listed_cost(value, owner, dict.fromkeys(it for _, it in pairs), self.namespace)
            return lambda _, element: shared(element)
        own = listed_cost(value, owner, dict.fromkeys(map(joined, pairs)), self.namespace)
        return lambda bindings, element: own(joined([binders.index(bindings), element]))


def _declared_names(statement: Declaration) -> list[Node]:
    if isinstance(statement, syntax.VariableStatement):
        return [head.name for head in statement.heads]
    return [statement.head.name if isinstance(statement, syntax.TableStatement) else statement.name]
