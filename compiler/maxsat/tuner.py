"""Varies the parameters one at a time, and keeps each change that pays on the samples."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from mincc.compiler.budget import Budget
from mincc.compiler.component import Fixing
from mincc.compiler.maxsat.parameters import TRIES, WORTHWHILE, Parameters
from mincc.compiler.maxsat.preparation import Preparation
from mincc.compiler.plan.trial import Trial
from mincc.compiler.plan.tuning import Tuning


class Tuner:
    """Holds the plan that has taken the fewest steps on the samples."""

    def __init__(
        self,
        prepared: Preparation,
        parameters: Parameters,
        samples: Sequence[Fixing],
        budget: Budget,
        tries: int = TRIES,
    ) -> None:
        self.prepared, self.parameters = prepared, parameters
        self._budget = budget
        self._tuning = Tuning(samples, budget, budget.left // tries)
        self._steps = self._tuning.afford(prepared.plan(parameters), self._tuning.limit)

    def enter(
        self, prepared: Preparation, parameters: Parameters, margin: float = WORTHWHILE
    ) -> None:
        if goal := min(int(self._steps * margin), self._budget.left):
            self._budget.spend(prepared.laying_out_steps // (8 if prepared is self.prepared else 1))
            if (steps := sum(self._tuning.steps(prepared.plan(parameters), goal))) < goal:
                self.prepared, self.parameters, self._steps = prepared, parameters, steps

    def vary_parameters(self) -> None:
        for parameters in self._variations():
            if parameters != self.parameters:
                self.enter(self.prepared, parameters)

    def _variations(self) -> Iterator[Parameters]:
        """Each starts from the best so far."""
        if self.prepared.netlist:
            for steps in (1_000_000, 100_000):
                yield replace(self.parameters, simulation_steps=steps)
        for hasty_steps in (0, 10_000, 1_000_000):
            yield replace(self.parameters, hasty_steps=hasty_steps)
        for lazy_steps in (0, self.parameters.lazy_steps // 16):
            yield replace(self.parameters, lazy_steps=lazy_steps)
        for core_steps in (20_000, 0):
            yield replace(
                self.parameters, hasty_steps=0, core_steps=core_steps, improving_steps=1_000_000
            )
        yield replace(self.parameters, minimising_steps=1_000)
        yield replace(self.parameters, stratum_ratio=8)

    def order_literals(self) -> None:
        """Lets each clause rely on the literal that the samples' answers least often falsify."""
        if not self.parameters.lazy_steps or self._budget.left < 2 * self._steps:
            return
        trial = Trial(self.prepared.plan(self.parameters))
        guess = self.prepared.solution or frozenset()
        departures: Counter[int] = Counter()
        for fixing in trial.component.fixings(self._tuning.samples):
            if literals := trial.solve(fixing, step_limit=self._tuning.limit).literals:
                departures.update(
                    abs(item) for item in literals if (item > 0) != (abs(item) in guess)
                )
        self._budget.spend(self._steps)
        self.enter(replace(self.prepared, departures=departures), self.parameters, margin=1)
