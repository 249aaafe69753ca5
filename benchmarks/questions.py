"""Times the questions on the automotive class, against their targets."""

import gc
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from random import Random
from statistics import median
from time import perf_counter

from figures import options, publish, table

import mincc

Fixing = list[int]


def read_fixings(path: Path) -> list[Fixing]:
    lines = path.read_text("utf-8").splitlines()
    return [[int(word) for word in line.split()[1:-1]] for line in lines if line.startswith("a")]


def made_infeasible(program: mincc.Program, fixings: Sequence[Fixing]) -> list[Fixing]:
    """Each fixing, with random further choices up to the first that leaves no solution."""
    random, size = Random(0), len(program.variables)
    infeasible = []
    for given in fixings:
        fixing = list(given)
        while program.solve(fixing).has_solution:
            fixing.append(random.choice((1, -1)) * random.randint(1, size))
        infeasible.append(fixing)
    return infeasible


def milliseconds(ask: Callable[[Fixing], object], fixing: Fixing) -> float:
    start = perf_counter()
    ask(fixing)
    return 1000 * (perf_counter() - start)


def main() -> int:
    parser = options(__doc__)
    parser.add_argument("--name", default="automotive", help="another class to time")
    parser.add_argument("--fixings", type=int, default=100, help="how many to ask about")
    arguments = parser.parse_args()
    if arguments.shared is None:
        parser.error("--shared or MINCC_SHARED must name the folder that holds classes/")
    folder = arguments.shared / "classes" / arguments.name
    program = mincc.compile(folder / "model.wcnf")
    fixings = read_fixings(folder / "instances.txt")[: arguments.fixings]
    questions: list[tuple[str, Callable[[Fixing], object], list[Fixing], int | None]] = [
        ("consequences", program.consequences, fixings, 10),
        (f"price tags of all {len(program.variables):,} variables", program.prices, fixings, 10),
        ("the 100 cheapest solutions", lambda x: [*program.solutions(x, limit=100)], fixings, 100),
        ("an explanation", program.explain, made_infeasible(program, fixings), 100),
        ("a count", program.count, fixings, None),
    ]
    gc.collect()  # or one question would pay for collecting what compiling left behind
    rows, missed = [], False
    for question, ask, asked, target in questions:
        first = milliseconds(ask, asked[0])
        times = [milliseconds(ask, fixing) for fixing in asked]
        missed |= target is not None and max(times) >= target
        figures = [f"{time:.1f}" for time in (first, median(times), max(times))]
        rows.append([question, *figures, target or "none"])
    header = ["question", "first call, ms", "median, ms", "worst, ms", "target, ms"]
    publish("questions", table(header, rows), arguments.write)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
