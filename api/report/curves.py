"""The work of a solve against the number of fixed variables, before and after learning."""

from collections.abc import Mapping
from io import StringIO
from math import floor, log10, nan
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

COLOURS = {"before": "#c2571a", "after": "#1f6fb2"}
LINES = {"mean": "-", "worst": ":"}
STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "mincc",  # or else the picture's ids would be random
    "font.family": "sans-serif",
    "axes.spines.top": False,
    "axes.spines.right": False,
}


def curves_svg(curves: Mapping[str, Any]) -> str:
    """An <svg> element. Only numbers pass from the program into it, and no work is a gap."""
    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=(9, 3.6), layout="constrained")
        axes = figure.subplots()
        fixed = list(map(int, curves["fixed"]))
        heights = []
        for stage, colour in COLOURS.items():
            for statistic, line in LINES.items():
                steps = [float(item or nan) for item in curves[stage][statistic]]
                heights += [item for item in steps if item > 0]
                axes.plot(fixed, steps, line, color=colour, label=f"{statistic}, {stage}")
        low, high = log10(min(heights, default=1)), log10(max(heights, default=1))
        axes.set_ylim(10.0 ** floor(low), 10.0 ** (floor(high) + 1))
        axes.set_yscale("log")
        axes.tick_params(which="minor", labelleft=False)
        axes.set(xlabel="fixed variables", ylabel="steps")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axes.grid(axis="y", color="#e3e6ea")
        figure.legend(loc="outside upper center", ncols=4, frameon=False)
        svg = StringIO()
        figure.savefig(
            svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
        )
    return "<svg" + svg.getvalue().partition("<svg")[2]
