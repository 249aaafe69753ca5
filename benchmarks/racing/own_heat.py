"""mincc's heat: loads a program in a fresh process, and solves each instance once, cold.

Usage: python -m racing.own_heat PROGRAM CLASS_FOLDER
"""

import json
import re
import resource
import sys
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

from racing.classes import read_fixings, read_model, read_optima


class OwnHeat(NamedTuple):
    seconds: list[float]
    steps: list[int]
    wrong: list[int]
    """The line numbers of instances whose status, cost or assignment is wrong."""
    load_seconds: float
    megabytes: float
    components: list[dict[str, Any]]


def _peak_megabytes() -> float:
    """Linux counts the parent's peak in `ru_maxrss`, so its own figure is read where it has one."""
    status = Path("/proc/self/status")
    found = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    if found:
        return int(found[1]) / 1024
    return megabytes(resource.getrusage(resource.RUSAGE_SELF))


def megabytes(usage: resource.struct_rusage) -> float:
    return usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)


def run(path: Path, folder: Path) -> OwnHeat:
    from mincc import load

    fixings = read_fixings(folder / "instances.txt")
    start = perf_counter()
    program = load(path)
    load_seconds = perf_counter() - start
    seconds, results = [], []
    for fixing in fixings:
        start = perf_counter()
        result = program.solve(fixing)
        seconds.append(perf_counter() - start)
        results.append(result)
    peak = _peak_megabytes()

    model, optima = read_model(folder / "model.wcnf"), read_optima(folder / "optima.txt")
    wrong = []
    for line, (fixing, result, optimum) in enumerate(zip(fixings, results, optima, strict=True), 1):
        expected = ("infeasible" if optimum is None else "optimal"), optimum
        holds = optimum is None or model.is_solution(result.literals, fixing, optimum)
        if (result.status, result.cost) != expected or not holds:
            wrong.append(line)
    steps = [result.stats.steps for result in results]
    return OwnHeat(seconds, steps, wrong, load_seconds, peak, program.summary()["components"])


if __name__ == "__main__":
    json.dump(run(*map(Path, sys.argv[1:3])), sys.stdout)
