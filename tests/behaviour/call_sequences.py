"""Plays random sequences of API calls against brute force, and shrinks any that fails.

The long mode, from the tests folder: python -m behaviour.call_sequences --instances 1000000
"""

import argparse
import signal
import tempfile
import warnings
from collections import Counter
from contextlib import suppress
from itertools import count
from pathlib import Path
from random import Random

from behaviour.builds import ENGINES, LEARNING_BUDGET, Build, learn_eagerly
from behaviour.larger_classes import pigeonhole
from behaviour.methods import METHODS, with_method
from behaviour.random_models import random_model
from behaviour.subjects import COSTS, SHAPES, Subject, random_subject

import mincc
from mincc.compiler.selector import RULE_NAMES

CALLS = {
    "solve": 10,
    "solve_with_new_costs": 6,
    "stop_at_a_step": 5,
    "interrupt": 1,
    "count": 2,
    "list_solutions": 1,
    "find_consequences": 1,
    "find_prices": 1,
    "solve_many": 2,
    "learn": 0.7,
    "save": 1,
    "load": 1,
}
"""How often each is chosen."""
SUITED = {"blocks": ["blocks"] * 30, "duals": ["covering"] * 8, "short-turns": ["diagnosis"] * 3}
PLAYERS = (*ENGINES, *METHODS)


class Stuck(Subject):
    """A class with one more variable, `trigger`. Making it true starts a search with no end."""

    def __init__(self, subject):
        self.trigger = subject.variables + 1
        pigeons, clauses = pigeonhole(self.trigger, holes=12)
        clauses += [(self.trigger, -pigeon) for pigeon in pigeons] + [(-self.trigger, 1, 2)]
        costs = subject.costs | {self.trigger: 10**6}
        rest = tuple(-variable for variable in (self.trigger, *pigeons))
        truth = {row + rest: cost for row, cost in subject.table().cost_by_solution.items()}
        formula = mincc.Formula(subject.model.clauses + clauses, costs)
        super().__init__(formula, pigeons[-1], costs, lambda _: truth)

    def instance(self, rng, new_costs=False):
        instance = super().instance(rng, new_costs)
        return instance._replace(fixing=[*instance.fixing, -self.trigger])


class Episode:
    """One class on one engine. Each call takes its own generator, so calls can be left out."""

    def __init__(self, engine, seed, folder):
        rng, options = Random(seed), {}
        self.path = folder / "saved.mcc"
        self.checked = 0
        if rng.random() < 0.2:
            self.subject = random_model(rng, folder / "model.lgc")
        elif rng.random() < 0.05 and engine in ("auto", "enumerate", "search"):
            self.subject = Stuck(random_subject(rng, "random"))
            options["budget"] = 0.01
        else:
            kind = rng.choice([None, None, None, *COSTS])
            self.subject = random_subject(
                rng, rng.choice([*SHAPES, *SUITED.get(engine.removeprefix("learned-"), ())]), kind
            )
        if engine in ("enumerate", "search") and rng.random() < 0.4:
            options["rule"] = rng.choice(RULE_NAMES)
        if engine != "circuit" and rng.random() < 0.2:
            options["budget"] = rng.choice((0, 0.0003, 0.003))
        build = Build("enumerate" if engine in METHODS else engine, learned=False)
        program = build(self.subject.model, seed=rng.randrange(9), **options)
        self.adopt(with_method(program, engine, rng) if engine in METHODS else program)
        self.save(rng)

    def adopt(self, program):
        self.program, self.step_bound = program, program.summary()["step_bound"]

    def instances(self, rng, most, new_costs=False):
        drawn = [self.subject.instance(rng, new_costs) for _ in range(rng.randint(1, most))]
        self.checked += len(drawn)
        return drawn

    def solve(self, rng):
        for instance in self.instances(rng, 20):
            result = instance.ask(self.program.solve)
            self.subject.judge(result, instance)
            assert self.step_bound is None or result.stats.steps <= self.step_bound

    def solve_with_new_costs(self, rng):
        for instance in self.instances(rng, 8, new_costs=True):
            self.subject.judge(instance.ask(self.program.solve), instance)

    def stop_at_a_step(self, rng):
        for instance in self.instances(rng, 10, new_costs=rng.random() < 0.3):
            query = self.program._query(*instance)
            result = self.program._answer(query, step_limit=int(2 ** rng.uniform(0, 11)) - 1)
            self.subject.judge(result, instance, limited=True)

    def interrupt(self, rng):
        """Ctrl-C and a time limit, inside the kernel where the class allows, else between calls."""
        instance = self.subject.instance(rng, new_costs=rng.random() < 0.3)
        if isinstance(self.subject, Stuck):
            instance = instance._replace(fixing=[*instance.fixing[:-1][:2], self.subject.trigger])
        self.subject.judge(instance.ask(self.program.solve, time_limit=0), instance, limited=True)
        before = signal.signal(signal.SIGALRM, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, rng.uniform(1e-5, 3e-4))
            while True:
                instance.ask(self.program.solve)
        signal.signal(signal.SIGALRM, before)

    def count(self, rng):
        for instance in self.instances(rng, 3) if not isinstance(self.subject, Stuck) else ():
            expected = self.subject.table(instance.remove).count(instance.fixing)
            assert instance.ask(self.program.count) == expected, instance

    def list_solutions(self, rng):
        for instance in self.instances(rng, 1, new_costs=rng.random() < 0.3):
            table, changes = self.subject.table(instance.remove), self.subject.changes(instance)
            truth = {row: table.cost(row, changes) for row in table.solutions(instance.fixing)}
            limit = rng.randint(1, 12)
            listed = list(instance.ask(self.program.solutions, limit=limit))
            assert [result.cost for result in listed] == sorted(truth.values())[:limit], instance
            assert all(truth.pop(tuple(result.literals)) == result.cost for result in listed)

    def find_consequences(self, rng):
        for instance in self.instances(rng, 1):
            table, names = self.subject.table(instance.remove), self.program.variables
            total = table.count(instance.fixing)
            forced = {
                name: times == total
                for variable, name in enumerate(names, 1)
                if name not in instance.remove
                and (times := table.count([*instance.fixing, variable])) in (0, total)
            }
            assert instance.ask(self.program.consequences) == (forced if total else None), instance

    def find_prices(self, rng):
        for instance in self.instances(rng, 1, new_costs=rng.random() < 0.3):
            table, changes = self.subject.table(instance.remove), self.subject.changes(instance)
            tags, names = instance.ask(self.program.prices), self.program.variables
            assert (tags is None) == (not table.count(instance.fixing)), instance
            for variable in (
                rng.sample(range(1, len(names) + 1), min(len(names), 4)) if tags else ()
            ):
                both = (
                    table.optimum([*instance.fixing, x], changes) for x in (variable, -variable)
                )
                name = names[variable - 1]
                assert name in instance.remove or tags[name] == tuple(both), (name, instance)

    def solve_many(self, rng):
        instances = [item._replace(remove=()) for item in self.instances(rng, 20)]
        fixings = [instance.fixing for instance in instances]
        results = self.program.solve_many(fixings, jobs=rng.choice((1, 2)))
        for result, instance in zip(results, instances, strict=True):
            self.subject.judge(result, instance)

    def learn(self, rng):
        samples = [self.subject.instance(rng).fixing for _ in range(rng.choice((0, 10)))]
        budget = LEARNING_BUDGET * rng.choice((0, 0.05, 0.3, 1, 1))
        learn = learn_eagerly if rng.random() < 0.8 else mincc.learn
        with warnings.catch_warnings(action="ignore", category=mincc.MinccWarning):
            self.adopt(learn(self.program, samples or None, budget))

    def save(self, _):
        self.program.save(self.path)

    def load(self, _):
        self.adopt(mincc.load(self.path))


def replay(engine, seed, calls, folder):
    """Gives the number of instances checked."""
    episode = Episode(engine, seed, folder)
    for name, call_seed in calls:
        getattr(episode, name)(Random(call_seed))
    return episode.checked


def play(engine, seed, folder, length=40):
    rng = Random(f"calls {seed}")
    names = rng.choices(list(CALLS), CALLS.values(), k=length)
    calls = [(name, rng.randrange(10**9)) for name in names]
    try:
        return replay(engine, seed, calls, folder)
    except Exception as error:
        for call in calls[::-1]:
            fewer = [other for other in calls if other != call]
            try:
                replay(engine, seed, fewer, folder)
            except type(error):
                calls = fewer
        error.add_note(f"to see it again: replay({engine!r}, {seed}, {calls}, folder)")
        raise


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=1_000_000)
    parser.add_argument("--seed", type=int, default=1000, help="of the first class")
    parser.add_argument("--engines", nargs="+", default=PLAYERS, choices=PLAYERS)
    options = parser.parse_args()
    checked = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for classes in count(1):
            engine = options.engines[classes % len(options.engines)]
            checked[engine] += play(engine, options.seed + classes, Path(folder))
            if checked.total() >= options.instances:
                break
    print(f"no difference on {checked.total():,} instances of {classes:,} classes: {dict(checked)}")


if __name__ == "__main__":
    main()
