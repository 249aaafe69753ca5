"""Times a session's clicks on the large configuration classes, against their targets."""

import gc
import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from random import Random
from statistics import median, quantiles
from time import perf_counter

from figures import options, publish, table

import mincc
from mincc.lang.instances.files import read_instances

CLASSES = ("mercedes", "renault-medium", "renault-big", "catalogue", "debian", "automotive")
TAGS = 100
CLICK_TARGET_MS = 20
ALL_TAGS_TARGETS_MS = {"debian": 1000}


def program_of(folder: Path, programs: Path | None) -> mincc.Program:
    if programs and (stored := programs / f"{folder.name}.mcc").exists():
        return mincc.load(stored)
    return mincc.learn(mincc.compile(*folder.glob("model.*")), *folder.glob("training.*"))


def click_times(program: mincc.Program, fixings: list[list[int]]) -> Iterator[float]:
    """Each fixing is one session's clicks. One that conflicts is undone, and not counted."""
    random, names = Random(0), list(program.vocabulary.entries)
    for fixing in fixings:
        session = program.session()
        for literal in fixing:
            shown = random.sample(names, min(TAGS, len(names)))
            start = perf_counter()
            session.set(abs(literal), literal > 0)
            if (prices := session.prices) is None:
                session.undo()
                continue
            _ = session.result.cost, [prices[name] for name in shown]
            yield 1000 * (perf_counter() - start)


def all_tags_time(program: mincc.Program, fixing: list[int]) -> float:
    start = perf_counter()
    program.prices(fixing)
    return 1000 * (perf_counter() - start)


def main() -> int:
    parser = options(__doc__)
    parser.add_argument("--classes", nargs="+", default=CLASSES, choices=CLASSES, metavar="NAME")
    parser.add_argument("--clicks", type=int, default=200, help="for each class")
    parser.add_argument("--programs", type=Path, help="a folder of NAME.mcc, to spare learning")
    arguments = parser.parse_args()
    if arguments.shared is None:
        parser.error("--shared or MINCC_SHARED must name the folder that holds classes/")
    rows, whole, missed = [], "", False
    for name in arguments.classes:
        (folder,) = arguments.shared.glob(f"*classes/{name}")
        program = program_of(folder, arguments.programs)
        instances = read_instances(next(folder.glob("instances.*")), program.vocabulary)
        fixings = [program.literals(instance.fix) for instance in instances]
        gc.collect()
        times = list(islice(click_times(program, fixings), arguments.clicks))
        missed |= median(times) >= CLICK_TARGET_MS
        figures = median(times), quantiles(times, n=10)[-1], max(times)
        rows.append([name, f"{len(program.variables):,}", *(f"{it:,.1f}" for it in figures)])
        print(*rows[-1], file=sys.stderr)
        if target := ALL_TAGS_TARGETS_MS.get(name):
            unfixed = median(all_tags_time(program, []) for _ in range(3))
            feasible = (it for it in fixings if program.solve(it).has_solution)
            fixed = median(all_tags_time(program, fixing) for fixing in islice(feasible, 3))
            missed |= unfixed >= target
            whole += (
                f"\n\nAll price tags of `{name}` take {unfixed:,.0f} ms with nothing fixed, "
                f"against a target of {target:,}; and {fixed:,.0f} for the median of 3 instances."
            )
    header = ["class", "variables", "median click, ms", "9 in 10 within, ms", "worst, ms"]
    publish("clicks", table(header, rows) + whole, arguments.write)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
