"""The race at a glance: each class's mean times on one logarithmic axis."""

from collections.abc import Sequence
from pathlib import Path
from statistics import fmean

from matplotlib.axes import Axes

from mincc.plots.canvas import drawing
from racing.report import figure
from racing.standings import Standing


def draw(standings: Sequence[Standing], modes: Sequence[str], path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with drawing(path, height=1.6 + 0.28 * len(standings), width=8) as axes:
        _draw(axes, standings, modes)


def _draw(axes: Axes, standings: Sequence[Standing], modes: Sequence[str]) -> None:
    ranked = sorted(standings, key=lambda standing: standing.ratio(modes[-1]) or 0)
    series = [
        ("fastest peer", "s", "#d55e00", [standing.field.seconds for standing in ranked]),
        ("plain pass over d4's circuit", "|", "#444444", [_plain(item) for item in ranked]),
    ]
    for mode, marker, colour in ("default", "D", "#56b4e9"), ("learned", "o", "#0060a0"):
        series.append((f"mincc, {mode}", marker, colour, [_own(item, mode) for item in ranked]))

    for label, marker, colour, times in series:
        rows = [row for row, seconds in enumerate(times) if seconds]
        if rows:
            means = [1e6 * fmean(times[row]) for row in rows]
            axes.scatter(means, rows, marker=marker, color=colour, label=label, zorder=2)
    axes.set(xscale="log", xlabel="mean time for an instance, microseconds")
    axes.set_yticks(range(len(ranked)), [standing.name for standing in ranked])
    ratios = (standing.ratio(modes[-1]) for standing in ranked)
    labels = [f"{figure(ratio)}×" if ratio else "" for ratio in ratios]
    axes.secondary_yaxis("right").set_yticks(range(len(ranked)), labels)
    axes.grid(color="#e4e4e4")
    axes.figure.legend(loc="outside upper center", ncols=4, frameon=False)


def _plain(standing: Standing) -> list[float]:
    return standing.plain.seconds if standing.plain else []


def _own(standing: Standing, mode: str) -> list[float]:
    entry = standing.entries.get(mode)
    return entry.heat.seconds if entry and entry.heat.sound else []
