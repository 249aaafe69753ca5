"""Every error and warning that mincc raises."""

import warnings
from collections.abc import Iterable
from typing import NamedTuple


class Place(NamedTuple):
    """Where in a file something stands. Lines and columns count from 1; 0 means unknown."""

    file: str
    line: int = 0
    column: int = 0
    text: str = ""
    """The line itself, to show above a caret."""

    def __str__(self) -> str:
        return ":".join([self.file, *(str(part) for part in (self.line, self.column) if part)])


class MinccError(Exception):
    """The root of mincc's errors. With a place, it reads like a compiler's message."""

    def __init__(self, cause: str, place: Place | None = None) -> None:
        super().__init__(cause, place)
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        if self.place is None:
            return printable(self.cause)
        return printable(f"{self.place}: {self.cause}") + _excerpt(self.place)


class ModelError(MinccError):
    """A model, formula or cost table is wrong, or past a limit."""


class InstanceError(MinccError):
    """An instance is malformed or names something that the class lacks."""


class OptionError(MinccError):
    """An argument has a value that mincc cannot use."""


class FileError(MinccError):
    """A file cannot be read or written."""


class ProgramError(MinccError):
    """A stored program or selector is damaged, mismatched or from a newer release."""


class BudgetError(MinccError):
    """What was asked for cannot be built within the budget."""


class TimeLimitError(MinccError):
    """A question was not answered in full within its time limit."""


class WorkerError(MinccError):
    """A worker process or a cluster cannot be reached, or was lost."""


class OutOfMemoryError(MinccError, MemoryError):
    """The kernel could not get the memory that it needs."""


class MinccWarning(UserWarning):
    """Something is probably a mistake, but has a clear meaning."""


def warn(cause: str, place: Place | None = None) -> None:
    """About input that has a clear meaning but is probably a mistake."""
    warnings.warn(printable(f"{place}: {cause}" if place else cause), MinccWarning, stacklevel=2)


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return "; did you mean 'x'?" for the nearest known word, or nothing if none is near."""
    from difflib import get_close_matches

    by_folded = {name.casefold(): name for name in known}
    nearest = get_close_matches(word.casefold(), by_folded, n=1)
    return f"; did you mean '{by_folded[nearest[0]]}'?" if nearest else ""


def printable(text: str) -> str:
    """Escape the characters that could steer a terminal."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def _excerpt(place: Place, width: int = 100) -> str:
    if not place.text:
        return ""
    start = max(0, place.column - width + 20)
    line = place.text[start : start + width].replace("\t", " ").rstrip("\r\n")
    shown = f"\n    {printable(line)}"
    if not place.column:
        return shown
    return f"{shown}\n    {' ' * len(printable(line[: place.column - 1 - start]))}^"
