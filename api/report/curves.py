"""The work of a solve against the number of fixed variables, before and after learning."""

from collections.abc import Mapping
from io import StringIO
from math import nan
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
    """An <svg> element. Only numbers pass from the program into it."""
    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=(9, 3.6), layout="constrained")
        axes = figure.subplots()
        fixed = list(map(int, curves["fixed"]))
        for stage, colour in COLOURS.items():
            for statistic, line in LINES.items():
                steps = [nan if item is None else float(item) for item in curves[stage][statistic]]
                axes.plot(fixed, steps, line, color=colour, label=f"{statistic}, {stage}")
        axes.set_yscale("symlog", linthresh=10)
        axes.set_ylim(bottom=0)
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
