"""Rules side by side over one set of formulas: means, 95% intervals and Wilcoxon's signed ranks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import sqrt
from statistics import fmean, median, stdev
from typing import NamedTuple

from scipy import stats

from mincc.compiler.plan.plan import Branching
from mincc.learning.selectors.solvers import Problem, Search, Solver, one_of
from mincc.runtime.asked_rule import RuleFunction
from mincc.runtime.parallel.workers import Workers

MEASURES = ("nodes", "mistakes", "steps")
CONFIDENCE = 0.95


class Candidate(NamedTuple):
    branching: Branching
    function: RuleFunction | None = None


class Standing(NamedTuple):
    name: str
    mean: float
    margin: float | None
    """Half the width of the mean's 95% interval, by Student's t. None for a single formula."""
    median: float
    cut_off: int
    """Runs that reached the limit. Each counts with what it had reached."""
    p_value: float | None
    """Against the first in the standings; None for that one."""


@dataclass(frozen=True)
class Comparison:
    """`runs` holds, for each rule or selector, its search of each formula."""

    runs: Mapping[str, Sequence[Search]]
    measure: str = "nodes"

    def values(self, name: str) -> list[int]:
        return [getattr(run, self.measure) for run in self.runs[one_of("name", name, self.runs)]]

    def differences(self, first: str, second: str) -> list[int]:
        """First less second, by formula; 0 where the smaller was cut off and so says nothing."""
        pairs = zip(
            self.values(first),
            self.values(second),
            self.runs[first],
            self.runs[second],
            strict=True,
        )
        return [
            one - other if (run if one < other else other_run).finished else 0
            for one, other, run, other_run in pairs
        ]

    def p_value(self, first: str, second: str) -> float:
        """Wilcoxon's two-sided signed-rank test that the two do equally well."""
        differences = [item for item in self.differences(first, second) if item]
        return float(stats.wilcoxon(differences).pvalue) if differences else 1.0

    def standings(self) -> list[Standing]:
        """Fewest cut off first, then the least mean."""
        cut_off = {name: sum(not run.finished for run in runs) for name, runs in self.runs.items()}
        names = sorted(self.runs, key=lambda name: (cut_off[name], fmean(self.values(name))))
        return [
            Standing(
                name,
                fmean(values := self.values(name)),
                _margin(values),
                median(values),
                cut_off[name],
                None if name == names[0] else self.p_value(name, names[0]),
            )
            for name in names
        ]

    def __str__(self) -> str:
        """A Markdown table whose columns line up."""
        standings = self.standings()
        header = ["rule", f"mean {self.measure}", "95% interval", "median", "cut off"]
        lines = [[*header, f"p against {standings[0].name}"], *map(_cells, standings)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        lines.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
        return "\n".join(
            f"| {' | '.join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])} |"
            for name, *cells in lines
        )


def run_candidates(
    problems: Sequence[Problem],
    candidates: Mapping[str, Candidate],
    solver: Solver,
    workers: Workers,
) -> dict[str, list[Search]]:
    units = [(entry, place) for entry in candidates.values() for place in range(len(problems))]
    searches = workers.map(_run, units, (problems, solver))
    return {name: [next(searches) for _ in problems] for name in candidates}


def _run(shared: tuple[Sequence[Problem], Solver], unit: tuple[Candidate, int]) -> Search:
    (problems, solver), (candidate, place) = shared, unit
    solver = solver._replace(seed=(solver.seed << 32) + place, function=candidate.function)
    return solver.solve(problems[place], candidate.branching)


def _margin(values: Sequence[int]) -> float | None:
    if len(values) < 2:
        return None
    quantile = float(stats.t.ppf((1 + CONFIDENCE) / 2, len(values) - 1))
    return quantile * stdev(values) / sqrt(len(values))


def _cells(standing: Standing) -> list[str]:
    def shown(number: float) -> str:
        return f"{number:,.0f}" if number >= 100 else f"{number:.1f}"

    return [
        standing.name,
        shown(standing.mean),
        "" if standing.margin is None else f"± {shown(standing.margin)}",
        shown(standing.median),
        str(standing.cut_off),
        "" if standing.p_value is None else f"{standing.p_value:.2g}",
    ]
