"""How a model wants to be shown to people. No answer depends on it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple


class Group(NamedTuple):
    """While the parent is chosen, from `least` to `most` of the children are. All are variables."""

    parent: int
    kind: str
    """`mandatory`, `optional`, `or`, `alternative`, or a cardinality such as `[2..*]`."""
    children: tuple[int, ...]
    least: int
    most: int


class Display(NamedTuple):
    title: str = ""
    unit: str = ""
    """Of the costs: a currency's code or sign, or any other word."""
    labels: Mapping[str, str] = {}
    """By a whole name, or by a part of some: a family, an index or a choice's value."""
    groups: Sequence[Group] = ()
    """A feature tree. Its root is variable 1, and children have higher numbers than parents."""


def name_parts(name: str) -> tuple[str, list[str]]:
    """The family and the indices."""
    family, bracket, indices = name.partition("(")
    if family and not family.endswith(" ") and bracket and indices.endswith(")"):
        return family, indices[:-1].split(", ")
    return name, []
