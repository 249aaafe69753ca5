"""What is known of one component while it learns, and the rounds that both steps go through."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.component import Component, CostPair, Fixing
from mincc.compiler.decompose.split import Layout
from mincc.compiler.enumerate.partition import partition
from mincc.compiler.plan.plan import Branching
from mincc.learning.decomposition import decomposed
from mincc.learning.lemmas.dominance import with_lemmas, with_pairs
from mincc.learning.lemmas.paths import PathFinder, Solution
from mincc.learning.lemmas.stopping import CLAUSE_GROWTH, FEW_ENUMERATED, Stop, WorstCases
from mincc.learning.lemmas.witnesses import Witnesses
from mincc.learning.sampling import Sampler
from mincc.runtime.formula import Clause

LONGEST = 3
"""Böhm's rule looks at short clauses, so longer lemmas and pairs would not steer it."""
BATCH = 8
"""Instances that are solved side by side, before what they teach is added. It is fixed so that
the number of jobs changes nothing."""


class State:
    """`component` is valid at every moment, so an interrupt loses one batch at most."""

    def __init__(
        self, component: Component, sampler: Sampler, branching: Branching, budget: Budget
    ) -> None:
        self.component = component
        self.sampler = sampler.within(component)
        self.branching = branching
        self.split = partition(component, budget)
        self.witnesses = Witnesses(component.size)
        self.optima: dict[Solution, None] = {}
        """The solutions that were cheapest under some fixing, in the order found."""
        self.sub_components: Layout | None = None
        """Set once lemmas have made the component come apart, which ends this state."""
        self.most_clauses = CLAUSE_GROWTH * len(component.clauses)
        self._changes = 0
        self._finders: dict[bool, PathFinder] = {}

    @property
    def clause_count(self) -> int:
        component = self.component
        return len(component.clauses) + len(component.lemmas) + len(component.pairs)

    def finder(self, budget: Budget, *, with_costs: bool) -> PathFinder:
        if with_costs not in self._finders:
            component = self.component
            if not with_costs:
                component = replace(component, costs=(0,) * component.size, pairs=())
            self._charge(budget, passes=3)
            self._finders[with_costs] = PathFinder(component, self.split, self.branching)
        return self._finders[with_costs]

    def add(self, lemmas: Sequence[Clause], pairs: Sequence[CostPair], budget: Budget) -> None:
        room = max(self.most_clauses - self.clause_count, 0)
        lemmas, pairs = lemmas[:room], pairs[: max(room - len(lemmas), 0)]
        learned = with_pairs(self.component, pairs) if pairs else self.component
        learned = with_lemmas(learned, lemmas)
        if learned != self.component:
            self._charge(budget, passes=2)
            self.component, self._finders = learned, {}
            self._changes += 1

    def reason_to_stop(self, budget: Budget, most_clauses: int) -> Stop | None:
        if len(self.split.enumerated) <= FEW_ENUMERATED:
            return Stop.FEW_ENUMERATED
        if self.clause_count >= most_clauses:
            return Stop.MANY_CLAUSES
        return None if budget.left else Stop.BUDGET

    def learn_round(
        self,
        instances: Sequence[Fixing],
        learn_batch: Callable[[Sequence[Fixing]], int],
        budget: Budget,
        most_clauses: int,
    ) -> int:
        """Gives the round's worst case. The instances are in the component's own variables."""
        before, worst = self.component, 0
        for start in range(0, len(instances), BATCH):
            if self.sub_components or self.reason_to_stop(budget, most_clauses):
                break
            worst = max(worst, learn_batch(instances[start : start + BATCH]))
        component = self.component
        short_lemmas = {item for item in component.lemmas if len(item) < 3} - set(before.lemmas)
        if short_lemmas or component.clauses != before.clauses:
            self.sub_components = decomposed(component, budget)
        if component.clauses != before.clauses and not self.sub_components:
            # The old partition still fits, since a clause only ever gives way to a part of itself.
            split = partition(component, budget)
            if len(split.easy) > len(self.split.easy):
                self.split, self._finders = split, {}
        return worst

    def learn_rounds(
        self,
        rounds: Iterable[Sequence[Fixing]],
        learn_batch: Callable[[Sequence[Fixing]], int],
        budget: Budget,
        most_clauses: int,
    ) -> Stop:
        worst_cases = WorstCases()
        for instances in rounds:
            if self.sub_components or self.reason_to_stop(budget, most_clauses):
                break
            changes = self._changes
            fixings = self.component.fixings(instances)
            worst = self.learn_round(fixings, learn_batch, budget, most_clauses)
            if worst_cases.stall(worst, self._changes > changes):
                break
        return self.reason_to_stop(budget, most_clauses) or Stop.NO_IMPROVEMENT

    def _charge(self, budget: Budget, passes: int) -> None:
        literals = sum(map(len, self.component.clauses))
        extra = LONGEST * (self.clause_count - len(self.component.clauses))
        budget.spend(passes * PYTHON_STEPS * (literals + extra))
