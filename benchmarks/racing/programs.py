"""Makes and times a class's programs with the commands that a user would run."""

import json
import os
import subprocess
import sys
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

from racing.own_heat import OwnHeat, megabytes

MODES = ("default", "learned")
MINCC = [sys.executable, "-m", "mincc"]


class Made(NamedTuple):
    seconds: float
    megabytes: float


class Entry(NamedTuple):
    made: Made
    heat: OwnHeat


def program_path(cache: Path, mode: str) -> Path:
    return cache / f"{mode}.mcc"


def make_program(folder: Path, mode: str, cache: Path, reuse: bool) -> Made | None:
    """None if the command fails; its output is then in the cache."""
    program = program_path(cache, mode)
    record, log = program.with_suffix(".json"), program.with_suffix(".log")
    if reuse and record.exists() and program.exists():
        return Made(*json.loads(record.read_text()))
    record.unlink(missing_ok=True)
    model, training = str(folder / "model.wcnf"), str(folder / "training.txt")
    words = {
        "default": ["compile", model],
        "learned": ["learn", model, "--instances", training],
        "circuit": ["compile", model, "--engine", "circuit"],
    }[mode]
    with log.open("w") as output:
        start = perf_counter()
        child = subprocess.Popen([*MINCC, *words, "-o", program], stdout=output, stderr=output)
        _, status, usage = os.wait4(child.pid, 0)
        made = Made(perf_counter() - start, megabytes(usage))
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        print(f"{folder.name}: mincc {words[0]} failed; see {log}", file=sys.stderr)
        return None
    record.write_text(json.dumps(made))
    return made


def time_program(folder: Path, mode: str, cache: Path) -> OwnHeat | None:
    """None if the process fails."""
    paths = program_path(cache, mode).resolve(), folder.resolve()
    child = subprocess.run(
        [sys.executable, "-m", "racing.own_heat", *paths],
        cwd=Path(__file__).resolve().parent.parent,
        stdout=subprocess.PIPE,
        check=False,
    )
    return None if child.returncode else OwnHeat(*json.loads(child.stdout))


def circuit_size(folder: Path, cache: Path, reuse: bool) -> tuple[int, int] | None:
    """The nodes and arcs of the whole class, with the circuit engine forced."""
    made = make_program(folder, "circuit", cache, reuse)
    heat = time_program(folder, "circuit", cache) if made else None
    if not heat or heat.wrong:
        return None
    nodes, arcs = (sum(part[key] for part in heat.components) for key in ("nodes", "arcs"))
    return nodes, arcs
