"""Plots of a comparison and of a selector. The file's suffix picks SVG, PNG or PDF."""

import numpy as np
from matplotlib.axes import Axes

from mincc.compiler.selector import RULE_NAMES, Selector, SelectorLike, selector_of
from mincc.learning.experiments.comparison import Comparison
from mincc.learning.selectors.value_function import log_values
from mincc.plots.canvas import drawing
from mincc.runtime.errors import OptionError
from mincc.runtime.files import PathLike

RULE_COLOUR, SELECTOR_COLOUR = "#7f8c9b", "#d9701a"
SHOWN_RATIO, SHOWN_BINARY_SHARE = 2.5, 0.5
"""Where the value function of a rich state is cut, to draw it against the variables alone."""


def plot_branching(subject: Comparison | SelectorLike, path: PathLike) -> None:
    if isinstance(subject, Comparison):
        with drawing(path, height=1.2 + 0.28 * len(subject.runs)) as axes:
            _draw_standings(axes, subject)
        return
    selector = selector_of(subject)
    if selector["method"] == "random":
        raise OptionError("a random selector has learned nothing to plot")
    is_perceptron = selector["method"] == "perceptron"
    with drawing(path, height=5.5 if is_perceptron else 4) as axes:
        (_draw_weights if is_perceptron else _draw_values)(axes, selector)


def _draw_standings(axes: Axes, comparison: Comparison) -> None:
    standings = comparison.standings()[::-1]
    means = [standing.mean for standing in standings]
    names = [
        item.name + (f" ({item.cut_off} cut off)" if item.cut_off else "") for item in standings
    ]
    margins = [standing.margin or 0 for standing in standings]
    colours = [RULE_COLOUR if item.name in RULE_NAMES else SELECTOR_COLOUR for item in standings]
    axes.barh(names, means, xerr=margins, color=colours, capsize=3)
    if max(means) > 30 * min(means) > 0:
        axes.set_xscale("log")
        axes.set_xlim(left=min(means) / 3)
    axes.set_xlabel(f"mean {comparison.measure}, with 95% intervals")


def _draw_values(axes: Axes, selector: Selector) -> None:
    sizes = np.unique(np.linspace(1, selector["scale"], 400).round())
    values = log_values(
        selector, np.outer(sizes, [1, SHOWN_RATIO, SHOWN_RATIO * SHOWN_BINARY_SHARE])
    )
    least, chosen = values.min(axis=1), values.argmin(axis=1)
    floor, ceiling = min(least.min(), 0) - 1, 1.3 * max(least.max(), 1) + 2
    for place, rule in enumerate(selector["weights"]):
        (line,) = axes.plot(sizes, values[:, place], label=rule, linewidth=1.2)
        picked = sizes[chosen == place]
        axes.plot(picked, np.full_like(picked, floor + 0.4), "s", color=line.get_color())
    axes.set_ylim(floor, ceiling)
    shape = f" (at {SHOWN_RATIO} clauses each, {SHOWN_BINARY_SHARE:.0%} binary)"
    shape = shape if selector["state"] == "rich" else ""
    axes.set_xlabel(f"variables left{shape}; the band shows the rule chosen")
    axes.set_ylabel("log2 of the nodes to come")
    axes.legend(frameon=False, ncols=2, loc="upper left")


def _draw_weights(axes: Axes, selector: Selector) -> None:
    features, weights = zip(*reversed(selector["weights"].items()), strict=True)
    axes.barh(features, weights, color=SELECTOR_COLOUR)
    axes.set_xlabel("weight")
