"""The search engine's steps on each class's largest component, and what its preparation saves.

Nothing here is timed. Plans are tuned on training.txt and measured on instances.txt.
"""

import resource
from itertools import cycle, islice
from pathlib import Path
from statistics import fmean

from figures import options, show, table

from mincc.compiler.budget import Budget
from mincc.compiler.component import Fixing
from mincc.compiler.decompose.split import Layout, split
from mincc.compiler.maxsat.build import build
from mincc.compiler.plan.plan import Plan, Request
from mincc.compiler.plan.trial import Trial
from mincc.compiler.simplify.reduction import simplify
from mincc.lang.models import read_model

CLASSES = ("linux", "ecos", "automotive", "c432", "c880", "c1908", "spot5-54", "auction", "jnh201")
SOLVES = 1_000_000


def samples_in(path: Path, layout: Layout) -> list[Fixing]:
    fixings = (map(int, line.split()[1:-1]) for line in path.read_text().splitlines())
    return [sample for sample in map(layout.reduction.residual, fixings) if sample is not None]


def prepared(folder: Path) -> tuple[Plan, list[Fixing]]:
    budget = Budget.of_seconds(60)
    layout = split(simplify(read_model(folder / "model.wcnf"), budget, deep=True))
    request = Request(budget, samples_in(folder / "training.txt", layout))
    return build(layout.components[0], request), samples_in(folder / "instances.txt", layout)


def step_row(folder: Path) -> list[object]:
    plan, instances = prepared(folder)
    steps = Trial(plan).measure(instances)
    bare = build(plan.component, Request(Budget(0)))
    method = plan.facts["method"] + (", lazy" if plan.facts["lazy"] else "")
    figures = (plan.component.size, fmean(Trial(bare).measure(instances)), fmean(steps), max(steps))
    return [folder.name, method, *(f"{figure:,.0f}" for figure in figures)]


def memory_growth(folder: Path) -> str:
    plan, instances = prepared(folder)
    trial, fixings = Trial(plan), plan.component.fixings(instances)
    trial.measure(instances)
    before = resident_kilobytes()
    for fixing in islice(cycle(fixings), SOLVES):
        trial.steps(fixing)
    growth = resident_kilobytes() - before
    return f"Over {SOLVES:,} further solves of {folder.name}, resident memory grew by {growth} kB."


def resident_kilobytes() -> int:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() // 1024


def main() -> None:
    arguments = options(__doc__, writes=False).parse_args()
    classes = arguments.shared / "classes"
    header = ("class", "method", "variables", "mean, unprepared", "mean", "worst")
    rows = [step_row(classes / name) for name in CLASSES]
    show(table(header, rows))
    show(memory_growth(classes / "ecos"))


if __name__ == "__main__":
    main()
