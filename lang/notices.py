"""Warnings about input that has a clear meaning but is probably a mistake."""

import warnings

from mincc.runtime.errors import MinccWarning, Place, printable


def warn(cause: str, place: Place) -> None:
    warnings.warn(printable(f"{place}: {cause}"), MinccWarning, stacklevel=2)
