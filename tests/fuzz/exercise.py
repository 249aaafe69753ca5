"""Uses a file that may be damaged. Anything but an answer or a MinccError is a finding."""

import json
import tempfile
import warnings
from contextlib import suppress

from verifying import verified

import mincc

ENDLESS_STEPS = 50_000_000
"""The classes here are so small that a solve which takes this many would never end."""
SECONDS = 2


def _fixing(program, rng):
    count = program._image.vocabulary.size
    chosen = rng.sample(range(1, count + 1), min(count, rng.choice((0, 1, 2, 3, 5, 8))))
    return [rng.choice((variable, -variable)) for variable in chosen]


def solve_some(program, rng, instances=12):
    switches = [switch.name for switch in program._image.vocabulary.switches]
    for turn in range(instances):
        fixing, remove = _fixing(program, rng), [name for name in switches if rng.random() < 0.3]
        costs = {abs(item): rng.randint(-9, 9) for item in _fixing(program, rng) if turn % 4 == 3}
        with suppress(mincc.MinccError):
            query = program._query(fixing, remove, costs)
            result = program._answer(query, step_limit=ENDLESS_STEPS)
            assert result.stats.steps < ENDLESS_STEPS, "the solve does not end"
            json.dumps([repr(result), str(result.bound), result.true, result.literals])
            program._answer(query, step_limit=rng.randint(0, result.stats.steps))
    with suppress(mincc.MinccError):
        program.prices(_fixing(program, rng), time_limit=SECONDS)


def _check(program, fixing):
    result = program.solve(fixing)
    list(map(str, result.paid))
    program.check(result, fixing)


def _emit(program, _):
    with tempfile.TemporaryDirectory() as folder:
        mincc.emit(program, f"{folder}/solver")


QUESTIONS = {
    "summary": lambda program, _: json.dumps(program.summary()),
    "check": _check,
    "count": lambda program, fixing: program.count(fixing, time_limit=SECONDS),
    "explain": lambda program, fixing: str(program.explain(fixing, time_limit=SECONDS)),
    "solutions": lambda program, fixing: list(program.solutions(fixing, limit=4)),
    "consequences": lambda program, fixing: program.consequences(fixing, time_limit=SECONDS),
    "solve_many": lambda program, fixing: list(program.solve_many([fixing, []])),
    "verify": lambda program, _: verified(program),
    "learn": lambda program, _: mincc.learn(program, budget=0.002),
}


def exercise_program(data, rng, questions=()):
    """Gives whether the file was opened."""
    try:
        program = mincc.Program.from_bytes(data)
    except mincc.ProgramError:
        return False
    solve_some(program, rng)
    with warnings.catch_warnings(action="ignore", category=mincc.MinccWarning):
        for question in questions:
            with suppress(mincc.MinccError):
                QUESTIONS[question](program, _fixing(program, rng))
    return True


def exercise_selector(path, subject, rng):
    """A selector that is accepted, however odd, must still lead to right answers."""
    try:
        selector = mincc.Selector.load(path)
    except mincc.ProgramError:
        return False
    engine = (
        rng.choice(("enumerate", "search")) if selector["method"] == "perceptron" else "enumerate"
    )
    program = mincc.compile(subject.model, engine=engine, selector=selector, budget=0)
    for instance in (subject.instance(rng) for _ in range(4)):
        subject.judge(instance.ask(program.solve), instance)
    assert program.count(selector=selector) == subject.table().count([])
    return True
