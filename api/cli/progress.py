"""Progress on standard error: a bar on a terminal, and a line now and then elsewhere."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic

from mincc.cli import complain

SECONDS_BETWEEN_LINES = 2


@contextmanager
def progress_display() -> Iterator[Callable[[str, float], None]]:
    if not sys.stderr.isatty():
        yield _Lines().show
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TimeElapsedColumn

    columns = BarColumn(), TimeElapsedColumn(), "{task.description}"
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=1)
        yield lambda message, share: bar.update(task, description=message, completed=share)


class _Lines:
    def __init__(self) -> None:
        self._due = 0.0

    def show(self, message: str, share: float) -> None:
        if monotonic() >= self._due:
            self._due = monotonic() + SECONDS_BETWEEN_LINES
            complain(f"{share:4.0%} {message}")
