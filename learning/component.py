"""Learning for one component: decompose, learn in two steps, plan again, keep what is faster."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

from mincc.compiler.budget import Budget
from mincc.compiler.compilation import Settings
from mincc.compiler.component import Component
from mincc.compiler.decompose.nesting import substituted, undecomposed
from mincc.compiler.decompose.split import Layout
from mincc.compiler.enumerate.build import ENGINE as ENUMERATE
from mincc.compiler.plan.plan import Decomposed, Plan
from mincc.compiler.plan.tuning import Tuning
from mincc.compiler.portfolio.build import ENGINE as PORTFOLIO
from mincc.compiler.simplify.reduction import Reduction
from mincc.learning.decomposition import decomposed
from mincc.learning.lemmas.candidates import enumerating_plans, planned, request_for, resume
from mincc.learning.lemmas.cost_pairs import learn_pairs
from mincc.learning.lemmas.lemmas import LemmaReducer, learn_lemmas
from mincc.learning.lemmas.state import State
from mincc.learning.lemmas.stopping import FEW_ENUMERATED, Stop, foremost
from mincc.learning.portfolio.trainer import Trainer, can_train
from mincc.learning.sampling import Sampler
from mincc.learning.selectors.class_selector import learn_selector
from mincc.runtime.parallel.workers import Workers

FRESH_SAMPLES = 48
FAST_STEPS = 500
"""A solve this short is mostly the call from Python."""
STAKE_SOLVES = 5000
"""Unless `enumerate` is forced, learning may take as long as so many solves."""
TRAINING_SOLVES = 60_000
"""The same for the engines that search, whose solves all teach something."""
SELECTOR_SOLVES = 3000
JUDGING_SHARE = 0.15
LEMMA_SHARE = 0.3
HURRIED_STEPS = 10_000_000


@dataclass(frozen=True)
class Options:
    """What the learners of one run share."""

    settings: Settings
    without: Collection[str]
    """The kinds of fact that are not to be learned."""
    just_compiled: bool
    """With these instances and this budget, so that planning again alone would change nothing."""
    workers: Workers
    report: Callable[[str], None]

    @property
    def enumerates(self) -> bool:
        return self.settings.engine == ENUMERATE


class ComponentLearner:
    """`outcome` is the fastest way so far to solve the component."""

    def __init__(
        self, plan: Plan, sampler: Sampler, options: Options, spare_steps: int | None
    ) -> None:
        """`spare_steps` is how far the step bound may rise, if the user has limited it."""
        self.outcome = Decomposed.of(plan)
        self.stop = Stop.INTERRUPTED
        self.savings = Counter[str]()
        self._plan = plan
        self._options = options
        self._sampler = sampler.within(plan.component)
        self._most_steps = None if spare_steps is None else (plan.step_bound or 0) + spare_steps
        self._layout = self.outcome.layout
        self._states: list[State] | None = None
        """One for each component of `_layout`, once learning has begun."""

    def run(self, budget: Budget) -> None:
        plan, enumerates = self._plan, self._options.enumerates
        if enumerates and _is_easy(plan):
            self.stop = Stop.FEW_ENUMERATED
        elif not enumerates and plan.step_bound is not None and plan.step_bound <= FAST_STEPS:
            self.stop = Stop.ALREADY_FAST
        elif not budget.left:
            self.stop = Stop.BUDGET
        else:
            self.stop = self._learn(budget) if enumerates else self._learn_if_slow(budget)

    def salvage(self) -> None:
        """After an interrupt: keeps what needs no long planning."""
        plan, states = self._plan, self._states
        if self.stop is not Stop.INTERRUPTED or states is None:
            return
        if self._options.enumerates or plan.engine == ENUMERATE:
            self._conclude(states, Budget(HURRIED_STEPS))
        elif self.outcome.plans == (plan,) and self._layout.components == (plan.component,):
            # The tables stay as they are. The next `learn` starts from this record, and uses it.
            self.outcome = Decomposed.of(replace(plan, component=states[0].component))

    def _learn_if_slow(self, budget: Budget) -> Stop:
        options, tuning = self._options, self._tuning(self._sampler, budget.share(JUDGING_SHARE))
        mean = tuning.afford(self.outcome, budget.left // 200 + 1) // len(tuning.samples)
        if mean > FAST_STEPS and not options.just_compiled and self._plan.engine != PORTFOLIO:
            # The user's instances, or a larger budget, may favour another plan.
            options.report("planning")
            plan = planned(self._plan.component, options.settings, self._sampler, budget.share(0.4))
            if plan:
                tuning = self._tuning(self._sampler, budget.share(JUDGING_SHARE))
                self._choose(tuning, [self.outcome, Decomposed.of(plan)])
                (self._plan,), mean = self.outcome.plans, tuning.mean(self.outcome)
        if mean <= FAST_STEPS:
            return Stop.ALREADY_FAST
        if can_train(self._plan):
            return self._train(budget.share(at_most=TRAINING_SOLVES * mean))
        if self._plan.component.constraints:
            return Stop.NO_IMPROVEMENT
        stop = self._learn(budget.share(at_most=STAKE_SOLVES * mean))
        return (
            Stop.ALREADY_FAST if stop is Stop.BUDGET and STAKE_SOLVES * mean < budget.left else stop
        )

    def _train(self, budget: Budget) -> Stop:
        trainer = Trainer(self._plan, self._sampler, budget)
        try:
            trainer.run(budget, self._options.without, self._options.report)
        finally:
            self.outcome, self.savings = Decomposed.of(trainer.plan), trainer.savings
        return Stop.ALL_KINDS

    def _learn(self, budget: Budget) -> Stop:
        options, component = self._options, self._plan.component
        work = budget.share(1 - JUDGING_SHARE if options.enumerates else 0.5)
        sub_components = None
        if options.enumerates or not options.just_compiled:
            options.report("backbone and equivalent literals")
            sub_components = decomposed(component, work, deep=True)
        layout = sub_components or undecomposed(component)
        states = self._new_states(layout.components, layout.reduction, work)
        if not sub_components and self._plan.engine == ENUMERATE:
            resume(states[0], self._plan)
        self._layout, self._states = layout, states

        stops: list[Stop] = []
        while waiting := self._states[len(stops) :]:
            state = waiting[0]
            share = state.component.size / sum(other.component.size for other in waiting)
            stop = self._both_steps(state, work.share(share))
            if state.sub_components:
                self._come_apart(self._states, state, state.sub_components, work)
            else:
                stops.append(stop)
        options.report("judging")
        self._conclude(self._states, budget)
        return foremost(stops)

    def _new_states(
        self, components: Sequence[Component], reduction: Reduction, budget: Budget
    ) -> list[State]:
        sampler, branching = self._sampler.reduced(reduction), self._options.settings.branching
        return [State(component, sampler, branching, budget) for component in components]

    def _come_apart(
        self, states: list[State], state: State, sub_components: Layout, budget: Budget
    ) -> None:
        inners = [
            sub_components if other is state else undecomposed(other.component) for other in states
        ]
        layout, place = substituted(self._layout, inners), states.index(state)
        new = self._new_states(sub_components.components, layout.reduction, budget)
        self._layout, self._states = layout, [*states[:place], *new, *states[place + 1 :]]

    def _both_steps(self, state: State, budget: Budget) -> Stop:
        if len(state.split.enumerated) <= FEW_ENUMERATED:
            return Stop.FEW_ENUMERATED
        options, most = self._options, state.most_clauses

        def report() -> None:
            component = state.component
            options.report(f"{len(component.lemmas):,} lemmas, {len(component.pairs):,} cost pairs")

        with LemmaReducer(state, budget) as reducer:
            if "cost pairs" in options.without or options.settings.engine == "circuit":
                return learn_lemmas(state, reducer, budget, options.workers, report, most)
            # Step one leaves a third of the room to step two, as in the paper's table 1.
            share = budget.share(LEMMA_SHARE)
            stop = learn_lemmas(state, reducer, share, options.workers, report, most * 2 // 3)
            if state.sub_components or stop is Stop.FEW_ENUMERATED:
                return stop
            return learn_pairs(state, reducer, budget, options.workers, report)

    def _conclude(self, states: list[State], budget: Budget) -> None:
        """Gives each sub-component its best plan, and then sets the sub-components against the old
        plan."""
        plans: list[Plan] = []
        for state in states:
            plan = self._best_plan(state, budget.share(0.8 / (len(states) - len(plans))))
            if plan is None:
                return
            plans.append(plan)
        layout = replace(self._layout, components=tuple(plan.component for plan in plans))
        new, old = Decomposed(layout, tuple(plans)), self.outcome
        # A tie, which is what a spent budget gives, goes to lemmas only in the paper's engine.
        candidates = [new, old] if self._options.enumerates else [old, new]
        self._choose(self._tuning(self._sampler, budget), candidates)

    def _best_plan(self, state: State, budget: Budget) -> Plan | None:
        options, component = self._options, state.component
        candidates: list[Plan] = []
        if options.enumerates or (options.settings.engine == "auto" and state.optima):
            candidates += enumerating_plans(state, budget.share(0.1))
        has_news = component.lemmas or component.pairs or component != self._plan.component
        if not options.enumerates and has_news:
            candidates += filter(
                None, [planned(component, options.settings, state.sampler, budget)]
            )
        if not candidates:
            return None
        tuning = self._tuning(state.sampler, budget.share(0.5))
        best = tuning.winner(list(map(Decomposed.of, candidates)))
        (plan,) = best.plans
        if plan.engine != ENUMERATE or (mean := tuning.mean(best)) <= FAST_STEPS:
            return plan
        share = budget.share(at_most=SELECTOR_SOLVES * mean)
        request = request_for(plan.component, options.settings, state.sampler, share)
        selecting = learn_selector(plan, request, tuning.samples)
        return selecting if self._keeps_guarantee(Decomposed.of(selecting)) else plan

    def _choose(self, tuning: Tuning, candidates: list[Decomposed]) -> None:
        self.outcome = tuning.winner(list(filter(self._keeps_guarantee, candidates)))

    def _keeps_guarantee(self, candidate: Decomposed) -> bool:
        bound, most = candidate.step_bound, self._most_steps
        return most is None or (bound is not None and bound <= most)

    @staticmethod
    def _tuning(sampler: Sampler, budget: Budget) -> Tuning:
        return Tuning(sampler.fresh(FRESH_SAMPLES), budget)


def _is_easy(plan: Plan) -> bool:
    """A small enumerated part is still worth a look for a backbone, unless it lies in blocks."""
    blocks = plan.facts.get("blocks")
    if blocks:
        return all(block["enumerated"] <= FEW_ENUMERATED for block in blocks)
    return not plan.facts["enumerated"]
