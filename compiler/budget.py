"""Budgets count work, never the clock, so the same input and options give the same program."""

from math import isfinite

from mincc.runtime.costs import STEPS_PER_SECOND
from mincc.runtime.errors import OptionError
from mincc.runtime.values import plain_number

PYTHON_STEPS = 20
"""The charge for each literal, edge or the like that Python code visits."""
ENDLESS = 2**62
DEFAULT_MEMORY = 4
"""Gigabytes for all of compiling. One method gets half, since others' plans are held too."""


class Budget:
    """Steps that may still be spent. What a share spends, its parent spends too."""

    def __init__(
        self, steps: int = ENDLESS, parent: "Budget | None" = None, memory: float = DEFAULT_MEMORY
    ) -> None:
        self._steps = steps
        self.spent = 0
        self._parent = parent
        self.memory: int = parent.memory if parent else int(memory * 10**9 / 2)
        """The bytes that one method may take."""

    @classmethod
    def of_seconds(cls, seconds: float, memory: float = DEFAULT_MEMORY) -> "Budget":
        seconds, memory = plain_number(seconds), plain_number(memory)
        if not isinstance(seconds, int | float) or not isfinite(seconds) or seconds < 0:
            raise OptionError(f"the budget is a number of seconds, 0 or more, not {seconds!r}")
        if not isinstance(memory, int | float) or not 0 < memory < 10**6:
            raise OptionError(f"the memory is a number of gigabytes above 0, not {memory!r}")
        return cls(min(int(seconds * STEPS_PER_SECOND), ENDLESS), memory=memory)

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
