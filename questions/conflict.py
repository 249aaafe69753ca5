"""What stands in the way of a click, and the least that must go for it."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from heapq import heappop, heappush
from itertools import count, islice
from typing import Any, NamedTuple

from mincc.compiler.cadical import SatOracle
from mincc.questions.explanation import minimal_fixing, sections_text, setting_lines
from mincc.questions.price_list import narrowed
from mincc.questions.rule_base import RuleBase
from mincc.runtime.choices import Value, setting_text
from mincc.runtime.costs import cost_text
from mincc.runtime.deadline import Deadline
from mincc.runtime.formula import Rule
from mincc.runtime.query import Query
from mincc.runtime.result import Result
from mincc.runtime.solver import Solver

OFFERED_REPAIRS = 10


class Repair(NamedTuple):
    give_up: dict[str, Any]
    result: Result
    """The cheapest solution without those clicks."""


class Reason(NamedTuple):
    """Why a value is forced. No fixing, input or rule can be left out."""

    name: str
    value: bool | Value
    fixings: dict[str, Any]
    rules: list[Rule]
    inputs: list[str]
    """Those that it needs to be false, as they are while nothing fixes them."""

    def __str__(self) -> str:
        subject = setting_text(self.name, self.value)
        return sections_text(
            {
                "forced": [subject],
                "by these fixings": setting_lines(list(self.fixings.items())),
                "by these inputs, which are false": self.inputs,
                "by these rules": list(map(str, self.rules)),
            }
        )


def reason_for(literal: int, query: Query, rule_base: RuleBase) -> Reason:
    """The instance has a solution, and each one holds the literal."""
    vocabulary = query.terms.image.vocabulary
    defaults, split = query.defaults(), len(vocabulary.switches)
    switches, idle = defaults[:split], defaults[split:]
    needed, rules = [literal], list[Rule]()
    if literal not in (given := [*query.literals, *idle]):
        with SatOracle([*rule_base.formula.clauses, *zip(switches), (-literal,)]) as oracle:
            refused = not oracle.allows(given)
            assert refused, "the literal is not forced"
            needed = oracle.minimal_core(given)
        rules = rule_base.conflict([*needed, -literal, *switches], Deadline())
    fixings = dict(vocabulary.spelled(item) for item in needed if item not in idle)
    inputs = [vocabulary.name(-item) for item in needed if item in idle]
    return Reason(*vocabulary.spelled(literal), fixings, rules, inputs)


class Conflict:
    """Of an instance with no solution. Its last fixing is the click, which is to stay."""

    def __init__(self, solver: Solver, rules_of: Callable[[], RuleBase], query: Query) -> None:
        self._solver, self._rules_of = solver, rules_of
        self._earlier, self._alone = (
            query.literals[:-1],
            query._replace(literals=query.literals[-1:]),
        )
        self.click = self._named(self._alone.literals)

    @property
    def fixings(self) -> dict[str, Any]:
        """Earlier clicks that rule the click out, but not with any one of them left out."""
        return self._named(self._in_the_way)

    @cached_property
    def rules(self) -> list[Rule]:
        """Those by which `fixings` rule the click out."""
        query = narrowed(self._alone, self._in_the_way)
        return self._rules_of().conflict(query.literals + query.defaults(), Deadline())

    @cached_property
    def repairs(self) -> list[Repair]:
        """The cheapest few of `all_repairs`. Empty if giving up earlier clicks cannot help."""
        return list(islice(self.all_repairs(), OFFERED_REPAIRS))

    def all_repairs(self) -> Iterator[Repair]:
        """Each smallest set of earlier clicks to give up, cheapest first, by Lawler's partition."""
        heap: list[tuple[int, int, int, list[int], list[int]]] = []
        serials = count()

        def add_part(decided: list[int]) -> None:
            result = self._solver._nearest(narrowed(self._alone, decided), self._earlier)
            if result.has_solution:
                held = set(result.literals)
                lost = [item for item in self._earlier if item not in held]
                heappush(heap, (len(lost), result._total, next(serials), lost, decided))

        add_part([])
        fewest = heap[0][0] if heap else 0
        while heap and heap[0][0] == fewest:
            *_, lost, decided = heappop(heap)
            kept = [item for item in self._earlier if item not in lost]
            yield Repair(self._named(lost), self._solver._answer(narrowed(self._alone, kept)))
            free = [item for item in lost if -item not in decided]
            for place, item in enumerate(free):
                add_part([*decided, *(-other for other in free[:place]), item])

    def __str__(self) -> str:
        offers = [
            f"{', '.join(setting_lines(list(give_up.items())))}: cost {cost_text(result.cost or 0)}"
            for give_up, result in self.repairs
        ]
        return sections_text(
            {
                "no solution has": setting_lines(list(self.click.items())),
                "together with": setting_lines(list(self.fixings.items())),
                "by these rules": list(map(str, self.rules)),
                "give up one line": offers,
            }
        )

    def __repr__(self) -> str:
        return f"<Conflict of {self.click} with {self.fixings}>"

    @cached_property
    def _in_the_way(self) -> list[int]:
        def allows(kept: Sequence[int]) -> bool:
            return self._solver._answer(narrowed(self._alone, kept)).has_solution

        return minimal_fixing(self._earlier, allows)

    def _named(self, literals: Sequence[int]) -> dict[str, Any]:
        return dict(map(self._alone.terms.image.vocabulary.spelled, literals))
