"""Times the same classes under two installations of mincc, by turns."""

from collections.abc import Mapping
from pathlib import Path
from statistics import fmean, geometric_mean, median
from typing import NamedTuple

from figures import machine, table

from racing.programs import Store
from racing.report import NOTHING, figure


class Pair(NamedTuple):
    """Each figure for this installation, and then for the other."""

    seconds: list[float]
    """The median over the rounds of a solve's mean time."""
    steps: list[float]


def time_pair(
    folder: Path, mode: str, stores: list[Store], rounds: int, limit: float
) -> Pair | None:
    """None if either fails, or gives a wrong or unfinished answer."""
    means: list[list[float]] = [[], []]
    steps = [0.0, 0.0]
    for turn in range(rounds):
        for side in (1, 0) if turn % 2 else (0, 1):
            heat = stores[side].time(folder, mode, limit)
            if not heat or not heat.sound:
                return None
            means[side].append(fmean(heat.seconds))
            steps[side] = fmean(heat.steps)
    return Pair(list(map(median, means)), steps)


def against_block(pairs: Mapping[str, Pair | None]) -> str:
    rows, times, steps = [], {}, {}
    for name, pair in pairs.items():
        if not pair:
            rows.append([name, "FAILED", *[NOTHING] * 5])
            continue
        times[name] = pair.seconds[1] / pair.seconds[0]
        steps[name] = (pair.steps[1] + 1) / (pair.steps[0] + 1)  # stored optima take no steps
        figures = *(1e6 * seconds for seconds in pair.seconds), times[name], *pair.steps
        rows.append([name, *map(figure, figures), figure(steps[name])])
    header = ["class", "mean µs", "the other's", "ratio", "mean steps", "the other's", "ratio"]
    if len(times) < len(pairs):
        return f"{table(header, rows)}\n\nThere is no geometric mean, since some class failed."
    weakest = min(times, key=times.__getitem__)
    return (
        f"{table(header, rows)}\n\nOver {len(pairs)} classes, the other installation takes "
        f"**{figure(geometric_mean(times.values()))} times** the time and "
        f"{figure(geometric_mean(steps.values()))} times the steps (geometric means). The lowest "
        f"ratio of times is {figure(times[weakest])}, on {weakest}. {machine()}"
    )
