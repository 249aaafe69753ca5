"""Values of Python, NumPy and pandas as elements, rows and tables, with neither one imported."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence, Set
from enum import Enum
from functools import lru_cache
from numbers import Number
from typing import Any

from mincc.lang.builder.elements import Element, element_text, joined, parts
from mincc.runtime.costs import Cost, exact
from mincc.runtime.errors import ModelError
from mincc.runtime.values import (
    described,
    is_frame,
    is_missing,
    is_truth,
    key_text,
    labelled,
    plain,
)


def element_of(value: Any) -> Element:
    """Anything but a number, a truth value or a tuple goes by its text."""
    if type(value) is int or type(value) is str:
        return value
    if is_truth(value):
        return "true" if value else "false"
    if isinstance(value, tuple):
        return joined(map(element_of, value))
    if isinstance(value, Enum):
        return element_of(value.value) if isinstance(value, int | str) else value.name
    if is_missing(value):
        raise ModelError(f"a value is missing: {value!r}")
    if isinstance(value, Number):
        return exact(value)
    if hasattr(value, "implies") or (isinstance(value, Iterable) and not isinstance(value, str)):
        raise ModelError(f"expected one constant value here, not {value!r:.80}")
    return key_text(value)


def is_optional(flag: Any) -> bool:
    if not is_missing(flag) and (is_several(flag) or flag not in (0, 1)):
        raise ModelError(f"`optional` is True or False, not {described(flag)}")
    return not is_missing(flag) and bool(flag)


def is_several(given: object) -> bool:
    return isinstance(given, Iterable) and not isinstance(plain(given), str | bytes | Number)


def members_of(given: Any) -> Iterable[Any]:
    """The values of a mapping, or the cells of a frame or array; never their labels."""
    if isinstance(given, Mapping):
        return given.values()
    if hasattr(given, "itertuples"):
        given = given.to_numpy(object)
    return getattr(given, "flat", given) if is_several(given) else [given]


def rows_of(table: Any) -> Iterable[Sequence[Element]]:
    """From a data frame, an array or a list of rows."""
    if hasattr(table, "itertuples"):
        table = table.itertuples(index=False, name=None)
    elif is_frame(table) or isinstance(table, Mapping) or not is_several(table):
        raise ModelError(f"expected rows, in a list or a pandas frame, not {described(table)}")
    element = lru_cache(2**16, typed=True)(element_of)
    for row in table:
        if isinstance(row, Mapping | Set):
            raise ModelError(f"a row lists its values in order; {described(row)} does not")
        is_cell = isinstance(row, str) or not isinstance(row, Iterable)
        yield [element(row)] if is_cell else list(map(element, row))


def entries_of(table: Any) -> dict[Element, Any]:
    """From a mapping, a series, or a data frame by row and column. An empty cell is no entry."""
    if hasattr(table, "itertuples"):
        table = table.stack()
    if (pairs := labelled(table)) is None:
        raise ModelError(
            f"expected a mapping, a series or a data frame, not {type(table).__name__}"
        )
    entries: dict[Element, Any] = {}
    for key, value in pairs:
        if not is_missing(value) and entries.setdefault(index := element_of(key), value) != value:
            raise ModelError(f"the key '{element_text(index)}' has two different values")
    return entries


def numbers_by_key(
    given: Any, keys: Collection[Element], default: Any = None, strict: bool = True
) -> list[Cost]:
    """One number for all, a table by key, a function of the key's parts, or a list in order.

    With `strict`, a table has no other keys.
    """
    if (
        hasattr(given, "itertuples")
        and given.shape[1] == 1
        and given.index.nlevels == len(parts(next(iter(keys), ())))
    ):
        given = given.iloc[:, 0]
    if is_frame(given) or labelled(given) is not None:
        entries = entries_of(given)
        for key in entries if strict else ():
            if key not in keys:
                raise ModelError(f"'{element_text(key)}' has a number, but is none of the keys")
        for key in keys if default is None else ():
            if key not in entries:
                advice = "; add one, or pass default=0" if strict else ""
                raise ModelError(f"there is no number for '{element_text(key)}'{advice}")
        return [exact(entries.get(key, default)) for key in keys]

    def number(value: object) -> Cost:
        return exact(default if default is not None and is_missing(value) else value)

    if callable(given):
        function: Callable[..., object] = given
        return [number(function(*parts(key))) for key in keys]
    if isinstance(given := plain(given), str) or not isinstance(given, Iterable):
        return [number(given)] * len(keys)
    if isinstance(given, set | frozenset | bytes):
        raise ModelError(f"the numbers go by key or in order, and {described(given)} has neither")
    numbers = list(map(number, getattr(given, "flat", given)))
    if len(numbers) != len(keys):
        raise ModelError(f"{len(numbers):,} numbers are given for {len(keys):,} keys")
    return numbers
