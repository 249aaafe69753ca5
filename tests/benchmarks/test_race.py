"""The race must notice wrong answers, its own side's above all."""

import random
import subprocess
import sys
from pathlib import Path

import oracles
import pytest

RACE = Path(__file__).resolve().parents[2] / "benchmarks/race.py"


def lines(head, rows):
    return "".join(f"{head} {' '.join(map(str, row))} 0\n" for row in rows)


def make_class(folder, error):
    rng = random.Random(0)

    def literals(count):
        return [rng.choice((1, -1)) * item for item in rng.sample(range(1, 9), count)]

    clauses, fixings = [literals(3) for _ in range(20)], [literals(3) for _ in range(12)]
    costs = {literal: rng.randint(1, 9) for literal in literals(8)}
    optima = [oracles.optimum(8, clauses, costs, fixing) for fixing in fixings]
    assert None in optima
    first = next(place for place, optimum in enumerate(optima) if optimum is not None)
    optima[first] += error
    folder.mkdir()
    soft = "".join(lines(cost, [[-literal]]) for literal, cost in costs.items())
    (folder / "model.wcnf").write_text(lines("h", clauses) + soft)
    for name in "instances.txt", "training.txt":
        (folder / name).write_text(lines("a", fixings))
    words = ("infeasible" if optimum is None else str(optimum) for optimum in optima)
    (folder / "optima.txt").write_text("\n".join(words))


def race(root, *words):
    command = [sys.executable, RACE, "--classes", root, "--cache", root / "cache", *words]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_a_wrong_answer_earns_nothing(tmp_path):
    make_class(tmp_path / "sound", 0)
    make_class(tmp_path / "skewed", 1)
    done = race(tmp_path, "--modes", "default", "--peers", "RC2", "--d4-seconds", "0")
    assert done.returncode == 1, done.stderr
    assert "| default | every answer is right | **missed** on skewed |" in done.stdout
    assert "| sound | skewed | - |" in done.stdout  # where RC2 is fastest, wrong, and crashed
    assert "no geometric mean" in done.stdout
    assert "<svg" in (tmp_path / "cache/race.svg").read_text()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--only", "nought"], "no class named 'nought'"),
        (["--write", "--reuse", "peers"], "one run"),
    ],
)
def test_bad_options_are_explained(tmp_path, words, message):
    make_class(tmp_path / "sound", 0)
    done = race(tmp_path, *words)
    assert done.returncode and message in done.stderr and "Traceback" not in done.stderr
