"""Time and memory of reading large models, at a tenth of the size and in full, and of streaming.

Each figure comes from a fresh process, and includes loading the reader.
"""

import json
import random
import resource
import runpy
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from figures import options, publish, table

import mincc
from mincc.lang.instances.files import read_instances
from mincc.lang.models import read_model
from mincc.runtime.constraints import Table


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


def table_rows(count: int) -> Iterator[list[str]]:
    rng = random.Random(0)
    for number in rng.sample(range(30**6), count):
        yield [f"v{number // 30**place % 30}" for place in range(6)]


CHOICES = f"choice a, b, c, d, e, f in {{{', '.join(f'v{value}' for value in range(30))}}}\n"


def table_in_csv(count: int) -> dict[str, str]:
    rule = 'rule: (a, b, c, d, e, f) in csv "rows.csv" (a, b, c, d, e, f)'
    rows = "".join(f"{','.join(row)}\n" for row in table_rows(count))
    return {"structured.lgc": CHOICES + rule, "rows.csv": f"a,b,c,d,e,f\n{rows}"}


def table_in_model(count: int) -> dict[str, str]:
    rows = ",\n".join(f"({', '.join(row)})" for row in table_rows(count))
    return {"structured.lgc": f"{CHOICES}rule: (a, b, c, d, e, f) in {{{rows}}}"}


def table_in_python(count: int) -> dict[str, str]:
    source = """
choices = [model.choice(name, [f"v{value}" for value in range(30)]) for name in "abcdef"]
with open(folder / "rows.csv") as rows:
    next(rows)
    model.add(model.table(choices, (row.strip().split(",") for row in rows)))
"""
    return {"structured.py": source, "rows.csv": table_in_csv(count)["rows.csv"]}


def sum_in_loop(count: int) -> dict[str, str]:
    rule = f"rule: sum((1 + i % 97) * x(i) for i in 1..{count}) <= {count}"
    return {"structured.lgc": f"var x(1..{count}) {rule}"}


def sum_written_out(count: int) -> dict[str, str]:
    terms = " + ".join(f"{1 + i % 97} * x({i})" for i in range(1, count + 1))
    return {"structured.lgc": f"var x(1..{count}) rule: {terms} <= {count}"}


def sum_in_python(count: int) -> dict[str, str]:
    source = f"""
x = model.var("x", range({count}))
model.add(sum((1 + i % 97) * x[i] for i in range({count})) <= {count})
"""
    return {"structured.py": source}


STRUCTURED: dict[str, tuple[int, Callable[[int], dict[str, str]]]] = {
    "a table in CSV": (200_000, table_in_csv),
    "a table in .lgc": (200_000, table_in_model),
    "a table in Python": (200_000, table_in_python),
    "a sum over a set": (10_000, sum_in_loop),
    "a sum written out": (10_000, sum_written_out),
    "a sum in Python": (10_000, sum_in_python),
}
INSTANCES = {
    "`a` lines": ("instances.txt", "", "a 3 -7 12 0\n"),
    "JSON Lines": ("instances.jsonl", "", '{"id": 1, "fix": {"p": true, "q": false, "r": true}}\n'),
    "CSV": ("instances.csv", "id,p,q,r,s\n", "1,1,0,1,\n"),
}


def rows_or_terms(path: Path) -> int:
    if path.suffix == ".py":
        model = mincc.Model()
        runpy.run_path(str(path), {"model": model, "folder": path.parent})
    last = (model.formula() if path.suffix == ".py" else read_model(path)).structure.constraints[-1]
    return last.row_count if isinstance(last, Table) else len(last.literals)


def read_here(path: Path) -> None:
    start = time.perf_counter()
    if path.stem == "model":
        count = len(read_model(path).clauses)
    elif path.stem == "structured":
        count = rows_or_terms(path)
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
    models, structured, streams = [], [], []
    with tempfile.TemporaryDirectory() as folder:
        for title, (name, write) in MODELS.items():
            for count in (arguments.clauses // 10, arguments.clauses):
                seconds, megabytes = measure(Path(folder, name), write(count), count)
                models.append([title, f"{count:,}", f"{seconds:.2f}", f"{megabytes:.0f}"])
        for title, (size, files_of) in STRUCTURED.items():
            for count in (size * arguments.clauses // 10**6, size * arguments.clauses // 10**5):
                (name, content), *others = files_of(count).items()
                for other, text in others:
                    Path(folder, other).write_text(text)
                seconds, megabytes = measure(Path(folder, name), content, count)
                structured.append([title, f"{count:,}", f"{seconds:.2f}", f"{megabytes:.0f}"])
        count = arguments.clauses // 2
        for title, (name, header, line) in INSTANCES.items():
            seconds, megabytes = measure(Path(folder, name), header + line * count, count)
            streams.append([title, f"{count:,}", f"{count / seconds:,.0f}", f"{megabytes:.0f}"])
    text = table(["model", "clauses", "seconds", "peak MB"], models)
    publish("reading-models", text, arguments.write)
    text = table(["model", "rows or terms", "seconds", "peak MB"], structured)
    publish("reading-structure", text, arguments.write)
    text = table(["instance file", "instances", "read a second", "peak MB"], streams)
    publish("reading-instances", text, arguments.write)


if __name__ == "__main__":
    main()
