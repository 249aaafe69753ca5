"""What the generators build with: clauses over variables that are numbered as they are named."""

from collections.abc import Sequence
from itertools import combinations

from mincc.runtime.errors import OptionError
from mincc.runtime.formula import Clause, Formula


class NamedClauses:
    def __init__(self) -> None:
        self.clauses: list[Clause] = []
        self._numbers: dict[str, int] = {}

    def __getitem__(self, name: str) -> int:
        return self._numbers.setdefault(name, len(self._numbers) + 1)

    def at_most_one(self, variables: Sequence[int]) -> None:
        self.clauses += [(-first, -second) for first, second in combinations(variables, 2)]

    def exactly_one(self, variables: Sequence[int]) -> None:
        self.clauses.append(tuple(variables))
        self.at_most_one(variables)

    def formula(self) -> Formula:
        return Formula(self.clauses, names={number: name for name, number in self._numbers.items()})


def require_size(name: str, value: object, least: int, most: int) -> None:
    if not isinstance(value, int) or not least <= value <= most:
        raise OptionError(f"'{name}' is a whole number from {least:,} to {most:,}, not {value!r}")
