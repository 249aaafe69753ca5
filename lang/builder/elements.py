"""The values that index variables, and ordered sets of them."""

import re
from collections.abc import Collection, Iterable
from fractions import Fraction
from functools import cached_property
from operator import itemgetter
from typing import Any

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
    flat: Any = tuple(elements)
    if tuple in map(type, flat):
        flat = tuple([part for element in flat for part in parts(element)])
    element: Element = flat[0] if len(flat) == 1 else flat
    return element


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

    def place(self, member: Element) -> int:
        return self._order[1][member]

    def neighbour(self, member: Element, step: int) -> Element | None:
        """So many places after a member; None past either end."""
        ordered, places = self._order
        place = places[member] + step
        return ordered[place] if 0 <= place < len(ordered) else None

    @cached_property
    def _order(self) -> tuple[list[Element], dict[Element, int]]:
        return list(self.members), {member: place for place, member in enumerate(self.members)}

    def matching(self, positions: tuple[int, ...], wanted: Element) -> list[Element]:
        """The tuples with these values at these positions, by an index that is built once."""
        if positions not in self._indexes:
            index = self._indexes[positions] = {}
            key = itemgetter(*positions)
            for member in self.members:
                index.setdefault(key(parts(member)), []).append(member)
        return self._indexes[positions].get(wanted, [])
