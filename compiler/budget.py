"""Budgets count work, never the clock, so the same input and options give the same program."""

from math import isfinite

from mincc.runtime.costs import STEPS_PER_SECOND
from mincc.runtime.errors import OptionError
from mincc.runtime.values import plain_number

PYTHON_STEPS = 20
"""The charge for each literal, edge or the like that Python code visits."""
ENDLESS = 2**62
DEFAULT_MEMORY = 2**31


class Budget:
    """Steps that may still be spent. What a share spends, its parent spends too."""

    def __init__(
        self, steps: int = ENDLESS, parent: "Budget | None" = None, memory: int = DEFAULT_MEMORY
    ) -> None:
        self._steps = steps
        self.spent = 0
        self._parent = parent
        self.memory: int = parent.memory if parent else memory
        """The bytes that one method may take."""

    @classmethod
    def of_seconds(cls, seconds: float) -> "Budget":
        seconds = plain_number(seconds)
        if not isinstance(seconds, int | float) or not isfinite(seconds) or seconds < 0:
            raise OptionError(f"the budget is a number of seconds, 0 or more, not {seconds!r}")
        return cls(min(int(seconds * STEPS_PER_SECOND), ENDLESS))

    @property
    def left(self) -> int:
        own = max(self._steps, 0)
        return min(own, self._parent.left) if self._parent else own

    def spend(self, steps: int) -> None:
        self._steps -= steps
        self.spent += steps
        if self._parent:
            self._parent.spend(steps)

    def share(self, fraction: float = 1, at_most: int | None = None) -> "Budget":
        steps = int(self.left * fraction)
        return Budget(steps if at_most is None else min(steps, at_most), self)
