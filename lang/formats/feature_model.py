"""A formula that also remembers the feature tree that it came from."""

from collections.abc import Mapping, Sequence

from mincc.runtime.costs import Cost, exact
from mincc.runtime.display import Group
from mincc.runtime.errors import ModelError, Place
from mincc.runtime.formula import Formula


class FeatureModel(Formula):
    """Variable 1 is the root. Every other is a child in one group."""

    groups: Sequence[Group] = ()
    attributes: Mapping[str, Mapping[int, tuple[str, Place]]] = {}
    """By name and then by variable: the value as written, and where."""


def attribute_costs(values: Mapping[int, tuple[str, Place]]) -> dict[int, Cost]:
    costs = {}
    for variable, (text, place) in values.items():
        try:
            costs[variable] = exact(text)
        except ModelError as error:
            raise ModelError(error.cause, place) from None
    return costs
