"""What a value of Python, NumPy or pandas means, with neither library imported.

Every call reads its arguments through these, so that none is iterated into something else.
"""

from collections.abc import ItemsView, Iterable, Mapping
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from numbers import Integral, Number, Real
from typing import Any

_MISSING_TYPES = ("NAType", "NaTType", "MaskedConstant")


def is_missing(value: object) -> bool:
    """None, NaN, pd.NA, NaT and a masked cell all mean "not given"."""
    if isinstance(value, Number):
        return value.is_nan() if isinstance(value, Decimal) else value != value
    return value is None or type(value).__name__ in _MISSING_TYPES


def is_truth(value: object) -> bool:
    return type(value).__name__ in ("bool", "bool_")


def is_frame(value: object) -> bool:
    """Of any library. To iterate over one gives its columns or their titles, never its rows."""
    return hasattr(type(value), "columns")


def plain(value: Any) -> Any:
    """A NumPy scalar as Python's own. A narrow float stays the decimal that it prints as."""
    if getattr(value, "ndim", None) != 0 or is_missing(value):
        return value
    if value.dtype.kind == "M":
        value = value.astype("datetime64[us]")  # a finer one would come out as a number
    return float(str(value)) if value.dtype.kind == "f" else value.item()


def plain_number(value: Any) -> Any:
    """As `plain`, and a fraction or decimal as a float: for options, which need not be exact."""
    return (
        float(value)
        if isinstance(value, Fraction | Decimal) and not is_missing(value)
        else plain(value)
    )


def key_text(key: Any) -> str:
    """The name that a key goes by. `("open", "main", 1)` is `open(main, 1)`, as in a family."""
    if isinstance(key, Enum):
        return key_text(key.value) if isinstance(key, int | str) else key.name
    if isinstance(key, frozenset):
        return f"{{{', '.join(sorted(map(key_text, key)))}}}"
    if isinstance(key, tuple):
        texts = list(map(key_text, key))
        family = texts.pop(0) if len(key) > 1 and isinstance(key[0], str) else ""
        return f"{family}({', '.join(texts)})"
    if type(key).__name__ == "datetime64":
        key = plain(key)
    return str(key).removesuffix(" 00:00:00") if hasattr(key, "isoformat") else str(key)


def labelled(value: Any) -> list[tuple[Any, Any]] | None:
    """The keys and values of a mapping, series, record or result. None for anything else."""
    if isinstance(value, ItemsView):
        return list(value)
    if is_frame(value) or isinstance(value, type):
        return None
    if hasattr(value, "iloc"):  # whose `items` would widen a narrow float
        return list(zip(value.index, value.array, strict=True))
    if hasattr(value, "items"):
        return list(value.items())
    if hasattr(value, "keys"):
        keys = value.keys()
        return [(key, value[key]) for key in keys]
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return list(zip(value._fields, value, strict=True))
    fields = getattr(getattr(value, "dtype", None), "names", None)
    return [(field, value[field]) for field in fields] if fields and not value.ndim else None


def listed(value: Any) -> list[Any] | None:
    """The items of a list, set, array or iterator, less those not given. None for anything else.

    A series is a list if its labels merely number its rows. Otherwise it is `labelled`.
    """
    if isinstance(value, str | bytes | bytearray | Mapping | ItemsView) or is_frame(value):
        return None
    if not isinstance(value, Iterable) or getattr(value, "ndim", 1) != 1:
        return None
    if hasattr(value, "_fields"):
        return None
    items = [item for item in value if type(item) is int or not is_missing(item)]
    if hasattr(value, "items") and hasattr(value, "index"):
        is_numbered = all(isinstance(label, Integral) for label in value.index)
        are_truths = all(
            is_truth(it) or (isinstance(it, Real) and float(it) in (0, 1)) for it in items
        )
        if not is_numbered or (are_truths and 0 not in value.index):
            return None
    return items


def find_column(header: Iterable[str], titles: Iterable[str]) -> int | None:
    """The first column with one of these titles, whatever its case and spacing."""
    folded = [_folded(cell) for cell in header]
    return next((folded.index(title) for title in map(_folded, titles) if title in folded), None)


def _folded(title: str) -> str:
    return "".join(title.casefold().replace("_", " ").replace("-", " ").split())


def described(value: object) -> str:
    """For a message: a short value itself, and otherwise its kind."""
    text = repr(value)
    return text if len(text) <= 60 and "\n" not in text else f"this {type(value).__name__}"
