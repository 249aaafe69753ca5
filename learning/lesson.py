"""Learning for one component: decompose, learn in two steps, plan again, keep what is faster."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from mincc.compiler.budget import Budget
from mincc.compiler.compilation import Settings
from mincc.compiler.component import Component
from mincc.compiler.enumeration.build import ENGINE as ENUMERATE
from mincc.compiler.enumeration.build import plan_of, starts_of, with_starts
from mincc.compiler.plan import Plan, Request
from mincc.compiler.planner import choose_plan
from mincc.compiler.samples import ENOUGH_SAMPLES, made_up_samples
from mincc.compiler.simplify import Reduction
from mincc.compiler.split import Layout
from mincc.learning.contest import Contest, Entrant
from mincc.learning.cost_pairs import learn_pairs
from mincc.learning.decomposition import decomposed, substituted, undecomposed
from mincc.learning.lemmas import LemmaReducer, learn_lemmas
from mincc.learning.paths import Solution
from mincc.learning.sampling import Sampler
from mincc.learning.stopping import FEW_ENUMERATED, Stop, foremost
from mincc.learning.study import Study
from mincc.runtime.errors import BudgetError
from mincc.runtime.workers import Workers

FRESH_SAMPLES = 48
FAST_STEPS = 1000
"""A solve this short is mostly the call from Python."""
STAKE_SOLVES = 5000
"""Where the engine is not `enumerate`, learning may take as long as so many solves."""
JUDGING_SHARE = 0.12
LEMMA_SHARE = 0.3
START_COUNTS = (1024, 64)
START_CELLS = 5_000_000
"""Starting solutions times clauses, all of which loading a program checks."""
HURRIED_STEPS = 10_000_000


@dataclass(frozen=True)
class Course:
    """What the lessons of one run share."""

    settings: Settings
    sat_only: bool
    just_compiled: bool
    """With these instances and this budget, so that planning again alone would change nothing."""
    workers: Workers
    report: Callable[[str], None]


class Lesson:
    def __init__(
        self, old: Plan, sampler: Sampler, course: Course, spare_steps: int | None
    ) -> None:
        """`spare_steps` is how far the step bound may rise, if the user has limited it."""
        self.old = Entrant.of(old)
        self.outcome = self.old
        self.stop = Stop.INTERRUPTED
        self._course = course
        self._sampler = sampler.within(old.component)
        self._spare_steps = spare_steps
        self._layout = self.old.layout
        self._studies: list[Study] = []

    def run(self, budget: Budget) -> None:
        (plan,) = self.old.plans
        forced = self._course.settings.engine == ENUMERATE
        if forced and not plan.facts["enumerated"]:
            self.stop = Stop.FEW_ENUMERATED
        elif forced:
            self._learn(budget)
        elif (plan.step_bound or FAST_STEPS + 1) <= FAST_STEPS:
            self.stop = Stop.ALREADY_FAST
        else:
            self._learn_if_slow(budget)

    def salvage(self) -> None:
        """After an interrupt: keeps what needs no long planning."""
        unfinished = self.stop is Stop.INTERRUPTED and (
            self._studies or not self._layout.components
        )
        if unfinished and self.old.plans[0].engine == ENUMERATE:
            self._conclude(Budget(HURRIED_STEPS), replan=False)

    def _learn_if_slow(self, budget: Budget) -> None:
        contest = self._contest(self._sampler, budget.share(JUDGING_SHARE))
        mean = contest.steps(self.old) // len(contest.samples)
        if mean > FAST_STEPS and not self._course.just_compiled:
            self._plan_again(contest, budget.share(0.7))
            mean = contest.steps(self.old) // len(contest.samples)
        if mean > FAST_STEPS:
            self._learn(budget.share(at_most=STAKE_SOLVES * mean))
        else:
            self.stop = Stop.ALREADY_FAST

    def _plan_again(self, contest: Contest, budget: Budget) -> None:
        """The user's instances, or a larger budget, may favour another plan."""
        self._course.report("planning")
        (component,) = self._layout.components
        if plan := self._planned(component, self._sampler, budget):
            self._choose(contest, [self.old, Entrant.of(plan)])
            self.old, self._layout = self.outcome, self.outcome.layout

    def _learn(self, budget: Budget) -> None:
        course, (component,) = self._course, self._layout.components
        work = budget.share(1 - JUDGING_SHARE if course.settings.engine == ENUMERATE else 0.5)
        layout = self._layout
        if course.settings.engine == ENUMERATE or not course.just_compiled:
            course.report("backbone and equivalent literals")
            layout = decomposed(component, work, deep=True) or layout
        studies = self._new_studies(layout.components, layout.reduction, work)
        self._layout, self._studies = layout, studies
        if layout.components == (component,) and self.old.plans[0].engine == ENUMERATE:
            self._studies[0].optima = dict.fromkeys(_solutions_in(self.old.plans[0]))
        stops: list[Stop] = []
        while len(stops) < len(self._studies):
            study, waiting = self._studies[len(stops)], self._studies[len(stops) :]
            share = study.component.size / sum(other.component.size for other in waiting)
            stop = self._both_steps(study, work.share(share))
            if study.pieces:
                self._come_apart(study, study.pieces, work)
            else:
                stops.append(stop)
        course.report("judging")
        self._conclude(budget, replan=course.settings.engine != ENUMERATE)
        self.stop = foremost(stops)

    def _new_studies(
        self, components: Sequence[Component], reduction: Reduction, budget: Budget
    ) -> list[Study]:
        sampler, branching = self._sampler.reduced(reduction), self._course.settings.branching
        return [Study(item, sampler, branching, budget) for item in components]

    def _come_apart(self, study: Study, pieces: Layout, budget: Budget) -> None:
        inners = [
            pieces if other is study else undecomposed(other.component) for other in self._studies
        ]
        layout, studies = substituted(self._layout, inners), list(self._studies)
        place = studies.index(study)
        studies[place : place + 1] = self._new_studies(pieces.components, layout.reduction, budget)
        self._layout, self._studies = layout, studies

    def _both_steps(self, study: Study, budget: Budget) -> Stop:
        if len(study.split.enumerated) <= FEW_ENUMERATED:
            return Stop.FEW_ENUMERATED
        course = self._course

        def report() -> None:
            component = study.component
            course.report(f"{len(component.lemmas):,} lemmas, {len(component.pairs):,} cost pairs")

        if course.sat_only or course.settings.engine == "circuit":
            with LemmaReducer(study, budget) as reducer:
                most = study.most_clauses
                return learn_lemmas(study, reducer, budget, course.workers, report, most)
        with LemmaReducer(study, budget) as reducer:
            # Step one leaves a third of the room to step two, as the paper's table 1 shows.
            share, most = budget.share(LEMMA_SHARE), study.most_clauses * 2 // 3
            stop = learn_lemmas(study, reducer, share, course.workers, report, most)
            if study.pieces or stop is Stop.FEW_ENUMERATED:
                return stop
            return learn_pairs(study, reducer, budget, course.workers, report)

    def _conclude(self, budget: Budget, replan: bool) -> None:
        """Gives each piece its best plan, and then sets the pieces against the old plan."""
        plans: list[Plan] = []
        for study in self._studies:
            share = budget.share(0.8 / (len(self._studies) - len(plans)))
            offered = list(_enumerate_plans(study)) if self._may_enumerate() else []
            has_news = study.component != self.old.plans[0].component
            if (
                replan
                and has_news
                and (plan := self._planned(study.component, study.sampler, share))
            ):
                offered.append(plan)
            if not offered:
                return
            contest = self._contest(study.sampler, share.share(0.5))
            plans += contest.winner(list(map(Entrant.of, offered))).plans
        layout = replace(self._layout, components=tuple(plan.component for plan in plans))
        entrants = [Entrant(layout, tuple(plans)), self.old]
        self._choose(self._contest(self._sampler, budget), entrants[:: -1 if replan else 1])

    def _may_enumerate(self) -> bool:
        return self._course.settings.engine in ("auto", ENUMERATE)

    def _choose(self, contest: Contest, entrants: list[Entrant]) -> None:
        def keeps_guarantee(entrant: Entrant) -> bool:
            old, new = self.old.step_bound, entrant.step_bound
            if self._spare_steps is None or old is None:
                return True
            return new is not None and new <= old + self._spare_steps

        self.outcome = contest.winner(list(filter(keeps_guarantee, entrants)))

    def _planned(self, component: Component, sampler: Sampler, budget: Budget) -> Plan | None:
        settings, samples = self._course.settings, list(sampler.traffic)
        if len(samples) < ENOUGH_SAMPLES:
            samples += made_up_samples(
                component, sampler.defaults, sampler.fixable, budget, sampler.seed
            )
        request = Request(budget, samples, settings.branching, sampler.seed)
        try:
            return choose_plan(component, settings.engine, request)
        except BudgetError:
            return None

    @staticmethod
    def _contest(sampler: Sampler, budget: Budget) -> Contest:
        return Contest(sampler.fresh(FRESH_SAMPLES), budget)


def _enumerate_plans(study: Study) -> Iterator[Plan]:
    """With all that was learned, and then with less: on a small tree it may not pay."""
    component, branching, seed = study.component, study.branching, study.sampler.seed
    plan = plan_of(component, study.split, branching, seed)
    order = [*study.split.enumerated, *study.split.easy]
    bits = {variable: 1 << place for place, variable in enumerate(order)}
    most = min(len(study.optima), START_CELLS // len(component.clauses))
    for count in dict.fromkeys(min(count, most) for count in START_COUNTS):
        starts = sorted(islice(study.optima, count), key=lambda solution: solution.cost)
        masks = (sum(map(bits.__getitem__, solution.true)) for solution in starts)
        yield with_starts(plan, masks, branching, seed)
    if component.pairs:
        yield plan_of(replace(component, pairs=()), study.split, branching, seed)


def _solutions_in(plan: Plan) -> Iterator[Solution]:
    costs = plan.component.costs
    for mask in starts_of(plan):
        true = frozenset(place + 1 for place in range(len(costs)) if mask >> place & 1)
        yield Solution(sum(costs[variable - 1] for variable in true), true)
