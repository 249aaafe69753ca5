"""The nine classes of Remshagen and Truemper on the enumerate engine, before and after learning."""

import json

import pytest
from commands import run_mincc

import mincc

pytestmark = pytest.mark.shared

NEARLY_SOLVED = ["par8-3-c", "par16-1-c", "bw_large.a"]
CLASSES = [
    *NEARLY_SOLVED,
    "medium",
    "jnh201",
    "sat100-4.0",
    "sat100-4.3",
    "sat200-4.0",
    "sat200-4.3",
]


def optima_in(folder):
    words = (folder / "optima.txt").read_text().split()
    return [None if word == "infeasible" else int(word) for word in words]


def answers(program, folder, *options):
    output = run_mincc("run", program, folder / "instances.txt", "--format", "jsonl", *options)
    return list(map(json.loads, output.stdout.splitlines()))


@pytest.mark.parametrize("name", CLASSES)
def test_the_plain_engine_gives_every_optimum(shared, tmp_path, name):
    folder, program = shared / "classes" / name, tmp_path / "plain.mcc"
    mincc.compile(folder / "model.wcnf", engine="enumerate").save(program)
    limit = ["--time-limit", 0.02] if name.startswith("sat200") else []
    for answer, optimum in zip(answers(program, folder, *limit), optima_in(folder), strict=True):
        if answer["status"] in ("optimal", "infeasible"):
            assert answer["cost"] == optimum
        elif answer["status"] == "feasible":
            assert limit and answer["bound"] <= optimum <= answer["cost"]
        else:
            assert limit and (optimum is None or answer["bound"] <= optimum)


@pytest.mark.parametrize("name", CLASSES)
def test_the_learned_engine_gives_every_optimum(shared, tmp_path, name):
    folder, budget = shared / "classes" / name, 3 if name == "jnh201" else 10
    program = mincc.learn(folder / "model.wcnf", budget=budget, engine="enumerate")
    program.save(tmp_path / "learned.mcc")
    found = answers(tmp_path / "learned.mcc", folder)
    assert [answer["cost"] for answer in found] == optima_in(folder)
    if name in NEARLY_SOLVED:
        assert sum(item["enumerated"] for item in program.summary()["components"]) <= 5
    if name not in ("jnh201", "sat200-4.0"):
        assert mincc.verify(program)
