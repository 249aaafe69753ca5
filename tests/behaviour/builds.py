"""The ways to make a program that the one suite of behaviour runs over."""

import warnings
from contextlib import ExitStack
from random import Random
from typing import NamedTuple
from unittest.mock import patch

from behaviour.methods import with_every_kind

import mincc
from mincc.compiler.plan.tuning import Tuning

ENGINES = ("auto", "enumerate", "circuit", "search")
LEARNING_BUDGET = 0.02


class _KeepsMostLearned(Tuning):
    def winner(self, candidates):
        def learned(candidate):
            parts = [plan.component for plan in candidate.plans]
            return sum(len(part.lemmas) + len(part.pairs) for part in parts)

        return max(candidates, key=learned)


def _keeps_every_kind(trainer, *_):
    rng = Random(hash((trainer.mean, *trainer.plan.component.costs)))
    trainer.plan = with_every_kind(trainer._best, trainer._training, rng)


EAGER = {
    "portfolio.trainer.Trainer.run": _keeps_every_kind,
    "portfolio.parameters.JUDGES": 8,
    "portfolio.bounds.ROUND_SOLVES": 4,
    "portfolio.conflicts.ROUND_SOLVES": 8,
    "component.TRAINING_SOLVES": 10**9,
    "component.FEW_ENUMERATED": 0,
    "lemmas.state.FEW_ENUMERATED": 0,
    "component.FAST_STEPS": 0,
    "component.FRESH_SAMPLES": 8,
    "component.STAKE_SOLVES": 10**9,
    "lemmas.lemmas.WORTH_A_LEMMA": 1,
    "lemmas.cost_pairs.WORTH_A_PAIR": 1,
    "sampling.ROUND_SIZE": 12,
    "experiments.curves.ROUND_SIZE": 1,
    "component.Tuning": _KeepsMostLearned,
}


def learn_eagerly(program, instances=None, budget=LEARNING_BUDGET):
    """Left to itself, `learn` sees that a tiny class is fast already, and changes nothing."""
    with ExitStack() as stack:
        for name, value in EAGER.items():
            stack.enter_context(patch(f"mincc.learning.{name}", value))
        return mincc.learn(program, instances, budget)


def _only(method, engine="search", **patches):
    """The method takes each component with choices, sums or tables, if it can at all."""
    alone = {"plan.planner.STRUCTURED_METHODS": {engine: (method,)}}
    return engine, {**alone, "plan.contest.Contest.best_of": lambda *_: 0, **patches}


WHOLE = {
    "and-or": _only("circuit", "circuit"),
    "buckets": _only("buckets"),
    "mini-buckets": _only("buckets", **{"buckets.build.WIDTHS": (4,)}),
    "branch-and-cut": _only("lp"),
}


class Build(NamedTuple):
    engine: str
    learned: bool

    def __str__(self):
        return f"{self.engine}-learned" if self.learned else self.engine

    def __call__(self, model, **options):
        with warnings.catch_warnings(action="ignore", category=mincc.MinccWarning):
            with ExitStack() as stack:
                engine, patches = WHOLE.get(self.engine, (self.engine, {}))
                for name, value in patches.items():
                    stack.enter_context(patch(f"mincc.compiler.{name}", value))
                program = mincc.compile(model, engine=engine, **options)
            return learn_eagerly(program) if self.learned else program


BUILDS = [Build(engine, learned) for engine in ENGINES for learned in (False, True)]
WHOLE_BUILDS = [Build(method, learned) for method in WHOLE for learned in (False, True)]
