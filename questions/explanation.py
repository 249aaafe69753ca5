"""Why an instance has no solution, in the user's own fixings and rules."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from mincc.compiler.budget import Budget
from mincc.compiler.cadical import SatOracle
from mincc.questions.rule_base import RuleBase
from mincc.runtime.costs import STEPS_PER_SECOND
from mincc.runtime.deadline import Deadline
from mincc.runtime.errors import BudgetError, printable
from mincc.runtime.formula import Formula, Rule
from mincc.runtime.query import FixingLike, RemovalLike, all_literals
from mincc.runtime.solver import Solver

GLANCE_STEPS = 200_000
"""For the program to find a solution, which spares loading a SAT solver."""
WARNING_STEPS = 3 * STEPS_PER_SECOND
WARNING_RULES = 8

_Values = Sequence[tuple[str, bool]]


@dataclass(frozen=True)
class Explanation:
    """True if there is something to explain. `str` gives it in words."""

    feasible: bool
    fixings: Any
    """Some of the fixings, as a dict or list like the one given. They conflict, and leaving
    out any one of them ends the conflict."""
    rules: list[Rule]
    """Rules that refute those fixings, and no longer do if any one is left out."""
    give_up: Any
    """The fewest fixings without which the whole instance has a solution, in the same form.
    None if the rules alone have no solution."""
    _named_fixings: _Values = field(default=(), repr=False, compare=False)
    _named_give_up: _Values = field(default=(), repr=False, compare=False)

    def __bool__(self) -> bool:
        return not self.feasible

    def __str__(self) -> str:
        if self.feasible:
            return "the instance has a solution, so nothing conflicts"
        rules = list(map(str, self.rules))
        if self.give_up is None:
            sections = {"these rules have no solution, whatever is fixed": rules}
        else:
            sections = {
                "fixings that conflict": _lines(self._named_fixings),
                "by these rules": rules,
                "fewest fixings to give up": _lines(self._named_give_up),
            }
        return "\n".join(
            f"{title}:" + "".join(f"\n  {printable(line)}" for line in lines)
            for title, lines in sections.items()
            if lines
        )

    def as_json(self) -> dict[str, Any]:
        return {
            "feasible": self.feasible,
            "fixings": _records(self._named_fixings),
            "rules": [rule._asdict() for rule in self.rules],
            "give_up": None if self.give_up is None else _records(self._named_give_up),
        }


def _lines(values: _Values) -> list[str]:
    return [f"{name} = {str(value).lower()}" for name, value in values]


def _records(values: _Values) -> list[dict[str, str | bool]]:
    return [{"name": name, "value": value} for name, value in values]


def explain(
    program: Solver,
    rules_of: Callable[[], RuleBase],
    fixing: FixingLike,
    remove: RemovalLike,
    deadline: Deadline,
) -> Explanation:
    if isinstance(fixing, Iterable) and not isinstance(fixing, Mapping | str | bytes):
        fixing = list[Any](fixing)
    query = program._query(fixing, remove)
    given = dict(zip(query.literals, fixing or (), strict=True))

    def as_given(literals: Sequence[int]) -> Any:
        items = [given[literal] for literal in literals]
        return {item: fixing[item] for item in items} if isinstance(fixing, Mapping) else items

    def named(literals: Sequence[int]) -> _Values:
        return [(program._image.vocabulary.name(abs(item)), item > 0) for item in literals]

    nothing = Explanation(True, as_given([]), [], as_given([]))
    if program._answer(query, deadline.left(), GLANCE_STEPS).has_solution:
        return nothing
    rule_base, literals, switches = rules_of(), list(given), query.switch_literals()
    with SatOracle([*rule_base.formula.clauses, *zip(switches)], None, deadline) as oracle:
        if oracle.allows(literals):
            return nothing
        conflict = oracle.minimal_core(literals)
        # Mostly one is enough, and then the latest is the one that a user would take back.
        alone = (one for one in conflict[::-1] if oracle.allows([x for x in literals if x != one]))
        give_up = list(islice(alone, 1))
    rules = rule_base.conflict(conflict + switches, deadline)
    if not conflict:
        return Explanation(False, as_given([]), rules, None)
    give_up = give_up or rule_base.fewest_to_give_up(literals, switches, deadline)
    return Explanation(
        False, as_given(conflict), rules, as_given(give_up), named(conflict), named(give_up)
    )


def conflicting_rules_text(formula: Formula) -> str:
    """To end the warning that a model has no solution. Its work is bounded."""
    switches = all_literals(formula.vocabulary, None, None)
    try:
        rules = RuleBase(formula).conflict(switches, Deadline(), Budget(WARNING_STEPS))
    except BudgetError:
        return "; `mincc explain` names the rules that conflict"
    shown = ", ".join(map(str, rules[:WARNING_RULES]))
    if len(rules) > WARNING_RULES:
        shown += f" and {len(rules) - WARNING_RULES:,} more, which `mincc explain` names"
    return f"; {'these rules conflict' if len(rules) > 1 else 'this rule cannot hold'}: {shown}"
