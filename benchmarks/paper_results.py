"""The figures of Remshagen and Truemper's tables 1 to 3, and our tables beside them."""

from collections.abc import Mapping
from math import inf
from typing import Any, NamedTuple

from figures import table


class Theirs(NamedTuple):
    clauses: int
    """After learning."""
    minutes: float
    bound: float | None
    """Seconds, after learning. None stands for more than 1,000, as is every bound before."""
    before: float
    after: float


PAPER = {
    "sat100-4.3": (
        Theirs(397, 0.04, 0.002, 0.5249, 0.0016),
        Theirs(366, 0.07, 0.004, 0.5006, 0.0019),
    ),
    "sat200-4.3": (
        Theirs(1075, 14.11, None, 50.0838, 0.054),
        Theirs(2583, 135.98, None, 117.18, 0.5507),
    ),
    "sat100-4.0": (
        Theirs(800, 5.26, None, 0.3765, 0.0354),
        Theirs(1202, 8.63, None, 1.4682, 0.204),
    ),
    "sat200-4.0": (
        Theirs(1600, 28.33, None, 52.7058, 0.1561),
        Theirs(2404, 102.32, None, 210.2571, 5.0776),
    ),
    "jnh201": (
        Theirs(794, 1.99, None, 0.1772, 0.1169),
        Theirs(2403, 477.47, None, 21.7862, 4.8142),
    ),
    "par8-3-c": (
        Theirs(259, 0.01, 0.0014, 0.0216, 0.001),
        Theirs(216, 0.01, 0.0012, 0.0408, 0.0009),
    ),
    "par16-1-c": (
        Theirs(1001, 8.88, 0.005, 179.5371, 0.0038),
        Theirs(1001, 14.56, 0.005, 247.3071, 0.0041),
    ),
    "medium": (Theirs(734, 0.34, 0.026, 0.0146, 0.0043), Theirs(696, 0.47, 0.6008, 0.0199, 0.0052)),
    "bw_large.a": (
        Theirs(4629, 0.57, 0.0232, 0.9368, 0.0162),
        Theirs(4629, 0.44, 0.0232, 0.9197, 0.0164),
    ),
}
"""For each class, the SAT case and the MINSAT case."""
CASES = ("sat", "minsat")
STAGES = ("before", "lemmas", "pairs", "starts", "after")


class Run(NamedTuple):
    """One class in one case."""

    summaries: Mapping[str, Mapping[str, Any]]
    steps: Mapping[str, list[int]]
    """At each stage, for each instance."""
    learning_seconds: float
    megabytes: float
    worst_seconds: Mapping[str, float]


Runs = Mapping[str, Mapping[str, Run]]
"""By class, then by case."""


def _factor(before: float, after: float) -> str:
    if not after:
        return "no search left"
    return f"{before / after:,.{0 if before >= 20 * after else 1}f}"


def _seconds(seconds: float) -> str:
    unit, scale = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{seconds * scale:.3g} {unit}"


def sizes(runs: Runs) -> str:
    def total(run: Run) -> str:
        after = run.summaries["after"]
        parts = after["simplified"]["clauses"], after["lemmas"], after["cost_pairs"]
        return " + ".join(f"{part:,}" for part in parts)

    rows = []
    for name, cases in runs.items():
        before, after = (cases["minsat"].summaries[stage] for stage in ("before", "after"))
        learning = after["learning"]
        row = [name, before["variables"], f"{before['clauses']:,}"]
        for case, theirs in zip(CASES, PAPER[name], strict=True):
            row += [total(cases[case]), f"{theirs.clauses:,}"]
        enumerated = f"{learning['before']['enumerated']} → {learning['after']['enumerated']}"
        rows.append([*row, enumerated, learning["stop"]])
    header = ["class", "variables", "clauses", "after, SAT", "paper", "after, MINSAT", "paper"]
    return table([*header, "enumerated", "stopped because"], rows)


def steps(runs: Runs, case: str) -> str:
    rows, matched = [], 0
    for name, cases in runs.items():
        run, theirs = cases[case], PAPER[name][CASES.index(case)]
        learning = run.summaries["after"]["learning"]
        before, after = max(run.steps["before"]), max(run.steps["after"])
        matches = (before / after if after else inf) >= theirs.before / theirs.after
        matched += matches
        bounds = [learning[stage]["step_bound"] for stage in ("before", "after")]
        worst = [f"{before:,}", f"{after:,}", _factor(before, after)]
        factor = _factor(theirs.before, theirs.after)
        their_bound = f"{theirs.bound} s" if theirs.bound else "> 1000 s"
        rows.append([name, *bounds, their_bound, *worst, factor, "yes" if matches else "no"])
    header = ["class", "bound before", "bound after", "paper's bound after", "worst before"]
    header += ["worst after", "factor", "paper's factor", "matched"]
    return f"{table(header, rows)}\n\nThe paper's factor is matched on {matched} of {len(rows)}."


def contributions(runs: Runs) -> str:
    def cell(counts: list[int]) -> str:
        return f"{max(counts):,} / {sum(counts) / len(counts):,.0f}"

    rows = [
        [name, *(cell(cases["minsat"].steps[stage]) for stage in STAGES)]
        for name, cases in runs.items()
    ]
    return table(["class", "before", "lemmas", "and pairs", "and starts", "and selector"], rows)


def times(runs: Runs, case: str) -> str:
    rows = []
    for name, cases in runs.items():
        run, theirs = cases[case], PAPER[name][CASES.index(case)]
        ours = run.worst_seconds["before"], run.worst_seconds["after"]
        row = [name, f"{run.learning_seconds:.1f} s", f"{run.megabytes:.0f} MB"]
        row.append(f"{theirs.minutes} min")
        for before, after in ours, (theirs.before, theirs.after):
            row += [_seconds(before), _seconds(after), _factor(before, after)]
        rows.append(row)
    header = ["class", "learning", "memory", "paper's learning", "worst before", "worst after"]
    return table([*header, "factor", "paper's before", "paper's after", "paper's factor"], rows)
