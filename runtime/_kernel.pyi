from collections.abc import Callable
from typing import Any, Self

from _typeshed import ReadableBuffer, WriteableBuffer

from mincc.runtime.result import Result

class StopRequest(BaseException):
    """Raised by a signal handler, it ends the running solve as a time limit would."""

class Answer:
    """A status, costs scaled to integers, and an assignment as the program's bit set."""

    _source: Any
    _status: int
    _cost: int
    _bound: int
    _steps: int
    _nodes: int
    _words: bytes
    def __new__(
        cls, source: Any, status: int, cost: int, bound: int, steps: int, nodes: int, words: bytes
    ) -> Self: ...

class Kernel:
    """An open program. ValueError names the first bad table."""

    variable_count: int
    user_variable_count: int
    switch_count: int
    word_count: int
    magnitude: int
    offset: int
    arena_bytes: int
    """An arena of this size holds the open program and one workspace."""
    price_list_bytes: int
    def __new__(cls, tables: ReadableBuffer, numbers: dict[str, object]) -> Self: ...
    def solve_plain(self, source: object, fixing: object, removed: bytes = ..., /) -> Result | None:
        """None unless the fixing is a list, tuple or dict of the user's variables."""

    def solve(
        self,
        source: object,
        fixing: list[int],
        removed: ReadableBuffer,
        multiplier: int,
        repriced: ReadableBuffer,
        surcharges: ReadableBuffer,
        step_limit: int,
        seconds: float,
        ask: Callable[[list[int]], int] | None,
        prices: WriteableBuffer,
        literals: ReadableBuffer = ...,
        price_list: WriteableBuffer = ...,
        only_possible: bool = False,
    ) -> Result | None:
        """Negative seconds set no limit. A `prices` that is not empty gets the price tags.

        With a `price_list` they are those of the `literals`, which otherwise are wishes.
        """

    def decode(self, answer: Answer, first: int, end: int, with_false: bool) -> list[int]:
        """The signed values of the variables after `first`, up to and including `end`."""

    def encode(self, fixing: object) -> bytes | None:
        """Signed 32-bit numbers; None for a fixing that `solve_plain` would not take."""

    def solve_batch(
        self,
        literals: ReadableBuffer,
        tables: ReadableBuffer,
        records: WriteableBuffer,
        jobs: int,
        seconds: float,
        watch: Callable[[int], object] | None,
    ) -> bool:
        """As kernel/python/batch.h describes it. False if a literal is out of range."""

    def answers(self, records: ReadableBuffer, sources: tuple[object, ...]) -> list[Result]: ...

def call_routine(
    name: str,
    tables: ReadableBuffer,
    step_limit: int,
    seconds: float,
    ask: Callable[[list[int]], int] | None,
) -> tuple[bytes, int, int, bool]: ...
