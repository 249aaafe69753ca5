"""Why an instance has no solution, in the user's own fixings and rules."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from mincc.compiler.budget import Budget
from mincc.compiler.cadical import SatOracle
from mincc.questions.rule_base import RuleBase
from mincc.runtime.choices import Value, setting_text
from mincc.runtime.costs import STEPS_PER_SECOND
from mincc.runtime.deadline import Deadline
from mincc.runtime.errors import BudgetError, printable
from mincc.runtime.formula import Formula, Rule
from mincc.runtime.payments import json_value
from mincc.runtime.query import FixingLike, RemovalLike, all_literals, stated
from mincc.runtime.solver import Solver

GLANCE_STEPS = 200_000
"""For the program to find a solution, which spares loading a SAT solver."""
WARNING_STEPS = 3 * STEPS_PER_SECOND
WARNING_RULES = 8

_Values = Sequence[tuple[str, bool | Value]]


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
    None if giving up fixings cannot help."""
    _named_fixings: _Values = field(default=(), repr=False, compare=False)
    _named_give_up: _Values = field(default=(), repr=False, compare=False)
    inputs: Sequence[str] = field(default=(), compare=False)
    """Those that the conflict needs to be false, as they are while no instance fixes them."""

    def __bool__(self) -> bool:
        return not self.feasible

    def __str__(self) -> str:
        if self.feasible:
            return "the instance has a solution, so nothing conflicts"
        rules = list(map(str, self.rules))
        if self.give_up is None and not self._named_fixings and not self.inputs:
            sections = {"these rules have no solution, whatever is fixed": rules}
        else:
            sections = {
                "fixings that conflict": setting_lines(self._named_fixings),
                "inputs that are false, since they are not fixed": list(self.inputs),
                "by these rules": rules,
                "fewest fixings to give up": setting_lines(self._named_give_up),
            }
        return sections_text(sections)

    def as_json(self) -> dict[str, Any]:
        return {
            "feasible": self.feasible,
            "fixings": _records(self._named_fixings),
            "rules": [rule._asdict() for rule in self.rules],
            "give_up": None if self.give_up is None else _records(self._named_give_up),
            **({"inputs": list(self.inputs)} if self.inputs else {}),
        }


def sections_text(sections: Mapping[str, Sequence[str]]) -> str:
    return "\n".join(
        f"{title}:" + "".join(f"\n  {printable(line)}" for line in lines)
        for title, lines in sections.items()
        if lines
    )


def setting_lines(values: _Values) -> list[str]:
    return [setting_text(name, value) for name, value in values]


def _records(values: _Values) -> list[dict[str, Any]]:
    return [{"name": name, "value": json_value(value)} for name, value in values]


def explain(
    program: Solver,
    rules_of: Callable[[], RuleBase],
    fixing: FixingLike,
    remove: RemovalLike,
    deadline: Deadline,
) -> Explanation:
    written = stated(program._image.vocabulary, fixing)
    query = program._query(written.literals, remove)
    given, as_given = dict.fromkeys(query.literals), written.part
    vocabulary = program._image.vocabulary

    def named(literals: Sequence[int]) -> _Values:
        return [vocabulary.spelled(literal) for literal in literals]

    nothing = Explanation(True, as_given([]), [], as_given([]))
    if program._answer(query, deadline.left(), GLANCE_STEPS).has_solution:
        return nothing
    rule_base, literals = rules_of(), list(given)

    def defaults(kept: Sequence[int]) -> list[int]:
        return vocabulary.defaults(kept, query.removed)

    switches = defaults(vocabulary.inputs)
    with SatOracle([*rule_base.formula.clauses, *zip(switches)], None, deadline) as oracle:

        def allows(kept: Sequence[int]) -> bool:
            return oracle.allows([*kept, *defaults(kept)[len(switches) :]])

        if allows(literals):
            return nothing
        conflict = (
            minimal_fixing(literals, allows) if vocabulary.inputs else oracle.minimal_core(literals)
        )
        # Mostly one is enough, and then the latest is the one that a user would take back.
        alone = (one for one in conflict[::-1] if allows([x for x in literals if x != one]))
        give_up: list[int] | None = list(islice(alone, 1))
        idle = defaults(conflict)[len(switches) :]
        if idle and not oracle.allows([*conflict, *idle]):
            idle = oracle.minimal_core(idle, conflict)
    rules = rule_base.conflict([*conflict, *idle, *switches], deadline)
    wishes = [item for item in literals if -item not in vocabulary.inputs]
    give_up = give_up or rule_base.fewest_to_give_up(wishes, defaults(wishes), deadline)
    return Explanation(
        False,
        as_given(conflict),
        rules,
        None if give_up is None else as_given(give_up),
        named(conflict),
        named(give_up or ()),
        [vocabulary.name(-literal) for literal in idle],
    )


def minimal_fixing(fixing: list[int], allows: Callable[[Sequence[int]], bool]) -> list[int]:
    """An input that is left out becomes false, so a fixing that was needed may cease to be."""
    while True:
        before = fixing
        for literal in reversed(before):
            if not allows(rest := [item for item in fixing if item != literal]):
                fixing = rest
        if fixing is before:
            return fixing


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
