"""The questions that follow the first answer."""

from mincc.runtime.solver import Solver


class Questions(Solver):
    """The part of `Program` that explains, lists, counts and prices."""
