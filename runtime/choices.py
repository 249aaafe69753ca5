"""A choice, and how a value that someone spelled their own way finds its place in it."""

from contextlib import suppress
from numbers import Number
from typing import NamedTuple
from unicodedata import normalize

from mincc.runtime.costs import Cost, cost_text, exact
from mincc.runtime.errors import InstanceError, ModelError
from mincc.runtime.values import key_text

Value = str | Cost
_SHOWN_VALUES = 12


def value_text(value: Value) -> str:
    return value if isinstance(value, str) else cost_text(value)


def setting_text(name: str, value: bool | Value) -> str:
    """`lamp = true`, or for a choice `colour=red`."""
    if isinstance(value, bool):
        return f"{name} = {str(value).lower()}"
    return f"{name}={value_text(value)}"


class Choice(NamedTuple):
    """It has a variable for each value, named `name=value` and numbered from `first`."""

    name: str
    values: tuple[Value, ...]
    first: int

    @property
    def variables(self) -> range:
        return range(self.first, self.first + len(self.values))

    def variable(self, given: object) -> int:
        """The exact spelling wins. Otherwise `1.0` finds `1`, and True `true`, if that is clear."""
        texts = list(map(value_text, self.values))
        text = normalize(
            "NFC", ", ".join(map(key_text, given if type(given) is tuple else [given]))
        )
        for spelling in (text, text.strip()):
            if spelling in texts:
                return self.first + texts.index(spelling)
        meant = meaning(given)
        alike = [place for place, value in enumerate(self.values) if meaning(value) == meant]
        if meant is not None and len(alike) == 1:
            return self.first + alike[0]
        more = f" and {len(texts) - _SHOWN_VALUES:,} more" if len(texts) > _SHOWN_VALUES else ""
        raise InstanceError(
            f"the choice '{self.name}' has no value '{text[:80]}'; "
            f"its values are {', '.join(texts[:_SHOWN_VALUES])}{more}"
        )


def meaning(value: object) -> Cost | str | None:
    """The truth value or number that it spells, if any."""
    word = str(value).strip().casefold()
    if word in ("true", "false"):
        return word
    with suppress(ModelError):
        return exact(value) if isinstance(value, str | Number) else None
    return None
