"""Times one solve, one process, a long stream, and two jobs against one."""

import json
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter
from timeit import repeat
from typing import NamedTuple

import numpy as np
from figures import ROOT, machine, options, publish, table

import mincc
from questions import Fixing, read_fixings

MINCC = [sys.executable, "-m", "mincc"]
LEAST_SPEED_UP = 1.7
LEAST_RATE = 100_000
MOST_GROWTH = 1.1

# A child's peak memory starts at its parent's, so a small process stands between us and it.
METER = """
import resource, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.PIPE)
lines = sum(chunk.count(b"\\n") for chunk in iter(child.stdout.read1, b""))
if child.wait():
    sys.exit("the command failed")
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(time.perf_counter() - start, peak / 1024 ** (1 + (sys.platform == "darwin")), lines)
"""

Row = tuple[Sequence[object], bool]
"""The cells, and whether the target is met."""


class Usage(NamedTuple):
    seconds: float
    mebibytes: float


def metered_run(answers: int, *arguments: object) -> Usage:
    command = [sys.executable, "-c", METER, *MINCC, "run", *map(str, arguments)]
    seconds, peak, lines = subprocess.check_output(command).split()
    if int(lines) != answers:
        raise SystemExit(f"expected {answers:,} answers, but got {int(lines):,}")
    return Usage(float(seconds), float(peak))


def seconds_of(work: Callable[[], object]) -> float:
    start = perf_counter()
    work()
    return perf_counter() - start


def random_fixings(program: mincc.Program, count: int) -> list[Fixing]:
    random, variables = Random(0), range(1, len(program.variables) + 1)
    return [
        [random.choice((item, -item)) for item in random.sample(variables, random.randint(1, 3))]
        for _ in range(count)
    ]


def assumption_line(fixing: Fixing) -> str:
    return f"a {' '.join(map(str, fixing))} 0\n"


def latencies(cooling: mincc.Program, path: Path) -> Iterator[Row]:
    for call in (
        'solve({"broken(main)": True})',
        'solve({"broken(main)": True}, remove=["night"])',
        "solve([3, -7])",
    ):
        runs = repeat(f"program.{call}", number=20_000, globals={"program": cooling})
        microseconds = 1e6 * median(runs) / 20_000
        yield [f"`program.{call}`", f"{microseconds:.2f} µs", "under 5 µs"], microseconds < 5
    seconds = median(metered_run(1, path).seconds for _ in range(9))
    yield ["`mincc run cooling.mcc`, the process", f"{seconds:.3f} s", "under 0.3 s"], seconds < 0.3


def streams(cooling: mincc.Program, path: Path, count: int) -> Iterator[Row]:
    names, fixings = cooling.variables, random_fixings(cooling, 10_000)

    def json_line(number: int, fixing: Fixing) -> str:
        record = {"id": number, "fix": {names[abs(item) - 1]: item > 0 for item in fixing}}
        return json.dumps(record if number % 4 else record | {"remove": ["night"]}) + "\n"

    cases = [
        ("`a ... 0` lines", list(map(assumption_line, fixings)), "text"),
        ("JSON Lines", [json_line(*item) for item in enumerate(fixings)], "jsonl"),
    ]
    instances = path.with_name("instances")
    for kind, lines, form in cases:
        usages = []
        for size in (count // 10, count):
            instances.write_text("".join(islice(cycle(lines), size)), "utf-8")
            usages.append(metered_run(size, path, instances, "--format", form))
        tenth, whole = usages
        rate = count / whole.seconds
        peaks = [f"{usage.mebibytes:.1f} MiB" for usage in usages]
        met = rate >= LEAST_RATE and whole.mebibytes <= MOST_GROWTH * tenth.mebibytes
        yield [kind, form, f"{count:,}", f"{round(rate, -3):,.0f}", *peaks], met


def speed_up(name: str, way: str, count: int, seconds: Callable[[int], float], tries: int) -> Row:
    pairs = [(seconds(1), seconds(2)) for _ in range(tries)]
    one, two = (count / min(times) for times in zip(*pairs, strict=True))
    return [
        name,
        way,
        f"{one:,.0f}",
        f"{two:,.0f}",
        f"{two / one:.2f}",
    ], two / one >= LEAST_SPEED_UP


def array_speed_up(name: str, program: mincc.Program, fixings: list[Fixing], seconds: float) -> Row:
    width = max(map(len, fixings))
    rows = np.array([[*fixing, *[0] * (width - len(fixing))] for fixing in fixings], np.int32)
    rows = np.tile(rows, (1 + int(seconds / seconds_of(partial(program.solve_many, rows))), 1))

    def timed(jobs: int) -> float:
        return seconds_of(partial(program.solve_many, rows, jobs))

    return speed_up(name, "`solve_many`, an array", len(rows), timed, 3)


def class_speed_ups(folder: Path, scratch: Path, seconds: float) -> Iterator[Row]:
    program, fixings = mincc.compile(folder / "model.wcnf"), read_fixings(folder / "instances.txt")
    yield array_speed_up(folder.name, program, fixings, seconds)
    many = fixings * (1 + int(seconds / seconds_of(partial(program.solve_many, fixings))))

    def listed(jobs: int) -> float:
        return seconds_of(partial(program.solve_many, many, jobs))

    yield speed_up(folder.name, "`solve_many`, a list", len(many), listed, 3)
    path, instances, lines = scratch / "class.mcc", scratch / "instances", 8 * many
    program.save(path)
    instances.write_text("".join(map(assumption_line, lines)), "utf-8")

    def run(jobs: int) -> float:
        return metered_run(len(lines), path, instances, "--jobs", jobs).seconds

    yield speed_up(folder.name, "`mincc run`, the process", len(lines), run, 1)


def main() -> int:
    parser = options(__doc__)
    parser.add_argument("--count", type=int, default=1_000_000, help="instances in a stream")
    parser.add_argument("--seconds", type=float, default=0.5, help="of solving in one batch")
    parser.add_argument("--classes", nargs="*", default=["scp41"], help="to run on two jobs")
    arguments = parser.parse_args()
    if arguments.classes and arguments.shared is None:
        parser.error("--shared or MINCC_SHARED must name the folder that holds classes/")
    verdicts = []

    def report(name: str, header: list[str], rows: list[Row]) -> None:
        cells = [[*row, "yes" if met else "no"] for row, met in rows]
        publish(f"throughput-{name}", table([*header, "target met"], cells), arguments.write)
        verdicts.extend(met for _, met in rows)

    cooling = mincc.compile(ROOT / "samples/cooling/cooling.lgc")
    with TemporaryDirectory() as scratch:
        path = Path(scratch, "cooling.mcc")
        cooling.save(path)
        report("latency", ["cooling model", "median", "target"], [*latencies(cooling, path)])
        header = ["input", "output", "instances", "a second", "peak at a tenth", "peak memory"]
        report("stream", header, [*streams(cooling, path, arguments.count)])
        fixings = random_fixings(cooling, 10_000)
        rows = [array_speed_up("cooling", cooling, fixings, arguments.seconds / 2)]
        for name in arguments.classes:
            rows += class_speed_ups(
                arguments.shared / "classes" / name, path.parent, arguments.seconds
            )
        report("jobs", ["class", "through", "one job", "two jobs", "ratio"], rows)
    publish("throughput-machine", machine(), arguments.write)
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
