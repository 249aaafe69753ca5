"""The performance curves of Remshagen and Truemper: work against the number of fixed variables."""

from collections.abc import Mapping
from io import BytesIO
from math import floor, log10, nan
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MaxNLocator

from mincc.plots.canvas import canvas, drawing
from mincc.runtime.costs import STEPS_PER_SECOND
from mincc.runtime.files import PathLike

COLOURS = {"before": "#c2571a", "after": "#1f6fb2"}
LINES = {"mean": ".-", "worst": ":"}


def plot_curves(curves: Mapping[str, Any], path: PathLike, title: str = "") -> None:
    """`curves` is as in `summary()["learning"]`."""
    with drawing(path, height=4.2) as axes:
        _draw(axes, curves)
        axes.set_title(title)


def curves_svg(curves: Mapping[str, Any]) -> str:
    """An <svg> element. Only numbers pass from the program into it."""
    image = BytesIO()
    with canvas(image, "svg", 9, 3.6) as axes:
        _draw(axes, curves)
    return "<svg" + image.getvalue().decode().partition("<svg")[2]


def _draw(axes: Axes, curves: Mapping[str, Any]) -> None:
    """A log scale cannot show that a solve took no steps, so that leaves a gap."""
    fixed = list(map(int, curves["fixed"]))
    heights = []
    for stage, colour in COLOURS.items():
        for statistic, line in LINES.items():
            steps = [float(item or nan) for item in curves[stage][statistic]]
            heights += [item for item in steps if item > 0]
            axes.plot(fixed, steps, line, color=colour, label=f"{statistic}, {stage}")
    low, high = log10(min(heights, default=1)), log10(max(heights, default=1))
    axes.set_ylim(10.0 ** floor(low), 10.0 ** (floor(high) + 1))
    axes.set(yscale="log", xlabel="fixed variables", ylabel="steps")
    times = axes.secondary_yaxis("right", ylabel="time in µs, estimated from the steps")
    for side, factor in (axes, 1), (times, 1e6 / STEPS_PER_SECOND):
        side.yaxis.set_major_formatter(FuncFormatter(lambda y, _, by=factor: f"{y * by:,.10g}"))
        side.tick_params(which="minor", labelleft=False, labelright=False)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(axis="y", color="#e3e6ea")
    axes.figure.legend(loc="outside upper center", ncols=4, frameon=False)
