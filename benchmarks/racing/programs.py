"""Makes and times a class's programs with the commands that a user would run."""

import json
import os
import subprocess
import sys
from collections.abc import Sequence
from hashlib import sha256
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

from racing.classes import class_file, read_optima
from racing.own_heat import OwnHeat, megabytes

MODES = ("default", "learned")
HEAT_GRACE_SECONDS = 120


class Made(NamedTuple):
    seconds: float
    megabytes: float


class Entry(NamedTuple):
    made: Made
    heat: OwnHeat


def measure(command: Sequence[str | Path], log: Path) -> Made | None:
    """The wall time and peak memory of a process; None if it fails."""
    with log.open("w") as output:
        start = perf_counter()
        child = subprocess.Popen(command, stdout=output, stderr=output)
        _, status, usage = os.wait4(child.pid, 0)
        made = Made(perf_counter() - start, megabytes(usage))
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        print(f"{log.stem}: mincc failed; see {log}", file=sys.stderr)
    return None if child.returncode else made


def class_digest(folder: Path) -> str:
    """Of the folder's content, so that a changed class never meets old programs."""
    digest = sha256()
    for path in sorted(filter(Path.is_file, folder.rglob("*"))):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:8]


class Store(NamedTuple):
    """A folder of programs, each beside its log and a record of what making it took."""

    root: Path
    reuse: bool
    python: str = sys.executable
    budget: float | None = None

    def path(self, folder: Path, mode: str) -> Path:
        budget = [] if self.budget is None else [f"budget-{self.budget:g}"]
        parts = [folder.name, *([] if mode == "learned" else [mode]), *budget, "mcc"]
        return self.root / ".".join(parts)

    def make(self, folder: Path, mode: str) -> Made | None:
        """None if the command fails."""
        program, digest = self.path(folder, mode), class_digest(folder)
        record = program.with_suffix(".json")
        if self.reuse and record.exists() and program.exists():
            kept = json.loads(record.read_text())
            if kept["class"] == digest:
                return Made(kept["seconds"], kept["megabytes"])
        self.root.mkdir(parents=True, exist_ok=True)
        record.unlink(missing_ok=True)
        model = class_file(folder, "model")
        words: list[str | Path] = {
            "default": ["compile", model],
            "learned": ["learn", model, "--instances", class_file(folder, "training")],
            "circuit": ["compile", model, "--engine", "circuit"],
        }[mode]
        words += [] if self.budget is None else ["--budget", str(self.budget)]
        command = [self.python, "-m", "mincc", *words, "-o", program]
        if made := measure(command, program.with_suffix(".log")):
            record.write_text(json.dumps({"class": digest, **made._asdict()}))
            print(f"{program}: {made.seconds:.1f} s, {made.megabytes:.0f} MB", file=sys.stderr)
        return made

    def time(self, folder: Path, mode: str, limit: float) -> OwnHeat | None:
        """None if the process fails, or cannot be interrupted."""
        words = self.path(folder, mode).resolve(), folder.resolve(), str(limit)
        try:
            child = subprocess.run(
                [self.python, "-m", "racing.own_heat", *words],
                cwd=Path(__file__).resolve().parent.parent,
                stdout=subprocess.PIPE,
                check=True,
                timeout=HEAT_GRACE_SECONDS + 2 * limit * len(read_optima(folder / "optima.txt")),
            )
        except subprocess.SubprocessError as error:
            print(f"{folder.name}: {error}", file=sys.stderr)
            return None
        heat = OwnHeat(*json.loads(child.stdout))
        for word, lines in ("WRONG", heat.wrong), ("UNFINISHED", heat.unfinished):
            if lines:
                print(f"{folder.name}, {mode}: {word} on lines {lines}", file=sys.stderr)
        return heat

    def circuit_size(self, folder: Path, limit: float) -> tuple[int, int] | None:
        """The nodes and arcs of the whole class, with the circuit engine forced."""
        heat = self.time(folder, "circuit", limit) if self.make(folder, "circuit") else None
        if not heat or not heat.sound:
            return None
        nodes, arcs = (sum(part[key] for part in heat.components) for key in ("nodes", "arcs"))
        return nodes, arcs
