"""The questions that follow the first answer. Each is answered in full, or raises."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

from mincc.questions.price_tags import Prices, price_tags
from mincc.runtime.costs import CostLike
from mincc.runtime.deadline import Deadline
from mincc.runtime.errors import OptionError
from mincc.runtime.query import FixingLike, NewCosts, RemovalLike
from mincc.runtime.result import Result
from mincc.runtime.solver import Solver

if TYPE_CHECKING:
    from mincc.compiler.selector import SelectorLike
    from mincc.questions.counting import Counter
    from mincc.questions.explanation import Explanation
    from mincc.questions.rule_base import RuleBase
    from mincc.questions.session import Session
    from mincc.runtime.asked_rule import RuleFunction


class Questions(Solver):
    """The part of `Program` that explains, lists, counts and prices.

    Each question takes an instance as `solve` does, and raises TimeLimitError if it is not
    answered in full within `time_limit` seconds.
    """

    def explain(
        self,
        fixing: FixingLike = (),
        remove: RemovalLike = None,
        *,
        time_limit: float | None = None,
    ) -> "Explanation":
        """Say why the instance has no solution: which fixings conflict, and by which rules.

        If it has one, the explanation is empty and false, and its `feasible` is True.
        """
        from mincc.questions.explanation import explain

        return explain(
            self, lambda: self._rule_base, fixing, remove, Deadline("the explanation", time_limit)
        )

    def solutions(
        self,
        fixing: FixingLike = (),
        remove: RemovalLike = None,
        *,
        limit: int | None = None,
        within: CostLike | None = None,
        costs: NewCosts = None,
        time_limit: float | None = None,
    ) -> Iterator[Result]:
        """Yield the solutions lazily, cheapest first, each once.

        The list ends after `limit` of them, or where they cost more than `within` above the
        cheapest: `within=0` gives all optima. The time between yields is not counted.
        """
        from mincc.questions.listing import cheapest_first

        self._image.vocabulary.remind("solutions")
        deadline = Deadline("the list of solutions", time_limit)
        return cheapest_first(self, self._query(fixing, remove, costs), limit, within, deadline)

    def consequences(
        self,
        fixing: FixingLike = (),
        remove: RemovalLike = None,
        *,
        names: Iterable[Any] | None = None,
        time_limit: float | None = None,
    ) -> dict[str, Any] | None:
        """The only value left to each variable that the rules and the fixing force.

        Fixed variables are among them. A choice has its value if one alone is left. Otherwise
        each value that is ruled out is False, as `colour=red`. `names` asks about those alone.
        None if the instance has no solution.
        """
        from mincc.questions.consequences import consequences

        deadline = Deadline("the list of consequences", time_limit)
        return consequences(self, self._query(fixing, remove), names, deadline)

    def prices(
        self,
        fixing: FixingLike = (),
        remove: RemovalLike = None,
        *,
        costs: NewCosts = None,
        time_limit: float | None = None,
        priority: int = 0,
        names: Iterable[Any] | None = None,
    ) -> Prices | None:
        """For each variable, the least cost of a solution with it true, and with it false.

        A choice maps each of its values to that cost. A value that no solution has is priced None.
        Each cost is that of the best solution at one `priority`. None if there is no solution.
        With `names`, only their tags are worked out.
        """
        deadline = Deadline("the list of price tags", time_limit)
        return price_tags(self, self._query(fixing, remove, costs), names, priority, deadline)

    def session(
        self,
        fixing: FixingLike = (),
        remove: RemovalLike = None,
        *,
        costs: NewCosts = None,
        state: Mapping[str, Any] | None = None,
    ) -> "Session":
        """Start configuring, click by click; or go on from the `state` of an earlier session."""
        from mincc.questions.session import Session

        if state is None:
            return Session(self, lambda: self._rule_base, fixing, remove, costs)
        if self._query(fixing).literals or remove is not None or costs is not None:
            raise OptionError("a session's `state` holds its fixing, removals and costs already")
        return Session._restored(self, lambda: self._rule_base, state)

    def count(
        self,
        fixing: FixingLike = (),
        remove: RemovalLike = None,
        *,
        rule: "str | RuleFunction | None" = None,
        selector: "SelectorLike | None" = None,
        time_limit: float | None = None,
    ) -> int:
        """The exact number of solutions, over the variables that are not removed.

        Circuits do the counting; with a branching `rule` or a `selector`, plain DPLL does.
        """
        from mincc.questions.counting import count_by_dpll
        from mincc.questions.projection import count_projected

        deadline = Deadline("the count", time_limit)
        query = self._query(fixing, remove)
        literals = query.literals + query.defaults()

        def count_all() -> int:
            if rule is None and selector is None:
                return self._counter.count(literals, deadline)
            return count_by_dpll(self._image.formula, literals, rule, selector, deadline)

        self._image.vocabulary.remind("count")
        if self._image.vocabulary.projection is None:
            return count_all()
        return count_projected(self._image.formula, literals, deadline, count_all)

    @cached_property
    def _rule_base(self) -> "RuleBase":
        from mincc.lang.collector import paused_collector
        from mincc.questions.rule_base import RuleBase

        with paused_collector():
            return RuleBase(self._image.formula)

    @cached_property
    def _counter(self) -> "Counter":
        from mincc.compiler.compilation import Compilation
        from mincc.questions.counting import Counter

        return Counter(Compilation.of(self))
