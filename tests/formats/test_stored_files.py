"""Files that earlier releases wrote still open and give their answers.

If a change breaks this, keep reading the old tables; do not write the files again.
"""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from commands import kernel_engines
from formats.specimens import specimen
from verifying import verified

import mincc
from mincc.compiler.compilation import Compilation
from mincc.compiler.selector import VERSION
from mincc.runtime.program_file import FORMAT_VERSION

HERE = Path(__file__).parent
PROGRAMS = sorted(HERE.glob("programs-*/*.mcc"))
SELECTORS = sorted(HERE.glob("selectors-*/*.json"))


def label(path):
    return f"{path.parent.name}/{path.stem}"


def test_every_version_and_every_engine_of_the_kernel_is_stored():
    assert {path.parent.name for path in (*PROGRAMS, *SELECTORS)} == {
        *(f"programs-{version}" for version in range(1, FORMAT_VERSION + 1)),
        *(f"selectors-{version}" for version in range(1, VERSION + 1)),
    }
    stored = {plan.engine for path in PROGRAMS for plan in Compilation.of(mincc.load(path)).plans}
    assert stored == kernel_engines()


@pytest.mark.parametrize("path", PROGRAMS, ids=label)
def test_a_stored_program_answers_and_learns(path):
    stored = mincc.load(path)
    found = verified(stored)
    assert found and not found.unchecked and stored.summary()["components"]
    for program in (stored, mincc.learn(stored, budget=0.002)):
        for line in path.with_suffix(".jsonl").read_text().splitlines():
            fixing, remove, costs, cost, count = json.loads(line).values()
            result = program.solve(fixing, remove, costs=costs)
            assert result.status == ("infeasible" if cost is None else "optimal")
            assert cost is None or result.cost == Fraction(cost)
            program.check(result, fixing, remove, costs=costs)
            assert program.count(fixing, remove) == count


@pytest.mark.parametrize("path", SELECTORS, ids=label)
def test_a_stored_selector_guides_a_search(path):
    subject, _ = specimen("selector-random")
    program = mincc.compile(subject.model, engine="enumerate", selector=path)
    for variable in range(1, subject.variables + 1):
        subject.table().judge(program.solve([-variable]), [-variable])
    assert program.count(selector=path) == subject.table().count([])
