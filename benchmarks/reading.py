"""Time and memory of reading large models, at a tenth of the size and in full, and of streaming.

Each figure comes from a fresh process, and includes loading the reader.
"""

import json
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from figures import options, publish, table

from mincc.lang.instances.files import read_instances
from mincc.lang.models import read_model


def random_clauses(count: int) -> Iterator[str]:
    rng = random.Random(0)
    for _ in range(count):
        literals = (rng.randint(1, count // 4) * rng.choice((1, -1)) for _ in range(3))
        yield f"{' '.join(map(str, literals))} 0\n"


def cnf(count: int) -> str:
    return f"p cnf {count // 4} {count}\n{''.join(random_clauses(count))}"


def wcnf(count: int) -> str:
    soft = (f"{variable % 100 + 1} -{variable} 0\n" for variable in range(1, count // 4 + 1))
    return "".join([*(f"h {clause}" for clause in random_clauses(count)), *soft])


def lgc(count: int) -> str:
    """A roster in which each shift of each worker gives four clauses."""
    return f"""
        set Worker = 1..{count // 400}
        set Shift = 0..99
        var works(Worker, s in Shift) cost 1 + s % 7
        rule rest: forall w in Worker, s in Shift:
            works(w, s) -> not works(w, (s + 1) % 100) and not works(w, (s + 2) % 100)
        rule regular: forall w in Worker, s in Shift: exists d in 0..4: works(w, (s + d) % 100)
        rule apart: forall w in Worker, s in Shift:
            not (works(w, s) and works(w % {count // 400} + 1, s))
    """


MODELS: dict[str, tuple[str, Callable[[int], str]]] = {
    "DIMACS CNF": ("model.cnf", cnf),
    "WCNF": ("model.wcnf", wcnf),
    ".lgc": ("model.lgc", lgc),
}
INSTANCES = {
    "`a` lines": ("instances.txt", "", "a 3 -7 12 0\n"),
    "JSON Lines": ("instances.jsonl", "", '{"id": 1, "fix": {"p": true, "q": false, "r": true}}\n'),
    "CSV": ("instances.csv", "id,p,q,r,s\n", "1,1,0,1,\n"),
}


def read_here(path: Path) -> None:
    start = time.perf_counter()
    if path.stem == "model":
        count = len(read_model(path).clauses)
    else:
        count = sum(not isinstance(item, Exception) for item in read_instances(path))
    seconds = time.perf_counter() - start
    print(json.dumps([count, seconds, peak_megabytes()]))


def peak_megabytes() -> float:
    """Linux counts the parent's memory in `ru_maxrss`, but not in `VmHWM`."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def measure(path: Path, content: str, expected: int) -> tuple[float, float]:
    path.write_text(content)
    output = subprocess.check_output([sys.executable, __file__, "--read", path])
    count, seconds, megabytes = json.loads(output)
    if count != expected:
        raise SystemExit(f"{path.name}: read {count}, expected {expected}")
    return seconds, megabytes


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("--clauses", type=int, default=1_000_000, help="a multiple of 4,000")
    parser.add_argument("--read", type=Path, help="measure this one file, in this process")
    arguments = parser.parse_args()
    if arguments.read:
        read_here(arguments.read)
        return
    models, streams = [], []
    with tempfile.TemporaryDirectory() as folder:
        for title, (name, write) in MODELS.items():
            for count in (arguments.clauses // 10, arguments.clauses):
                seconds, megabytes = measure(Path(folder, name), write(count), count)
                models.append([title, f"{count:,}", f"{seconds:.2f}", f"{megabytes:.0f}"])
        count = arguments.clauses // 2
        for title, (name, header, line) in INSTANCES.items():
            seconds, megabytes = measure(Path(folder, name), header + line * count, count)
            streams.append([title, f"{count:,}", f"{count / seconds:,.0f}", f"{megabytes:.0f}"])
    text = table(["model", "clauses", "seconds", "peak MB"], models)
    publish("docs/limits.md", "reading-models", text, arguments.write)
    text = table(["instance file", "instances", "read a second", "peak MB"], streams)
    publish("docs/limits.md", "reading-instances", text, arguments.write)


if __name__ == "__main__":
    main()
