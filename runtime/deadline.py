"""The time that one question has left."""

from collections.abc import Iterator
from time import monotonic
from typing import TypeVar

from mincc.runtime.errors import TimeLimitError
from mincc.runtime.routines import kernel_limits

_Item = TypeVar("_Item")


class Deadline:
    def __init__(self, subject: str = "the answer", seconds: float | None = None) -> None:
        self._subject = subject
        self._seconds = None if seconds is None else kernel_limits(None, seconds)[1]
        self._start = monotonic()

    def left(self) -> float | None:
        """Seconds, or None with no limit. Raises once they have run out."""
        if self._seconds is None:
            return None
        left = self._seconds - (monotonic() - self._start)
        if left <= 0:
            raise self.missed()
        return left

    def missed(self) -> TimeLimitError:
        if self._seconds is None:
            return TimeLimitError(f"{self._subject} was stopped before it was finished")
        return TimeLimitError(
            f"{self._subject} was not finished within the time limit of {self._seconds:g} s"
        )

    def running_for(self, items: Iterator[_Item]) -> Iterator[_Item]:
        """The same items. The clock starts with the first, and stops while the caller has one."""
        self._start = monotonic()
        for item in items:
            used = monotonic() - self._start
            yield item
            self._start = monotonic() - used
