"""Costs at several priorities as one number, with a digit for each priority.

Where that number would overflow the kernel's integers, its upper digits are settled in stages of
their own. Helper variables spell out each such stage's total in binary, so that the next stage can
be told to keep it.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from mincc.runtime.constraints import Table
from mincc.runtime.costs import Cost, common_scale, simplest

Costs = Mapping[int, Cost]


class Level(NamedTuple):
    priority: int
    scale: int
    least: int
    """No solution costs less here, times `scale`."""
    radix: int
    weight: int


class Stage(NamedTuple):
    priorities: Sequence[int]
    bits: Sequence[tuple[int, int]]
    """What each of these literals adds to the total when it is true."""


class Ranking(NamedTuple):
    levels: Sequence[Level]
    """The lowest priority first."""
    stages: Sequence[Stage] = ()
    """The highest first. The priorities that they leave are the program's compiled costs."""

    @classmethod
    def of(cls, costs: Mapping[int, Costs], tables: Sequence[Table], scale: int = 1) -> "Ranking":
        """`costs` are by priority, 0 included. Its scale is a multiple of the given one."""
        levels, weight = [], 1
        for priority, own in sorted(costs.items()):
            rows = [(0, *table.costs) for table in tables if not priority]
            sides = [(own.get(item, 0), own.get(-item, 0)) for item in set(map(abs, own))]
            unit = common_scale(cost for options in (*rows, *sides) for cost in options)
            unit = unit if priority else lcm(unit, scale)
            least, most = (int(sum(map(end, (*rows, *sides))) * unit) for end in (min, max))
            levels.append(Level(priority, unit, least, most - least + 1, weight))
            weight *= most - least + 1
        return cls(levels)

    def level(self, priority: int) -> Level:
        return next(level for level in self.levels if level.priority == priority)

    @property
    def compiled(self) -> list[int]:
        staged = {priority for stage in self.stages for priority in stage.priorities}
        return [level.priority for level in self.levels if level.priority not in staged]

    @property
    def origin(self) -> int:
        """The total at which every digit is 0."""
        return sum(level.least * level.weight for level in map(self.level, self.compiled))

    def folded(self, costs: Mapping[int, Costs], priorities: Sequence[int]) -> dict[int, int]:
        """Each literal's whole cost over neighbouring priorities, in units of the lowest."""
        levels = list(map(self.level, priorities))
        unit = min(level.weight for level in levels)
        folded = Counter[int]()
        for level in levels:
            for literal, cost in costs[level.priority].items():
                folded[literal] += int(cost * level.scale) * (level.weight // unit)
        return folded

    def cost(self, total: int, priority: int) -> Cost:
        _, scale, least, radix, weight = self.level(priority)
        return simplest(Fraction((total - self.origin) // weight % radix + least, scale))

    def ceiling(self, total: int, margin: Cost) -> int:
        """The last total that equals this one above priority 0, and is within the margin there."""
        _, scale, _, radix, weight = self.level(0)
        above, digit = divmod((total - self.origin) // weight, radix)
        most = min(digit + int(margin * scale), radix - 1)
        return self.origin + (above * radix + most + 1) * weight - 1

    def bound(self, total_bound: int, total: int | None) -> Cost:
        """At priority 0. A bound says something there only once the higher priorities are met."""
        level = self.level(0)
        block = level.weight * level.radix
        met = (
            total is not None
            and (total - self.origin) // block == (total_bound - self.origin) // block
        )
        return self.cost(total_bound if met else self.origin, 0)
