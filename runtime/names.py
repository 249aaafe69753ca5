"""The user's names for variables and optional parts, and the numbers that they stand for."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from heapq import nlargest
from itertools import takewhile
from typing import NamedTuple
from unicodedata import normalize

from mincc.runtime.errors import InstanceError, suggestion

_CANDIDATE_NAMES = 50
_COMPARED_CHARACTERS = 200


class Switch(NamedTuple):
    """A helper variable that is true unless an instance removes an optional rule or variable."""

    name: str
    variable: int
    removes: int = 0
    """The optional variable, which is false while removed; 0 for a rule."""
    when_false: int = 0
    """The helper that is true when `removes` is present and false. It carries that cost."""


@dataclass(frozen=True)
class Vocabulary:
    """Variables 1 to `size` are the user's. Any beyond them are helpers and never show."""

    size: int
    names: Mapping[int, str] = field(default_factory=dict)
    aliases: Mapping[str, int] = field(default_factory=dict)
    """Further spellings that find a variable but are never printed."""
    switches: Sequence[Switch] = ()

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {**self.aliases, **{name: variable for variable, name in self.names.items()}}

    def name(self, variable: int) -> str:
        """A variable with no name goes by its number."""
        return self.names.get(variable) or str(variable)

    def find(self, name: str) -> int | None:
        """A user's variable by its name, or by its number in digits; None if there is none."""
        found = self.numbers.get(name)
        if found:
            return found
        if _is_number(name) and 1 <= int(name) <= self.size:
            return int(name)
        return self._numbers_by_bare_name.get(_bare(name)) or None

    def variable(self, name: str | int) -> int:
        """Find a user's variable by its name or number."""
        if isinstance(name, str):
            found = self.find(name)
            if found:
                return found
            if not _is_number(name):
                raise InstanceError(f"unknown variable '{name}'{near_name(name, self.numbers)}")
        if not 1 <= int(name) <= self.size:
            raise InstanceError(f"no variable {name}: the variables are 1 to {self.size}")
        return int(name)

    def switches_named(self, name: str) -> list[int]:
        """The places in `switches` of an optional rule or variable, or of a whole family."""
        found = self._switches_by_bare_name.get(_bare(name))
        if found:
            return found
        if name in self.numbers:
            raise InstanceError(f"cannot remove '{name}': the model does not mark it optional")
        near = near_name(name, self._removable_names)
        raise InstanceError(f"no optional rule or variable is named '{name}'{near}")

    @cached_property
    def _removable_names(self) -> list[str]:
        names = [switch.name for switch in self.switches]
        return [*dict.fromkeys(name.partition("(")[0] for name in names), *names]

    @cached_property
    def _numbers_by_bare_name(self) -> dict[str, int]:
        """Lets `open(main,1)` find `open(main, 1)`. An ambiguous spelling finds nothing."""
        found: dict[str, int] = {}
        for name, variable in self.numbers.items():
            bare = _bare(name)
            found[bare] = variable if found.get(bare, variable) == variable else 0
        return found

    @cached_property
    def _switches_by_bare_name(self) -> dict[str, list[int]]:
        families: dict[str, list[int]] = {}
        exact: dict[str, list[int]] = {}
        for index, switch in enumerate(self.switches):
            families.setdefault(switch.name.partition("(")[0], []).append(index)
            exact.setdefault(_bare(switch.name), []).append(index)
        return families | exact


def near_name(word: str, known: Collection[str]) -> str:
    """A suggestion that stays quick among many names: only those that start and end alike vie."""
    if len(known) <= _CANDIDATE_NAMES:
        return suggestion(word, known)
    folded = word[:_COMPARED_CHARACTERS].casefold()
    starts = [folded[:length] for length in range(1, len(folded) + 1)]
    ends = [folded[-length:] for length in range(1, len(folded) + 1)]

    def shared_characters(name: str) -> int:
        name = name.casefold()
        return len([*takewhile(name.startswith, starts), *takewhile(name.endswith, ends)])

    return suggestion(word, nlargest(_CANDIDATE_NAMES, known, key=shared_characters))


def _is_number(name: str) -> bool:
    return name.isascii() and name.isdigit() and len(name) < 20


def _bare(name: str) -> str:
    """Compose the accents, and drop the spaces around a name and around its indices."""
    name = " ".join(normalize("NFC", name).split())
    family, bracket, indices = name.partition("(")
    if not indices.endswith(")"):
        return name
    return f"{family.strip()}{bracket}{','.join(map(str.strip, indices[:-1].split(',')))})"
