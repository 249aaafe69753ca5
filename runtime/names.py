"""The user's names for variables and optional parts, and the numbers that they stand for."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from heapq import nlargest
from itertools import takewhile
from numbers import Integral
from typing import Any, NamedTuple
from unicodedata import normalize

from mincc.runtime.choices import Choice, Value, value_text
from mincc.runtime.display import Display, name_parts
from mincc.runtime.errors import InstanceError, ModelError, suggestion, warn
from mincc.runtime.values import is_missing, key_text

_CANDIDATE_NAMES = 50
_COMPARED_CHARACTERS = 200


class Named:
    """A variable of a model that Python built. As a key, it stands for its name."""

    name: str


def plain_key(key: Any) -> Any:
    """Any key but a number stands for a name."""
    if isinstance(key, Named):
        return key.name
    is_plain = isinstance(key, str | Integral) and not isinstance(key, bool)
    return key if is_plain else key_text(key)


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
    choices: Sequence[Choice] = ()
    inputs: Sequence[int] = ()
    """The variables that are false unless an instance fixes them."""
    probabilistic: bool = False
    """Whether a solution's cost is minus the logarithm of its probability."""
    projection: Sequence[int] | None = None
    """The variables that a count is over, if not all."""
    notices: Sequence[tuple[str, str]] = ()
    """What the reader has to say, each with the question or name that it concerns."""
    display: Display = field(default=Display())

    def notice(self, subject: str) -> str | None:
        return self._notices.get(subject)

    def remind(self, subject: str) -> None:
        if notice := self.notice(subject):
            warn(notice)

    @cached_property
    def _notices(self) -> dict[str, str]:
        return dict(self.notices)

    @cached_property
    def entries(self) -> dict[str, int | Choice]:
        """What an answer shows, in order: each choice as one, and each other variable."""
        found = (self._owners.get(variable, variable) for variable in range(1, self.size + 1))
        return {self.name(item) if isinstance(item, int) else item.name: item for item in found}

    def choice(self, name: object) -> Choice | None:
        if not self.choices or not isinstance(name := plain_key(name), str):
            return None
        return self._choices_by_name.get(name) or self._choices_by_name.get(_bare(name))

    def literal(self, name: str | int | Named, value: object) -> int:
        """What it means to fix a choice to one of its values, or a variable to True or False."""
        if choice := self.choice(name):
            return choice.variable(value)
        variable = self.variable(name)
        if hasattr(value, "__len__") or is_missing(value) or value not in (0, 1):
            raise InstanceError(f"'{name}' can be fixed to True or False, not to {value!r}")
        return variable if value else -variable

    def spelled(self, literal: int) -> tuple[str, bool | Value]:
        """The name and value that `literal` would turn into this literal."""
        if choice := self._owners.get(literal):
            return choice.name, choice.values[literal - choice.first]
        return self.name(abs(literal)), literal > 0

    def defaults(self, fixing: Iterable[int] = (), removed: Iterable[int] = ()) -> list[int]:
        """A value for each switch, given the places of the removed, and each input left unfixed."""
        literals = [switch.variable for switch in self.switches]
        for place in set(removed):
            literals[place] *= -1
        mentioned = set(map(abs, fixing)) if self.inputs else set()
        return literals + [-variable for variable in self.inputs if variable not in mentioned]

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

    def variable(self, key: str | int | Named) -> int:
        """Find a user's variable by its name or number."""
        name: str | int = plain_key(key)
        if isinstance(name, str):
            found = self.find(name)
            if found:
                return found
            if choice := self.choice(name):
                example = self.name(choice.first)
                raise InstanceError(f"'{name}' is a choice; give its value, as in '{example}'")
            for place in (at for at, char in enumerate(name) if char == "="):
                if choice := self.choice(name[:place]):
                    return choice.variable(name[place + 1 :])
            if not _is_number(name):
                known = [*self.numbers, *(choice.name for choice in self.choices)]
                raise InstanceError(f"unknown variable '{name}'{near_name(name, known)}")
        if not 1 <= int(name) <= self.size:
            if str(name) in self.numbers:
                return self.numbers[str(name)]
            raise InstanceError(f"no variable {name}: the variables are 1 to {self.size}")
        return int(name)

    def entry(self, key: str | int | Named) -> tuple[str, int | Choice]:
        """A choice or a variable, with the name that answers give it."""
        if choice := self.choice(key):
            return choice.name, choice
        variable = self.variable(key)
        return self.name(variable), variable

    def owner(self, variable: int) -> Choice | None:
        """The choice that has this variable as a value."""
        return self._owners.get(variable)

    def label_key(self, key: str) -> str:
        """As `Display.labels` spells it."""
        if found := self._label_keys.get(key) or self._label_keys.get(_bare(key)):
            return found
        near = near_name(key, self._label_keys)
        raise ModelError(f"there is nothing named '{key}' to label{near}")

    @cached_property
    def _label_keys(self) -> dict[str, str]:
        keys = [*self.names.values(), *self.entries]
        keys += (value_text(value) for choice in self.choices for value in choice.values)
        for family, indices in map(name_parts, self.entries):
            keys += (family, *indices)
        return {spelling: key for key in keys for spelling in (_bare(key), key)}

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
    def _owners(self) -> dict[int, Choice]:
        return {variable: choice for choice in self.choices for variable in choice.variables}

    @cached_property
    def _choices_by_name(self) -> dict[str, Choice]:
        bare = {_bare(choice.name): choice for choice in self.choices}
        return bare | {choice.name: choice for choice in self.choices}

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


def numbers_as_names(names: dict[int, str], size: int) -> dict[int, str]:
    """What to say of each name that is also another variable's number. The name wins.

    If that other variable has no name, it gains one here, so that no two print alike.
    """
    causes, taken = {}, set(names.values())
    for variable, name in list(names.items()):
        if _is_number(name) and name[0] != "0" and variable != int(name) <= size:
            other = f"#{name}"
            while other in taken:
                other = f"#{other}"
            other = names.setdefault(int(name), other)
            causes[variable] = (
                f"'{name}' has two meanings, and is read as the name of variable {variable}; "
                f"for the variable with the number {name}, write '{other}'"
            )
    return causes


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
