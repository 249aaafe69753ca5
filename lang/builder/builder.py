"""Variables, rules and costs to a formula in which everything remembers its rule."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from copy import copy
from functools import cached_property
from math import prod
from numbers import Integral

from mincc.lang.builder.elements import Element, element_text
from mincc.lang.builder.encoding import Encoder
from mincc.lang.builder.gates import FALSE, TRUE, Gate, Rails, member, opposite, table_of
from mincc.lang.builder.quantities import Cases, Quantity, total_of
from mincc.lang.limits import MAX_NAMED_VARIABLES
from mincc.runtime.choices import Choice, Value, value_text
from mincc.runtime.constraints import OneOf, Structure, Table
from mincc.runtime.costs import Cost, exact
from mincc.runtime.errors import ModelError
from mincc.runtime.formula import Formula, Rule
from mincc.runtime.lowering.definitions import Definitions
from mincc.runtime.names import Switch, Vocabulary

MAX_PRIORITY = 1_000_000


def checked_priority(priority: object) -> int:
    if not isinstance(priority, Integral) or abs(int(priority)) > MAX_PRIORITY:
        raise ModelError(f"a priority is a whole number within ±{MAX_PRIORITY:,}, not {priority!r}")
    return int(priority)


class Builder:
    """The user's variables come first, since helpers are numbered after them: declare them all,
    with their costs, before any rule. A ModelError from here has no place."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}
        self.choices: dict[str, Choice] = {}
        self.optional: dict[int, str] = {}
        self.inputs: list[int] = []
        self.costs: defaultdict[int, dict[int, Cost]] = defaultdict(dict)
        """By priority, and then by literal."""
        self._rules: list[Rule] = []
        self._one_ofs: list[OneOf] = []
        self._switches: list[Switch] = []
        self._preferences: dict[int, Rule] = {}

    def variable(self, name: str, *, optional: bool = False, is_input: bool = False) -> int:
        if name in self.numbers or name in self.choices:
            raise ModelError(f"two variables would both be named '{name}'")
        if len(self.numbers) >= MAX_NAMED_VARIABLES:
            raise ModelError(f"the model passes the limit of {MAX_NAMED_VARIABLES:,} variables")
        variable = self.numbers[name] = len(self.numbers) + 1
        if optional:
            self.optional[variable] = name
        if is_input:
            self.inputs.append(variable)
        return variable

    def choice(self, declaration: Rule, values: Sequence[Value]) -> Choice:
        """It takes the declaration's name."""
        name = declaration.name
        if name in self.numbers or name in self.choices:
            raise ModelError(f"two variables would both be named '{name}'")
        if not values:
            raise ModelError(f"the choice '{name}' has no value")
        variables = tuple(self.variable(f"{name}={value_text(value)}") for value in values)
        self._one_ofs.append(OneOf(variables, self._number(declaration)))
        self.choices[name] = Choice(name, tuple(values), variables[0])
        return self.choices[name]

    def cases(self, declaration: Rule, elements: Collection[Element]) -> Cases:
        """A choice, as a quantity. A tuple among its values shows as its text."""
        values = [element_text(it) if isinstance(it, tuple) else it for it in elements]
        return Cases.of(self.choice(declaration, values), elements)

    @cached_property
    def encoder(self) -> Encoder:
        """Its first use ends the declarations."""
        definitions = Definitions(len(self.numbers))
        rails: dict[int, int] = {}
        for variable, name in self.optional.items():
            present = definitions.new_variable()
            definitions.add([(-variable, present)])
            when_false = definitions.new_conjunction((present, -variable))
            for costs in self.costs.values():
                if -variable in costs:
                    costs[when_false] = costs.pop(-variable)
            self._switches.append(Switch(name, present, variable, when_false))
            rails |= {variable: when_false, when_false: variable}
        return Encoder(definitions, rails)

    @property
    def rails(self) -> Rails:
        return self.encoder.rails

    def switch(self, name: str) -> int:
        """For an optional rule: a helper that is true unless an instance removes the name."""
        variable = self.encoder.definitions.new_variable()
        self._switches.append(Switch(name, variable))
        return variable

    def require(self, rule: Rule, conjuncts: Iterable[Gate], switch: int = 0) -> None:
        number = self._number(rule)
        for gate in conjuncts:
            self.encoder.require(gate, number, (-switch,) if switch else ())

    def prefer(
        self, rule: Rule, gate: Gate, cost: Cost, priority: int = 0, switch: int = 0
    ) -> None:
        """The cost is paid when the gate does not hold."""
        costs = self.costs[priority]
        if gate is not TRUE:
            failure = self.encoder.failure(gate)
            broken = self.encoder.definitions.new_conjunction(
                (switch, *failure) if switch else failure
            )
            costs[broken], self._preferences[broken] = cost, rule

    def pay_by_table(self, rule: Rule, table: Table, priority: int = 0, switch: int = 0) -> None:
        """The row that is taken is paid for. The table forbids nothing: any other costs 0."""
        if priority or switch:
            rows = defaultdict(list)
            for row, cost in zip(table.rows(), table.costs, strict=True):
                rows[cost].append(row)
            for cost in filter(None, rows):
                avoided = opposite(member(table_of(table.columns, rows[cost])), {})
                self.prefer(rule, avoided, cost, priority, switch)
        elif table.cells:
            whole = table.row_count == prod(map(len, table.columns))
            holds = 0 if whole else self.encoder.definitions.new_variable()
            self.encoder.constraints.append(table._replace(holds=holds, rule=self._number(rule)))

    def pay(
        self, rule: Rule, amount: Quantity, priority: int = 0, unless: Gate = FALSE, switch: int = 0
    ) -> None:
        """An amount that may depend on variables. Where it can, it becomes their own cost."""
        total, costs, condition = total_of(amount), self.costs[priority], 0
        if total.constant or not total.length:
            self.prefer(rule, unless, exact(total.constant), priority, switch)
        if unless is TRUE or not total.length:
            return
        if switch or unless is not FALSE:
            failure = (*filter(None, [switch]), *self.encoder.failure(unless))
            condition = self.encoder.definitions.new_conjunction(failure)
        for weight, item in total.terms:
            if isinstance(item, Cases) and len(item.columns) > 1:
                columns, rows = [*item.columns], [*item.values]
                if condition:
                    columns, rows = [*columns, (-condition, condition)], [(*it, 1) for it in rows]
                prices = [exact(weight * value) for value in item.values.values()]
                self.pay_by_table(rule, table_of(columns, rows, prices), priority)
                continue
            for value, gate in item.terms() if isinstance(item, Cases) else [(1, item)]:
                if isinstance(gate, int) and not condition:
                    costs[gate] = exact(costs.get(gate, 0) + weight * value)
                elif weight * value and gate is not FALSE:
                    held = [condition, 0 if gate is TRUE else self.encoder.literal(gate)]
                    paid = self.encoder.definitions.new_conjunction(tuple(filter(None, held)))
                    costs[paid], self._preferences[paid] = exact(weight * value), rule

    def fork(self) -> "Builder":
        """The same declarations, to add rules to while this one takes more declarations."""
        twin = Builder()
        vars(twin).update({name: copy(value) for name, value in vars(self).items()})
        twin.costs.update({priority: dict(own) for priority, own in self.costs.items()})
        return twin

    def formula(self) -> Formula:
        definitions, formula = self.encoder.definitions, Formula()
        constraints = [*self._one_ofs, *self.encoder.constraints]
        formula.structure = Structure(
            definitions.variable_count, definitions.clauses, definitions.clause_rules, constraints
        )
        formula.costs = self.costs[0]
        formula.priorities = {level: costs for level, costs in self.costs.items() if level}
        formula.vocabulary = Vocabulary(
            len(self.numbers),
            dict(enumerate(self.numbers, 1)),
            switches=tuple(self._switches),
            choices=tuple(self.choices.values()),
            inputs=tuple(self.inputs),
        )
        formula.rules, formula.preferences = self._rules, self._preferences
        return formula

    def _number(self, rule: Rule) -> int:
        self._rules.append(rule)
        return len(self._rules) - 1
