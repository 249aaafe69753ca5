"""Draws the performance curves of Remshagen and Truemper, before and after learning."""

import io
import os
from collections.abc import Mapping
from typing import Any

from mincc.compiler.budget import STEPS_PER_SECOND
from mincc.runtime.errors import OptionError
from mincc.runtime.files import write_atomically

FORMATS = ("png", "svg", "pdf")
COLOURS = {"before": "#b5562b", "after": "#1f6fb2"}
STEPS_PER_MICROSECOND = STEPS_PER_SECOND / 1e6


def check_plot_path(path: str) -> str:
    """Gives the format. Call it before the work whose result is to be drawn."""
    suffix = os.path.splitext(path)[1][1:].lower()
    if suffix not in FORMATS:
        raise OptionError(f"cannot draw {path}: a plot's name ends in .png, .svg or .pdf")
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise OptionError(f"cannot write {path}: its folder does not exist")
    return suffix


def plot_curves(curves: Mapping[str, Any], path: str, title: str = "") -> None:
    """`curves` is as in `summary()["learning"]`."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    # With nothing fixed, the stored optimum answers in no steps, which a log scale cannot show.
    first = int(not curves["before"]["worst"][0] and len(curves["fixed"]) > 1)
    for stage, colour in COLOURS.items():
        for name, style in ("worst", "--"), ("mean", "-o"):
            times = [max(steps, 1) / STEPS_PER_MICROSECOND for steps in curves[stage][name]]
            label = f"{name}, {stage} learning"
            axes.plot(
                curves["fixed"][first:],
                times[first:],
                style,
                color=colour,
                markersize=3,
                label=label,
            )
    axes.set(xlabel="fixed variables", ylabel="time in µs, estimated from steps", title=title)
    axes.set_yscale("log")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.secondary_yaxis(
        "right",
        functions=(lambda t: t * STEPS_PER_MICROSECOND, lambda s: s / STEPS_PER_MICROSECOND),  # type: ignore[operator]
    ).set_ylabel("steps")
    axes.grid(alpha=0.3)
    axes.legend()
    kind, image = check_plot_path(path), io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    with rc_context({"svg.hashsalt": "mincc", "svg.fonttype": "none"}):
        figure.savefig(image, format=kind, dpi=130, metadata=undated)
    write_atomically(path, image.getvalue())
