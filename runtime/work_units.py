"""What passes between a caller and its workers: pickles, so both ends must trust each other."""

import hashlib
import pickle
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


class Pool(Protocol):
    @property
    def cores(self) -> int: ...

    def submit(self, parcel: Parcel, unit: bytes) -> Any:
        """Start a unit, and give a ticket for it."""

    def wait(self, ticket: Any) -> bytes:
        """The unit's report."""

    def cancel(self, tickets: Iterable[Any]) -> None: ...

    def close(self) -> None: ...


def pickled(value: object) -> bytes:
    try:
        return pickle.dumps(value, protocol=5)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise OptionError(f"this work cannot go to another process ({error}); use 1 job") from None


def report_of(shared: object, unit: bytes) -> bytes:
    """Do a unit of work, and report its outcome or its error."""
    try:
        function, item = pickle.loads(unit)
        return pickled((function(shared, item), None))
    except Exception as error:
        if not isinstance(error, MinccError):
            error.add_note(f"In a worker:\n{traceback.format_exc()}")
        return pickled((None, error))


def outcome_of(report: bytes) -> Any:
    outcome, error = pickle.loads(report)
    if error:
        raise error
    return outcome
