"""The values that index variables, and ordered sets of them."""

import re
from collections.abc import Collection, Iterable
from fractions import Fraction
from operator import itemgetter

from mincc.runtime.costs import cost_text

Scalar = int | Fraction | str
Element = Scalar | tuple[Scalar, ...]
"""Tuples are flat, and none has length one."""


def element_named(text: str) -> Scalar:
    """`"7"` and `7` print alike, so they are one element."""
    return int(text) if re.fullmatch(r"0|-?[1-9][0-9]{0,17}", text) else text


def parts(element: Element) -> tuple[Scalar, ...]:
    return element if isinstance(element, tuple) else (element,)


def joined(elements: Iterable[Element]) -> Element:
    flat = tuple([part for element in elements for part in parts(element)])
    return flat[0] if len(flat) == 1 else flat


def element_text(element: Element) -> str:
    return ", ".join(
        [part if isinstance(part, str) else cost_text(part) for part in parts(element)]
    )


def indexed_name(family: str, index: Element) -> str:
    return family if index == () else f"{family}({element_text(index)})"


class ElementSet:
    """Members of one length, in the order written. A range takes no memory."""

    def __init__(self, members: Collection[Element]) -> None:
        self.members = members
        self.arity = len(parts(next(iter(members)))) if members else 0
        self._indexes: dict[tuple[int, ...], dict[Element, list[Element]]] = {}

    def __contains__(self, element: Element) -> bool:
        # A range would compare anything but an integer with each of its members.
        hopeless = isinstance(self.members, range) and not isinstance(element, int)
        return not hopeless and element in self.members

    def matching(self, positions: tuple[int, ...], wanted: Element) -> list[Element]:
        """The tuples with these values at these positions, by an index that is built once."""
        if positions not in self._indexes:
            index = self._indexes[positions] = {}
            key = itemgetter(*positions)
            for member in self.members:
                index.setdefault(key(parts(member)), []).append(member)
        return self._indexes[positions].get(wanted, [])
