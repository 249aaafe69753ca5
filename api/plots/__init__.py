"""Pictures, drawn with matplotlib. The same figures give the same bytes."""

from mincc.compiler.selector import SelectorLike
from mincc.learning.experiments.comparison import Comparison
from mincc.plots.branching import plot_branching
from mincc.plots.canvas import format_of as plot_format
from mincc.plots.curves import plot_curves
from mincc.program import Program
from mincc.runtime.errors import OptionError
from mincc.runtime.files import PathLike

__all__ = ["plot", "plot_format"]


def plot(subject: Program | Comparison | SelectorLike, path: PathLike) -> None:
    """Draw a learned program's curves, a comparison's means, or what a selector has learned."""
    if not isinstance(subject, Program):
        plot_branching(subject, path)
    elif curves := subject.summary()["learning"].get("curves"):
        plot_curves(curves, path)
    else:
        raise OptionError("the program has no curves to plot; `learn` measures them")
