"""Many instances at once."""

from mincc.runtime.solver import Solver


class Batches(Solver):
    """The part of `Program` that solves many instances on several cores."""
