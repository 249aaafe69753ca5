"""What passes between a caller and its workers: pickles, so both ends must trust each other."""

import hashlib
import pickle
import time
import traceback
from collections.abc import Iterable
from typing import Any, NamedTuple, Protocol, Self

from mincc.runtime.errors import MinccError, OptionError


class Parcel(NamedTuple):
    """What many units share. A worker keeps it under its key."""

    key: str
    data: bytes

    @classmethod
    def of(cls, shared: object) -> Self:
        data = pickled(shared)
        return cls(hashlib.sha256(data).hexdigest(), data)


class Report(NamedTuple):
    outcomes: list[Any]
    error: Exception | None
    seconds: float


class Pool(Protocol):
    @property
    def cores(self) -> int: ...

    def submit(self, parcel: Parcel, bundle: bytes) -> Any:
        """Start a bundle of units, and give a ticket for it."""

    def wait(self, ticket: Any) -> bytes:
        """The bundle's pickled report."""

    def cancel(self, tickets: Iterable[Any]) -> None: ...

    def close(self) -> None: ...


def pickled(value: object) -> bytes:
    try:
        return pickle.dumps(value, protocol=5)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise OptionError(f"this work cannot go to another process ({error}); use 1 job") from None


def report_of(shared: object, bundle: bytes) -> bytes:
    """Do a function's work on some items, up to the first error."""
    start, outcomes, failure = time.perf_counter(), [], None
    try:
        function, items = pickle.loads(bundle)
        for item in items:
            outcomes.append(function(shared, item))
    except Exception as error:
        if not isinstance(error, MinccError):
            error.add_note(f"In a worker:\n{traceback.format_exc()}")
        failure = error
    return pickled(Report(outcomes, failure, time.perf_counter() - start))
