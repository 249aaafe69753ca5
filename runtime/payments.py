"""What a solution pays for, in the user's names. The payments add up to its cost."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from mincc.runtime.choices import Value
from mincc.runtime.costs import Cost, cost_text
from mincc.runtime.errors import printable
from mincc.runtime.formula import DEFINITION, Rule
from mincc.runtime.image import Image


class Payment(NamedTuple):
    """For a variable's value, a `prefer` rule or soft clause that is broken, or a table's row."""

    name: str
    value: bool
    """False for a rule that does not hold."""
    cost: Cost
    rule: Rule | None = None

    @property
    def subject(self) -> str:
        if self.rule:
            return str(self.rule) if self.value else f"breaking {self.rule}"
        return self.name if self.value else f"{self.name} = false"

    def __str__(self) -> str:
        return printable(f"{cost_text(self.cost)} for {self.subject}")

    def as_json(self) -> dict[str, Any]:
        record = {"name": self.name, "value": self.value, "cost": json_cost(self.cost)}
        return record | {"rule": self.rule._asdict()} if self.rule else record


def json_cost(cost: Cost | None) -> int | float | str | None:
    """A number if Python's JSON would write it exactly, otherwise a string such as "1/3"."""
    if cost is None or isinstance(cost, int):
        return cost
    text = cost_text(cost)
    return float(cost) if repr(float(cost)) == text else text


def json_value(value: bool | Value) -> int | float | str | None:
    return value if isinstance(value, str) else json_cost(value)


def payments(
    image: Image, literals: Sequence[int], new_costs: Mapping[int, Cost], priority: int
) -> list[Payment]:
    """`literals` are a solution of the formula, helper variables included."""
    vocabulary = image.vocabulary
    costs = image.formula.priorities.get(priority, {}) if priority else {**image.costs, **new_costs}
    stands_for = {switch.when_false: -switch.removes for switch in vocabulary.switches}
    paid = []
    for literal in literals:
        cost = costs.get(literal)
        if not cost:
            continue
        literal = stands_for.get(literal, literal)
        rule = image.formula.preferences.get(literal) if literal > vocabulary.size else None
        if rule:
            paid.append(Payment(rule.name, False, cost, rule))
        else:
            paid.append(Payment(vocabulary.name(abs(literal)), literal > 0, cost))
    true = set(literals)
    for table in image.formula.structure.tables if true and not priority else ():
        if cost := table.cost(true):
            rule = Rule("table") if table.rule == DEFINITION else image.formula.rules[table.rule]
            paid.append(Payment(rule.name, True, cost, rule))
    return sorted(paid, key=lambda payment: -payment.cost)
