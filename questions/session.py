"""Configuring click by click. A click solves only the components that it reaches."""

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Self

from mincc.questions.consequences import Consequences
from mincc.questions.price_list import PriceList, is_feasible, never_of
from mincc.questions.price_tags import PriceTags, named_entries
from mincc.runtime.choices import Choice
from mincc.runtime.costs import Cost
from mincc.runtime.deadline import Deadline
from mincc.runtime.errors import InstanceError
from mincc.runtime.names import Named
from mincc.runtime.payments import json_cost, json_value
from mincc.runtime.query import (
    FixingLike,
    NewCosts,
    Query,
    RemovalLike,
    cost_pairs,
    key_of,
    literals_of,
)
from mincc.runtime.result import Result
from mincc.runtime.solver import Solver
from mincc.runtime.tables import kernel_literal
from mincc.runtime.values import is_missing, plain

if TYPE_CHECKING:
    from mincc.questions.conflict import Conflict, Reason, Repair
    from mincc.questions.rule_base import RuleBase


class Session:
    """One user's clicks. Any number of sessions may share a program, in any threads."""

    def __init__(
        self,
        solver: Solver,
        rules_of: "Callable[[], RuleBase]",
        fixing: FixingLike,
        remove: RemovalLike,
        costs: NewCosts,
    ) -> None:
        self._solver, self._rules_of = solver, rules_of
        self._vocabulary = vocabulary = solver._image.vocabulary
        self._costs = cost_pairs(vocabulary, costs)
        self._query = solver._query((), remove, self._costs or None)
        self._gone = {vocabulary.switches[place].removes for place in self._query.removed}
        self._list = PriceList(solver, self._query)
        self._conflict: Conflict | None = None
        self._history: list[list[int]] = []
        self._go(self._clicks_of(fixing))

    def set(self, name: str | int | Named, value: Any = True) -> "Conflict | None":
        """Fix a variable or a choice, in place of any earlier value. A click that conflicts is
        kept like any other, and gives its `conflict`. None, NaN and pd.NA unset it."""
        self._step(self._after(name, value))
        return self.conflict

    def unset(self, name: str | int | Named) -> None:
        """Take back every click on a variable or a choice."""
        self._step(self._after(name, None))

    def reset(self) -> None:
        """Take back all clicks."""
        self._step([])

    def repair(self, repair: "Repair | None" = None) -> None:
        """Give up the clicks that one of the conflict's repairs names; by default, the first."""
        if repair is None:
            if self.conflict is None:
                return
            if not self.conflict.repairs:
                raise InstanceError("giving up earlier clicks cannot help; undo the last one")
            repair = self.conflict.repairs[0]
        lost = literals_of(self._vocabulary, repair.give_up)
        self._step([click for click in self._query.literals if click not in lost])

    def undo(self) -> bool:
        """Take back the last `set`, `unset`, `reset` or `repair`. False if there is none."""
        if not self._history:
            return False
        self._go(self._history[-1])
        self._history.pop()
        return True

    @property
    def fixing(self) -> dict[str, Any]:
        """The clicks, oldest first."""
        return dict(map(self._vocabulary.spelled, self._query.literals))

    @property
    def result(self) -> Result:
        """The cheapest completion."""
        return self._result

    @property
    def prices(self) -> Mapping[str, Any] | None:
        """As `Program.prices`, but each tag is worked out when it is read."""
        return self._prices

    @property
    def consequences(self) -> Mapping[str, Any] | None:
        """As `Program.consequences`, but each name is worked out when it is looked up."""
        return self._consequences

    @property
    def conflict(self) -> "Conflict | None":
        """None while there is a solution."""
        if self._conflict is None and not self._result.has_solution:
            from mincc.questions.conflict import Conflict

            self._conflict = Conflict(self._solver, self._rules_of, self._query)
        return self._conflict

    def cost_if(self, name: str | int | Named, value: Any = True) -> Cost | None:
        """The cost after such a `set`. Unlike a tag, it may replace a click or set an input."""
        return self._solver._answer(self._query._replace(literals=self._after(name, value))).cost

    def why(self, name: str | int | Named, value: Any = None) -> "Reason | None":
        """The fixings and rules that force a variable or a choice; with a `value`, those that
        force it or rule it out. None if it is not forced."""
        from mincc.questions.conflict import reason_for

        named_entries(self._query, [name])  # refuses a removed variable
        if not self._result.has_solution:
            raise InstanceError("the session has no solution; its `conflict` says why")
        literal = self._literal(name, self._result[name] if is_missing(value) else value)
        variable = abs(literal)
        held = variable if self._result[variable] else -variable
        other = [kernel_literal(-held)]
        _, (price,) = self._list.ask(self._query, other, Deadline(), only_possible=True)
        forced = price == never_of(self._query)
        return reason_for(held, self._query, self._rules_of()) if forced else None

    @property
    def state(self) -> dict[str, Any]:
        """Plain JSON, for `program.session(state=...)`. It goes by names, not numbers."""

        def spelled(clicks: list[int]) -> list[list[Any]]:
            pairs = map(self._vocabulary.spelled, clicks)
            return [[name, json_value(value)] for name, value in pairs]

        return {
            "clicks": spelled(self._query.literals),
            "history": list(map(spelled, self._history)),
            "remove": [self._vocabulary.switches[place].name for place in self._query.removed],
            "costs": {
                self._vocabulary.name(variable): list(map(json_cost, pair))
                for variable, pair in self._costs.items()
            },
        }

    @classmethod
    def _restored(
        cls, solver: Solver, rules_of: "Callable[[], RuleBase]", state: Mapping[str, Any]
    ) -> Self:
        try:
            *history, clicks = map(dict, [*state.get("history", ()), state["clicks"]])
        except (AttributeError, KeyError, TypeError, ValueError):
            cause = "this is no session's state: it needs 'clicks', a list of [name, value]"
            raise InstanceError(cause) from None
        session = cls(solver, rules_of, clicks, state.get("remove"), state.get("costs"))
        session._history = list(map(session._clicks_of, history))
        return session

    def __repr__(self) -> str:
        return f"<Session of {len(self._query.literals):,} clicks: {self._result!r}>"

    def _literal(self, name: object, value: object) -> int:
        return self._vocabulary.literal(key_of(self._vocabulary, name), plain(value))

    def _after(self, name: object, value: object) -> list[int]:
        if not is_missing(value):
            return self._with(self._query.literals, self._literal(name, value))
        _, item = self._vocabulary.entry(key_of(self._vocabulary, name))
        own = item.variables if isinstance(item, Choice) else (item,)
        return [click for click in self._query.literals if abs(click) not in own]

    def _clicks_of(self, fixing: FixingLike) -> list[int]:
        clicks: list[int] = []
        for literal in literals_of(self._vocabulary, fixing):
            clicks = self._with(clicks, literal)
        return clicks

    def _with(self, clicks: Iterable[int], literal: int) -> list[int]:
        if literal in self._gone:
            name = self._vocabulary.name(literal)
            raise InstanceError(f"'{name}' is removed, so it cannot be fixed true")
        choice = self._vocabulary.owner(literal)
        rivals = choice.variables if choice else ()
        kept = (item for item in clicks if abs(item) != abs(literal) and item not in rivals)
        return [*kept, literal]

    def _step(self, clicks: list[int]) -> None:
        before = self._query.literals
        self._go(clicks)
        self._history.append(before)

    def _go(self, clicks: list[int]) -> None:
        """Nothing changes if the solve is interrupted."""
        query = Query(clicks, *self._query[1:])
        result, _ = self._list.ask(query, (), Deadline())
        solved = is_feasible(result, Deadline())
        self._query, self._result = query, result
        self._prices = PriceTags(self._list, query) if solved else None
        self._consequences = Consequences(self._list, query) if solved else None
        self._conflict = None
