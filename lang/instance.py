"""One instance of a class, as a file states it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from mincc.runtime.costs import Cost
from mincc.runtime.errors import Place


class Instance(NamedTuple):
    """The arguments of one solve. The program, not the reader, checks that the names exist."""

    fix: list[int] | dict[str, bool]
    remove: Sequence[str] = ()
    id: str | int | float | None = None
    costs: Mapping[str, tuple[Cost, Cost]] | None = None
    """For this solve only: (if true, if false)."""
    place: Place | None = None
