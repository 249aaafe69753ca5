"""The selector file: a small, versioned JSON object, checked in full before anything uses it."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeAlias

from mincc.runtime.errors import FileError, Place, ProgramError, suggestion
from mincc.runtime.files import write_atomically

FORMAT = "mincc-selector"
VERSION = 1
MAX_BYTES = 1 << 20
MAX_DEGREE = 12
MAX_SCALE = 1 << 28
MAX_WEIGHT = 1e100

RULE_NAMES = (
    *("bohm", "maxo", "moms", "mams", "jw", "jw2", "up", "gup", "sup", "random"),
    *("first-order", "second-order", "reverse-jw"),
    *("positive-clause", "positive-jw", "positive-jw2"),
)
FEATURES = (
    *("is-positive", "lit-unit-clauses", "var-unit-clauses"),
    *(
        f"{family}-{length}"
        for family in ("lit-counts", "var-counts", "bohm-max", "bohm-min")
        for length in (2, 3, 4)
    ),
    *("lit-total", "neg-lit-total", "var-total", "lit-smallest", "neg-lit-smallest"),
    *("jw", "jw-neg", "activity", "time-since-active", "has-been-active"),
)
"""The perceptron's features, in the order of kernel/branching/perceptron.h."""
STATE_TERMS = {"size": 0, "rich": 7}
"""The states of a value function, and the basis functions that each has beside the polynomial."""

SelectorLike: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]


class Selector(Mapping[str, Any]):
    """A learned way to branch. It reads as the JSON object that its file holds."""

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self._fields = _checked(fields)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Selector":
        name = os.fspath(path)
        try:
            with open(name, "rb") as file:
                data = file.read(MAX_BYTES + 1)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            raise FileError(f"cannot read the selector: {cause}", Place(name)) from None
        try:
            _require(len(data) <= MAX_BYTES, "not a selector: the file is too large")
            return cls(json.loads(data))
        except json.JSONDecodeError as error:
            place = Place(name, error.lineno, error.colno)
            raise ProgramError(f"not a selector, or a damaged one: {error.msg}", place) from None
        except (ValueError, RecursionError):
            raise ProgramError("not a selector: the file is not JSON", Place(name)) from None
        except ProgramError as error:
            raise ProgramError(error.cause, Place(name)) from None

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the file whole, or leave what was there."""
        write_atomically(path, (json.dumps(self._fields, indent=1) + "\n").encode())

    def __getitem__(self, key: str) -> Any:
        return self._fields[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __repr__(self) -> str:
        return f"<Selector {self['method']}>"


def new_selector(method: str, **fields: object) -> Selector:
    return Selector({"format": FORMAT, "version": VERSION, "method": method, **fields})


def selector_of(source: SelectorLike) -> Selector:
    return Selector.load(source) if isinstance(source, str | os.PathLike) else Selector(source)


def _checked(fields: Any) -> dict[str, Any]:
    _require(
        isinstance(fields, Mapping) and fields.get("format") == FORMAT,
        f'not a selector: it lacks "format": "{FORMAT}"',
    )
    try:
        copy: dict[str, Any] = json.loads(json.dumps(dict(fields), allow_nan=False))
    except (TypeError, ValueError, RecursionError):
        raise ProgramError("a selector holds only JSON values and finite numbers") from None
    version = _whole_number(copy, "version", 1 << 31)
    _require(
        version == VERSION,
        f"the selector has version {version}, and this release reads version {VERSION}",
    )
    _require_known("method", copy.get("method"), _METHOD_CHECKS)
    _METHOD_CHECKS[copy["method"]](copy)
    return copy


def _check_value_function(fields: dict[str, Any]) -> None:
    _require_known("state", fields.get("state"), STATE_TERMS)
    _whole_number(fields, "scale", MAX_SCALE)
    size = _whole_number(fields, "degree", MAX_DEGREE) + STATE_TERMS[fields["state"]]
    for rule, weights in _weights(fields).items():
        _require_known("rule", rule, RULE_NAMES)
        _require(
            isinstance(weights, list) and len(weights) == size and all(map(_is_weight, weights)),
            f"the selector's degree and state need a list of {size} numbers for the rule '{rule}'",
        )


def _check_perceptron(fields: dict[str, Any]) -> None:
    for feature, weight in _weights(fields).items():
        _require_known("feature", feature, FEATURES)
        _require(_is_weight(weight), f"the selector's weight for '{feature}' is no usable number")


def _check_random(fields: dict[str, Any]) -> None:
    rules: Any = fields.get("rules")
    _require(isinstance(rules, list) and bool(rules), "the selector lacks its list of 'rules'")
    for rule in rules:
        _require_known("rule", rule, RULE_NAMES)
    _require(len(set(rules)) == len(rules), "the selector names a rule twice")


_METHOD_CHECKS = {
    "lstd": _check_value_function,
    "perceptron": _check_perceptron,
    "random": _check_random,
}


def _weights(fields: dict[str, Any]) -> Any:
    weights = fields.get("weights")
    _require(isinstance(weights, dict) and bool(weights), "the selector lacks its 'weights'")
    return weights


def _is_weight(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= MAX_WEIGHT


def _whole_number(fields: dict[str, Any], key: str, most: int) -> int:
    value: Any = fields.get(key)
    _require(
        type(value) is int and 1 <= value <= most,
        f"the selector's '{key}' must be a whole number from 1 to {most:,}",
    )
    return int(value)


def _require_known(kind: str, name: object, known: Iterable[str]) -> None:
    if not isinstance(name, str):
        raise ProgramError(f"the selector lacks the name of a {kind}")
    if name not in known:
        raise ProgramError(f"the selector has an unknown {kind} '{name}'{suggestion(name, known)}")


def _require(holds: bool, cause: str) -> None:
    if not holds:
        raise ProgramError(cause)
