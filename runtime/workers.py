"""Runs independent units of work, and gives their results in order."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, Self, TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


class Workers:
    def __init__(self, jobs: int = 1, scheduler: str | None = None) -> None:
        self.jobs = jobs
        self.scheduler = scheduler

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def map(
        self, function: Callable[[Any, Item], Outcome], items: Iterable[Item], shared: Any = None
    ) -> Iterator[Outcome]:
        """Yield `function(shared, item)` for each item. All three must pickle."""
        return (function(shared, item) for item in items)
