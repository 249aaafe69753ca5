"""mincc's heat: loads a program in a fresh process, and solves each instance once, cold.

Usage: python -m racing.own_heat PROGRAM CLASS_FOLDER SECONDS_FOR_A_SOLVE
"""

import json
import re
import resource
import signal
import sys
from math import inf
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

from racing.classes import TWIN, Fixing, agree, class_file, read_class, read_fixings, read_optima


class OwnHeat(NamedTuple):
    seconds: list[float]
    steps: list[int]
    """Of the solves that finished."""
    wrong: list[int]
    """The line numbers of instances whose status, cost or assignment is wrong."""
    unfinished: list[int]
    """Those of instances that were stopped at the time limit."""
    load_seconds: float
    program_megabytes: float
    megabytes: float
    components: list[dict[str, Any]]

    @property
    def sound(self) -> bool:
        return not self.wrong and not self.unfinished


def _peak_megabytes() -> float:
    """Linux counts the parent's peak in `ru_maxrss`, so its own figure is read where it has one."""
    status = Path("/proc/self/status")
    found = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    if found:
        return int(found[1]) / 1024
    return megabytes(resource.getrusage(resource.RUSAGE_SELF))


def megabytes(usage: resource.struct_rusage) -> float:
    return usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)


def _timed(program: Any, fixings: list[Fixing], limit: float) -> tuple[list[float], list[Any]]:
    """A timer interrupts, as Ctrl-C would: `time_limit` would leave the call's quickest path."""
    start = inf

    def interrupt(*_: object) -> None:
        nonlocal start
        if perf_counter() - start > limit:
            start = inf
            raise TimeoutError

    signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, limit / 4, limit / 4)
    seconds, results = [], []
    for fixing in fixings:
        try:
            start = perf_counter()
            result = program.solve(fixing)
            elapsed = perf_counter() - start
            start = inf
        except TimeoutError:
            result, elapsed = None, limit
        seconds.append(elapsed)
        results.append(result)
    signal.setitimer(signal.ITIMER_REAL, 0)
    return seconds, results


def run(path: Path, folder: Path, limit: float) -> OwnHeat:
    from mincc import load

    fixings = read_fixings(class_file(folder, "instances"))
    start = perf_counter()
    program = load(path)
    load_seconds = perf_counter() - start
    seconds, results = _timed(program, fixings, limit)
    peak = _peak_megabytes()

    model, optima = read_class(folder), read_optima(folder / "optima.txt")
    completed = model.completed if (folder / TWIN).exists() else list
    wrong, unfinished = [], []
    for line, (fixing, result, optimum) in enumerate(zip(fixings, results, optima, strict=True), 1):
        if result is None:
            unfinished.append(line)
        elif not (
            result.status == ("infeasible" if optimum is None else "optimal")
            and agree(result.cost, optimum)
            and (optimum is None or model.is_solution(completed(result.literals), fixing, optimum))
        ):
            wrong.append(line)
    steps = [result.stats.steps for result in results if result is not None]
    size, components = path.stat().st_size / 1e6, program.summary()["components"]
    return OwnHeat(seconds, steps, wrong, unfinished, load_seconds, size, peak, components)


if __name__ == "__main__":
    json.dump(run(Path(sys.argv[1]), Path(sys.argv[2]), float(sys.argv[3])), sys.stdout)
