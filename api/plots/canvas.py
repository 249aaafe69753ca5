"""Axes to draw on, in one style, and their way into a file or a page."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter

from mincc.runtime.errors import OptionError
from mincc.runtime.files import PathLike, write_atomically

UNSTAMPED: dict[str, dict[str, None]] = {
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
    "pdf": {"CreationDate": None},
    "png": {},
}
STYLE: Any = {
    "svg.hashsalt": "mincc",  # or else the picture's ids would be random
    "svg.fonttype": "none",
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
}


def format_of(path: PathLike) -> str:
    """Also checks the path, so call it before the work whose result is to be drawn."""
    kind = os.path.splitext(path)[1][1:].lower()
    if kind not in UNSTAMPED:
        raise OptionError(f"cannot plot to {path}: name a .svg, .png or .pdf file")
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise OptionError(f"cannot write {path}: its folder does not exist")
    return kind


def _label_log_scales(axes: Axes) -> None:
    """Their default labels are math, which the style turns off so that names stay text."""
    for axis in axes.xaxis, axes.yaxis:
        if isinstance(axis.get_major_formatter(), LogFormatter):
            axis.set_major_formatter("{x:,.10g}")
            axis.set_minor_formatter("")


@contextmanager
def canvas(image: BytesIO, kind: str, width: float, height: float) -> Iterator[Axes]:
    """Axes that are written to `image` when the block ends."""
    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=(width, height), layout="constrained")
        axes = figure.subplots()
        yield axes
        _label_log_scales(axes)
        figure.savefig(image, format=kind, metadata=UNSTAMPED[kind], dpi=120)


@contextmanager
def drawing(path: PathLike, height: float, width: float = 7) -> Iterator[Axes]:
    """The file's suffix picks SVG, PNG or PDF."""
    image = BytesIO()
    with canvas(image, format_of(path), width, height) as axes:
        yield axes
    write_atomically(path, image.getvalue())
