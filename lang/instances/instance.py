"""One instance of a class, as a file states it."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from mincc.runtime.choices import Choice, value_text
from mincc.runtime.costs import Cost
from mincc.runtime.errors import Place

CostPair = tuple[Cost | None, Cost | None]


class Instance(NamedTuple):
    """The arguments of one solve. The program, not the reader, checks that the names exist."""

    fix: list[int] | dict[str, bool | str]
    """A choice's value is its text, as the model spells it."""
    remove: Sequence[str] = ()
    id: str | int | float | None = None
    costs: Mapping[str, CostPair] | None = None
    """For this solve only: (if true, if false). None keeps the model's cost."""
    place: Place | None = None


def spelled_value(choice: Choice, given: object) -> str:
    return value_text(choice.values[choice.variable(given) - choice.first])


# For the readers' loops: these take all fields as one tuple, and run no Python code.
new_instance: Callable[[tuple[Any, ...]], Instance] = partial(tuple.__new__, Instance)
new_place: Callable[[tuple[Any, ...]], Place] = partial(tuple.__new__, Place)
