"""The objective, rewritten once around the class's cores, which are cores of every instance."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from mincc.compiler.component import Component
from mincc.runtime.tables import signed_literal


class Cardinality(NamedTuple):
    """A core: some input is true in every solution, and each further one costs `weight`."""

    inputs: tuple[int, ...]
    outputs: tuple[int, ...]
    """New variables that say that at least 2, 3, ... inputs are true; the rest come on demand."""
    weight: int


@dataclass(frozen=True)
class Objective:
    """A solution costs `floor` plus the weights of its true variables, outputs included."""

    floor: int
    weights: tuple[int, ...]
    cardinalities: tuple[Cardinality, ...] = ()
    units: tuple[int, ...] = ()
    """Literals that are true in every solution."""

    @classmethod
    def of(cls, component: Component) -> "Objective":
        return cls(0, component.costs)

    @classmethod
    def from_kernel(cls, component: Component, tables: Mapping[str, Any]) -> "Objective":
        """Numbers the outputs cardinality constraint by cardinality constraint, as the kernel's
        plan wants them."""
        if not tables["weights"]:
            return cls.of(component)
        number = {variable: variable + 1 for variable in range(component.size)}
        items = iter(tables["sums"])
        cardinalities = []
        for weight in tables["sum_weights"]:
            size, made = next(items), next(items)
            inputs = tuple(number[item] for item in islice(items, size))
            outputs = [number.setdefault(item, len(number) + 1) for item in islice(items, made)]
            cardinalities.append(Cardinality(inputs, tuple(outputs), weight))
        units = {signed_literal(2 * number[item >> 1] - 2 + item % 2) for item in tables["units"]}
        units |= {item.inputs[0] for item in cardinalities if len(item.inputs) == 1}
        return cls(
            tables["lower"][0],
            tuple(tables["weights"][variable] for variable in number),
            tuple(item for item in cardinalities if len(item.inputs) > 1),
            tuple(sorted(units)),
        )

    def completed(self, true: Collection[int]) -> set[int]:
        """The true variables of an assignment, with the outputs that they make true."""
        completed = set(true)
        for inputs, outputs, _ in self.cardinalities:
            count = len(completed.intersection(inputs))
            completed.update(outputs[: max(count - 1, 0)])
        return completed
