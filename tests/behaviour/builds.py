"""The ways to make a program that the one suite of behaviour runs over."""

import warnings
from typing import NamedTuple

import mincc

ENGINES = ("auto", "enumerate", "circuit", "search")
LEARNING_BUDGET = 0.01


class Build(NamedTuple):
    engine: str
    learned: bool

    def __str__(self):
        return f"{self.engine}-learned" if self.learned else self.engine

    def __call__(self, model, **options):
        with warnings.catch_warnings(action="ignore", category=mincc.MinccWarning):
            program = mincc.compile(model, engine=self.engine, **options)
            return mincc.learn(program, budget=LEARNING_BUDGET) if self.learned else program


BUILDS = [Build(engine, learned) for engine in ENGINES for learned in (False, True)]
