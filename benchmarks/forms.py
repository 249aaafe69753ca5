"""Compiles large classes in each pure form, and shows that the Horn class scales linearly."""

import os
import subprocess
import sys
from pathlib import Path
from random import Random
from runpy import run_path
from tempfile import TemporaryDirectory
from time import perf_counter

from figures import ROOT, options, publish, table
from racing.classes import Model, write_model
from racing.own_heat import megabytes

import mincc

FORMS = run_path(str(ROOT / "tests/form_generators.py"))["FORMS"]
NAMES = {"horn": "hidden Horn", "cut": "minimum cut", "flow": "minimum-cost flow"}
HORN_FIXED_SHARE = 0.01
"""A Horn solve visits only what the fixing implies, so the fixing grows with the class."""
NETWORK_FIXED = 10


def row(form: str, size: int, engine: str, folder: Path) -> list[str]:
    """The solve fixes costly values, as far as they leave a solution."""
    random, model, path = Random(0), folder / "model.wcnf", folder / "model.mcc"
    clauses, costs = FORMS[form](random, size)
    paid = {literal: cost for literal, cost in costs.items() if cost}
    write_model(model, Model(size, list(map(list, clauses)), paid), NAMES[form])
    start = perf_counter()
    child = subprocess.Popen(
        [sys.executable, "-m", "mincc", "compile", model, "--engine", engine],
        stdout=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(child.pid, 0)
    compiling = perf_counter() - start
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise SystemExit(f"the {NAMES[form]} class did not compile")

    program = mincc.load(path)
    enumerated = sum(component["enumerated"] for component in program.summary()["components"])
    fixing: list[int] = []
    wanted = int(size * HORN_FIXED_SHARE) if form == "horn" else NETWORK_FIXED
    for literal in random.sample(sorted(paid), wanted):
        if program.solve([*fixing, literal]).cost is not None:
            fixing.append(literal)
    times = []
    for _ in range(5):
        start = perf_counter()
        result = program.solve(fixing)
        times.append(perf_counter() - start)
    cells = [NAMES[form], f"{size:,}", engine, str(enumerated), f"{compiling:.1f} s"]
    cells += [f"{megabytes(usage):.0f} MB", f"{len(fixing):,}", f"{result.stats.steps:,}"]
    return [*cells, f"{min(times) * 1e6:,.0f} µs"]


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("--size", type=int, default=20_000)
    arguments = parser.parse_args()
    cases = [(form, arguments.size, engine) for form in FORMS for engine in ("auto", "enumerate")]
    cases.append(("horn", 10 * arguments.size, "enumerate"))
    with TemporaryDirectory() as folder:
        rows = [row(*case, Path(folder)) for case in cases]
    header = ["form", "variables", "engine", "enumerated", "compile", "memory", "fixed"]
    text = table([*header, "steps", "solve"], rows)
    publish("forms", text, arguments.write)


if __name__ == "__main__":
    main()
