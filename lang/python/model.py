"""A model that Python builds, by the same builder and gates as one in the language."""

import os
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from math import prod
from typing import Any, NamedTuple, overload

from mincc.lang.builder import gates
from mincc.lang.builder.builder import Builder, checked_priority
from mincc.lang.builder.elements import Element, indexed_name, joined, parts
from mincc.lang.builder.gates import Gate
from mincc.lang.builder.lookalikes import Lookalikes
from mincc.lang.builder.quantities import Total, applied, counted, counting, multiplied, total_of
from mincc.lang.builder.relations import RowError, looked_up, looked_up_or, within
from mincc.lang.collector import paused_collector
from mincc.lang.limits import MAX_NAMED_VARIABLES
from mincc.lang.python.data import (
    element_of,
    entries_of,
    is_optional,
    is_several,
    members_of,
    numbers_by_key,
    rows_of,
)
from mincc.lang.python.expressions import Expression, Owner, Variable
from mincc.lang.python.families import Family
from mincc.lang.python.renumbering import STAND_IN, Renumbering
from mincc.runtime.costs import CostLike, exact
from mincc.runtime.display import Display
from mincc.runtime.errors import ModelError, Place
from mincc.runtime.formula import Formula, Rule
from mincc.runtime.names import plain_key
from mincc.runtime.values import described, is_frame, is_missing, labelled

Formulas = Expression | bool | Iterable[Expression | bool]


class _Statement(NamedTuple):
    rule: Rule
    gates: list[Gate]
    optional: bool
    cost: Total | None
    """Paid if the gates do not all hold. None for a rule."""
    priority: int


class Model:
    """Variables, choices, rules and costs, in any order. It goes wherever a model's path does.

    >>> model = Model()
    >>> lamp, colour = model.var("lamp", cost=12), model.choice("colour", ["red", "black"])
    >>> model.add(lamp | (colour != "black"), name="seen")
    >>> model.formula().vocabulary.size
    3

    Keys after a name make a family, with a member for each combination of them. A family's `cost`
    is one number, a mapping or series by key, a function of the key's parts, or a list in order.
    """

    def __init__(self, name: str = "model", *, title: str = "", unit: str = "") -> None:
        self.name = _checked_name(name)
        self._display = Display(str(title), str(unit))
        self._declared = Builder()
        self._owner = Owner()
        self._statements: list[_Statement] = []
        self._rule_names: set[str] = set()

    @overload
    def var(self, name: str, /, **options: Any) -> Variable: ...
    @overload
    def var(self, name: str, first: Iterable[Any], /, *keys: Any, **options: Any) -> Family: ...
    def var(self, name: str, /, *keys: Any, **options: Any) -> Variable | Family:
        """Takes `cost`, `else_cost`, a `default` for both, `priority` and `optional`."""
        return self._variables(name, keys, False, **options)

    @overload
    def input(self, name: str, /, **options: Any) -> Variable: ...
    @overload
    def input(self, name: str, first: Iterable[Any], /, *keys: Any, **options: Any) -> Family: ...
    def input(self, name: str, /, *keys: Any, **options: Any) -> Variable | Family:
        """Like `var`, but false unless an instance fixes it."""
        return self._variables(name, keys, True, optional=False, **options)

    def choice(
        self,
        name: str,
        values: Iterable[Any] | Callable[..., Iterable[Any]],
        /,
        *keys: Iterable[Any],
        cost: Any = None,
        default: CostLike | None = None,
        priority: int = 0,
    ) -> Any:
        """One of the values, which may be a function of the key. Costs go by value, or by key and
        value."""
        indices, level = self._indices(name, keys), checked_priority(priority)
        is_function = callable(values) and not isinstance(values, Iterable)
        given: Any = values
        shared = {} if is_function else _elements(given)
        domains = {at: _elements(given(*parts(at))) if is_function else shared for at in indices}
        self._expect(sum(map(len, domains.values())))
        pairs = [(index, value) for index, domain in domains.items() for value in domain]
        costs = [] if is_missing(cost) else _value_costs(cost, pairs, default)
        first, rule = len(self._declared.numbers) + 1, _rule_here(name)
        members = {}
        for index, key in indices.items():
            own = rule._replace(name=indexed_name(name, index))
            cases = self._declared.cases(own, domains[index])
            members[index] = key, Variable(self._owner, cases, own.name)
        if costs:
            self._declared.costs[level].update(enumerate(costs, first))
        return Family(self._owner, name, members) if keys else members[()][1]

    def add(self, formulas: Formulas, name: str | None = None, *, optional: bool = False) -> None:
        """A rule: the formula holds, or each of several. A mapping makes a family of rules."""
        self._state(formulas, name, optional, None, 0)

    def prefer(
        self,
        formulas: Formulas,
        cost: CostLike | Expression,
        name: str | None = None,
        *,
        priority: int = 0,
        optional: bool = False,
    ) -> None:
        """Like `add`, but the rule may be broken at its cost."""
        self._state(formulas, name, optional, self._amount(cost), priority)

    def minimize(
        self, amount: Any, name: str | None = None, *, priority: int = 0, optional: bool = False
    ) -> None:
        """Add the amount to the costs."""
        self._state(False, name, optional, self._amount(amount), priority)

    def maximize(
        self, amount: Any, name: str | None = None, *, priority: int = 0, optional: bool = False
    ) -> None:
        """Subtract the amount from the costs."""
        self._state(False, name, optional, multiplied(self._amount(amount), -1), priority)

    def all(self, formulas: Formulas) -> Expression:
        return self._owner.formula(gates.all_of(self._gates(formulas)))

    def any(self, formulas: Formulas) -> Expression:
        return self._owner.formula(gates.any_of(self._gates(formulas)))

    def at_least(self, bound: int | Expression, formulas: Formulas) -> Expression:
        return self._count(">=", bound, formulas)

    def at_most(self, bound: int | Expression, formulas: Formulas) -> Expression:
        return self._count("<=", bound, formulas)

    def exactly(self, bound: int | Expression, formulas: Formulas) -> Expression:
        return self._count("==", bound, formulas)

    def min(self, *numbers: Any) -> Expression:
        return self._extreme(min, numbers)

    def max(self, *numbers: Any) -> Expression:
        return self._extreme(max, numbers)

    def table(self, columns: Iterable[Expression], rows: Any) -> Expression:
        """True when the choices and variables take the values of a row of a list or data frame.

        A frame's columns go by name if it has one for each, and otherwise in order.
        """
        if isinstance(columns, set | frozenset):
            raise ModelError("the columns come in order, and a set has none")
        columns = list(columns)
        names = [str(column) for column in columns]
        if hasattr(rows, "columns") and set(names) <= set(rows.columns):
            rows = rows[names]
        try:
            with paused_collector():
                gate = within(list(map(self._owner.quantity, columns)), rows_of(rows))
        except RowError as error:
            raise ModelError(f"rows[{error.row}]: {error.cause}") from None
        return self._owner.formula(gate)

    def lookup(self, table: Any, *keys: Any, default: CostLike | None = None) -> Expression:
        """The entry of a mapping, series or data frame at the values that the keys take."""
        at = list(map(self._owner.quantity, keys))
        with paused_collector():
            entries = {key: element_of(value) for key, value in entries_of(table).items()}
            if default is None:
                return Expression(self._owner, looked_up("table", entries, at))
            return Expression(self._owner, looked_up_or(exact(default), entries, at))

    def label(self, labels: Mapping[Any, object]) -> None:
        """What a page shows for variables, choices, families and elements, in place of names."""
        pairs = labelled(labels)
        if pairs is None:
            raise ModelError(f"labels map names to texts, not {described(labels)}")
        texts = {str(plain_key(key)): str(text) for key, text in pairs if not is_missing(text)}
        self._display = self._display._replace(labels={**self._display.labels, **texts})

    def formula(self) -> Formula:
        """The model as it stands. It may go on growing."""
        builder = self._declared.fork()
        fresh = Renumbering(builder.rails)
        with paused_collector():
            for statement in self._statements:
                try:
                    _build(statement, builder, fresh)
                except (ModelError, RecursionError) as error:
                    cause = getattr(error, "cause", "the formula nests too deeply")
                    raise ModelError(
                        cause, Place(statement.rule.file, statement.rule.line)
                    ) from None
            formula = builder.formula()
        formula.name, vocabulary = self.name, formula.vocabulary
        labels = {vocabulary.label_key(key): text for key, text in self._display.labels.items()}
        formula.vocabulary = replace(vocabulary, display=self._display._replace(labels=labels))
        return formula

    def __repr__(self) -> str:
        return f"<Model '{self.name}' of {len(self._declared.numbers):,} variables>"

    def _expect(self, count: int) -> None:
        if len(self._declared.numbers) + count > MAX_NAMED_VARIABLES:
            raise ModelError(f"the model passes the limit of {MAX_NAMED_VARIABLES:,} variables")

    def _indices(self, name: str, keys: Sequence[Iterable[Any]]) -> dict[Element, Any]:
        """Each member's index, with its key as the user would write it."""
        _checked_name(name)
        axes = [_elements(axis) for axis in keys]
        self._expect(prod(map(len, axes)))
        if len(axes) == 1:
            return axes[0]
        flat = [[it if isinstance(it, tuple) else (it,) for it in axis.values()] for axis in axes]
        given = (sum(key, ()) for key in product(*flat))
        return dict(zip(map(joined, product(*axes)), given, strict=True))

    def _variables(
        self,
        name: str,
        keys: Sequence[Iterable[Any]],
        is_input: bool,
        *,
        cost: Any = None,
        else_cost: Any = None,
        default: CostLike | None = None,
        priority: int = 0,
        optional: bool = False,
    ) -> Variable | Family:
        indices, level = self._indices(name, keys), checked_priority(priority)
        optional = is_optional(optional)
        sides = [(sign, it) for sign, it in ((1, cost), (-1, else_cost)) if not is_missing(it)]
        costs = [(sign, numbers_by_key(given, indices, default)) for sign, given in sides]
        members = {}
        with paused_collector():
            for place, (index, key) in enumerate(indices.items()):
                own = indexed_name(name, index)
                number = self._declared.variable(own, optional=optional, is_input=is_input)
                members[index] = key, Variable(self._owner, counted(number), own)
                for sign, numbers in costs:
                    self._declared.costs[level][sign * number] = numbers[place]
                if optional:
                    self._owner.rails |= {number: number + STAND_IN, number + STAND_IN: number}
        return Family(self._owner, name, members) if keys else members[()][1]

    def _gates(self, formulas: Formulas) -> list[Gate]:
        return list(map(self._owner.gate, members_of(formulas)))

    def _amount(self, amount: Any) -> Total:
        return total_of(
            self._owner.quantity(amount) if isinstance(amount, Expression) else exact(amount)
        )

    def _count(self, relation: str, bound: int | Expression, formulas: Formulas) -> Expression:
        operands, limit = self._gates(formulas), self._owner.quantity(bound)
        return self._owner.formula(counting(relation, limit, operands, self._owner.rails))

    def _extreme(self, function: Callable[..., Any], numbers: Sequence[Any]) -> Expression:
        given = members_of(numbers[0]) if len(numbers) == 1 else numbers
        totals = list(map(self._amount, given))
        if not totals:
            raise ModelError(f"`{function.__name__}` takes at least one number")
        return Expression(self._owner, applied(lambda *values: function(values), totals))

    def _state(
        self, formulas: Any, name: str | None, optional: bool, cost: Total | None, priority: int
    ) -> None:
        if (optional := is_optional(optional)) and name is None:
            raise ModelError("an optional rule needs a name by which to remove it")
        rule, level = _rule_here(name), checked_priority(priority)
        members = formulas.items() if hasattr(formulas, "items") else [((), formulas)]
        statements = {}
        for key, member in members:
            own = rule._replace(name=indexed_name(rule.name, element_of(key)))
            if name is not None and own.name in self._rule_names:
                raise ModelError(f"two rules would both be named '{own.name}'")
            statements[own.name] = _Statement(own, self._gates(member), optional, cost, level)
        self._rule_names.update(statements)
        self._statements += statements.values()


def _build(statement: _Statement, builder: Builder, fresh: Renumbering) -> None:
    rule, conjuncts, optional, cost, priority = statement
    if optional and builder.numbers.get(rule.name) in builder.optional:
        raise ModelError(f"an optional variable is also named '{rule.name}'")
    switch, own = builder.switch(rule.name) if optional else 0, map(fresh.gate, conjuncts)
    if cost is None:
        builder.require(rule, own, switch)
    else:
        builder.pay(rule, fresh.total(cost), priority, gates.all_of(own), switch)


def _checked_name(name: object) -> str:
    if not isinstance(name, str) or not name.strip():
        raise ModelError(f"a name is some text, not {name!r}")
    return name


def _rule_here(name: str | None) -> Rule:
    """At the line outside this module that is running."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals is globals():
        frame = frame.f_back
    file, line = frame.f_code.co_filename, frame.f_lineno
    file = file.removeprefix(os.path.join(os.getcwd(), ""))
    return Rule(f"line {line}" if name is None else _checked_name(name), file, line)


def _elements(keys: Any) -> dict[Element, Any]:
    """In order, each once, with the spelling given. A data frame gives its rows."""
    if not is_several(keys):
        raise ModelError(f"expected a list or range of keys, not {keys!r}")
    if isinstance(keys, set | frozenset):  # whose own order varies from run to run
        keys = sorted(
            keys, key=lambda key: [(isinstance(it, str), it) for it in parts(element_of(key))]
        )
    if isinstance(keys, range) and len(keys) > MAX_NAMED_VARIABLES:
        raise ModelError(f"the model passes the limit of {MAX_NAMED_VARIABLES:,} variables")
    if hasattr(keys, "itertuples"):
        keys = keys.itertuples(index=False, name=None)
    found = {element_of(key): key for key in keys}
    if len({len(parts(index)) for index in found}) > 1:
        raise ModelError("the keys differ in length")
    lookalikes, here = Lookalikes(), Place(*_rule_here(None)[1:])
    for word in (word for index in found for word in parts(index) if isinstance(word, str)):
        lookalikes.add(word, lambda: here)
    return found


def _value_costs(cost: Any, pairs: list[tuple[Element, Element]], default: Any) -> list[Any]:
    values = dict.fromkeys(value for _, value in pairs)
    if (
        hasattr(cost, "itertuples")
        and cost.shape[1] == 1
        and set(entries_of(cost.iloc[:, 0])) <= values.keys()
    ):
        cost = cost.iloc[:, 0]
    if is_frame(cost) or labelled(cost) is not None:
        cost = entries_of(cost)
        by_value = bool(pairs) and len(parts(next(iter(cost), ()))) == len(parts(pairs[0][1]))
    else:
        by_value = (isinstance(cost, Sequence) or getattr(cost, "ndim", 0) == 1) and len(
            cost
        ) == len(values)
    if not by_value:
        return numbers_by_key(cost, dict.fromkeys(map(joined, pairs)), default)
    costs = dict(zip(values, numbers_by_key(cost, values, default), strict=True))
    return [costs[value] for _, value in pairs]
