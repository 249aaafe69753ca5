"""Instances as JSON Lines. Costs never pass through floats, and no repeated key is lost."""

import json
import math
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from mincc.lang.instances.instance import CostPair, Instance, new_instance, new_place, spelled_value
from mincc.lang.limits import MAX_LINE_BYTES
from mincc.lang.tables.cells import MISSING_WORDS, truth_value
from mincc.lang.tables.csv_rows import NumberedLines
from mincc.runtime.costs import Cost, exact
from mincc.runtime.errors import InstanceError, MinccError, Place, suggestion, warn
from mincc.runtime.names import Vocabulary
from mincc.runtime.values import is_missing

_KEYS = frozenset(("id", "fix", "remove", "costs"))
_ONLY_BOOL = {bool}
_MAX_IGNORED_KEYS = 100
_DOCUMENT_OPENING = re.compile(r"\[\s*(\{|\]|$)|\{$")
_NEXT_VALUE = re.compile(r"[^\s,]")
_DECODING_ERRORS = (ValueError, ArithmeticError, RecursionError)
_decode = json.JSONDecoder(object_pairs_hook=tuple, parse_float=Decimal).raw_decode

Members = tuple[tuple[str, Any], ...]
"""A JSON object. Arrays are lists, so the type tells the two apart."""


def read_json_lines(
    lines: NumberedLines, file: str, vocabulary: Vocabulary | None
) -> Iterator[Instance | InstanceError]:
    ignored: set[str] = set()
    for members, place in _values(lines, file):
        if isinstance(members, InstanceError):
            yield members
            continue
        try:
            yield _instance(members, place, vocabulary, ignored)
        except MinccError as error:
            yield InstanceError(error.cause, place)


def _values(lines: NumberedLines, file: str) -> Iterator[tuple[object, Place]]:
    """Each JSON value, or the error that stands in its place."""
    is_first = True
    for number, line in lines:
        text = line.strip()
        if not text or text.startswith(("#", "//")):
            continue
        place = new_place((file, number, 0, line))
        if is_first and _DOCUMENT_OPENING.match(text):
            yield from _document_values(place, lines)
            return
        is_first = False
        try:
            value, end = _decode(text)
            if end < len(text):
                raise json.JSONDecodeError("More follows the instance", text, end)
        except _DECODING_ERRORS as error:
            value = _invalid(error, place, indent=len(line) - len(line.lstrip()))
        yield value, place


def _document_values(first: Place, lines: NumberedLines) -> Iterator[tuple[object, Place]]:
    """An array, or objects that are laid out over several lines. Neither can stream."""
    kept, size = [first.text], 0
    for _, line in lines:
        kept.append(line)
        size += len(line) + 1
        if size > MAX_LINE_BYTES:
            cause = "too large for one JSON document; write each instance on a line of its own"
            yield InstanceError(cause, first), first
            return
    text = "\n".join(kept).strip()
    is_array = text.startswith("[")
    if is_array and not text.endswith("]"):
        yield InstanceError("the array is never closed; is the file cut short?", first), first
        return
    end, counted, line_index = int(is_array), 0, 0
    while found := _NEXT_VALUE.search(text, end, len(text) - is_array):
        line_index += text.count("\n", counted, found.start())
        counted = found.start()
        place = Place(first.file, first.line + line_index, 0, kept[line_index])
        try:
            value, end = _decode(text, counted)
        except _DECODING_ERRORS as error:
            at = getattr(error, "lineno", line_index + 1) - 1
            yield _invalid(error, Place(first.file, first.line + at, 0, kept[at]), 0), place
            return
        yield value, place


def _invalid(error: Exception, place: Place, indent: int) -> InstanceError:
    if not isinstance(error, json.JSONDecodeError):
        return InstanceError("a number is too long, or brackets nest too deeply", place)
    cause = f"not valid JSON: {error.msg[0].lower()}{error.msg[1:].removesuffix(' at')}"
    return InstanceError(cause, place._replace(column=indent + error.colno))


def _instance(
    members: object, place: Place, vocabulary: Vocabulary | None, ignored: set[str]
) -> Instance:
    if type(members) is not tuple:
        raise InstanceError('expected an object such as {"fix": {"flow": true}}')
    fields = dict(members)
    if len(fields) < len(members):
        raise InstanceError(f"the key '{_repeated(members)}' appears twice")
    if not _KEYS.issuperset(fields):
        if "fix" not in fields and vocabulary:
            fields = _unflattened(fields, vocabulary)
        _check_other_keys(fields, place, ignored)
    identifier = fields.get("id")
    return new_instance(
        (
            _fixing(fields.get("fix"), vocabulary),
            _removals(fields["remove"]) if "remove" in fields else (),
            identifier if type(identifier) in (str, int) else _unusual_id(identifier),
            _costs(fields["costs"], vocabulary) if "costs" in fields else None,
            place,
        )
    )


def _unflattened(fields: dict[str, Any], vocabulary: Vocabulary) -> dict[str, Any]:
    """A data frame writes a row as one object, with a key for each column."""
    names = [key for key in fields if key not in _KEYS]
    if not any(vocabulary.find(name) or vocabulary.choice(name) for name in names):
        return fields
    fix = tuple((name, fields[name]) for name in names)
    return {key: fields[key] for key in _KEYS.intersection(fields)} | {"fix": fix}


def _check_other_keys(fields: dict[str, Any], place: Place, ignored: set[str]) -> None:
    """A note beside an instance is harmless. A misspelt or missing `fix` is not."""
    for key in fields:
        if key in _KEYS or (key in ignored and "fix" in fields):
            continue
        near = suggestion(key, sorted(_KEYS))
        if near or "fix" not in fields or len(ignored) == _MAX_IGNORED_KEYS:
            raise InstanceError(f"unknown key '{key}'{near or '; use id, fix, remove or costs'}")
        ignored.add(key)
        warn(f"the key '{key}' is ignored", place)


def _fixing(given: object, vocabulary: Vocabulary | None) -> list[int] | dict[str, bool | str]:
    if type(given) is tuple:
        fix = dict(given)
        if len(fix) == len(given) and _ONLY_BOOL.issuperset(map(type, fix.values())):
            return fix
        return _unusual_fixing(given, vocabulary)
    if is_missing(given):
        return []
    if type(given) is list:
        given = [item for item in given if item is not None] if None in given else given
        if {int}.issuperset(map(type, given)) and 0 not in given:
            return given
    raise InstanceError("'fix' takes names with their values, or a list of signed numbers")


def _unusual_fixing(
    members: Members, vocabulary: Vocabulary | None
) -> list[int] | dict[str, bool | str]:
    pairs = [
        (name, _value(name, it, vocabulary))
        for name, it in members
        if _is_given(name, it, vocabulary)
    ]
    fix = dict(pairs)
    for name, value in pairs:
        if fix[name] != value:
            if vocabulary is None:
                raise InstanceError(f"'{name}' is fixed both ways")
            # No mapping can hold this infeasible fixing, but a list can.
            return [vocabulary.literal(name, value) for name, value in pairs]
    return fix


def _is_given(name: str, value: object, vocabulary: Vocabulary | None) -> bool:
    if not isinstance(value, str):
        return not is_missing(value)
    choice = vocabulary.choice(name) if vocabulary else None
    return bool(choice and value in choice.values) or not (value in MISSING_WORDS or value == "")


def _value(name: str, value: object, vocabulary: Vocabulary | None) -> bool | str:
    if vocabulary and (choice := vocabulary.choice(name)):
        return spelled_value(choice, value)
    truth = truth_value(str(value)) if not isinstance(value, list | tuple) else None
    if truth is None:
        if vocabulary and vocabulary.choices:
            vocabulary.variable(name)  # a misspelt choice is the likelier mistake
        raise InstanceError(f"fix '{name}' to true or false, or to null to leave it free")
    return truth


def _removals(given: object) -> list[str]:
    names = [] if is_missing(given) or given == "" else [given] if isinstance(given, str) else given
    if isinstance(names, list):
        names = [name for name in names if name is not None]
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise InstanceError("'remove' takes a list of names")
    return names


def _unusual_id(given: object) -> float | None:
    if is_missing(given):
        return None
    if isinstance(given, Decimal) and math.isfinite(float(given)):
        return float(given)
    raise InstanceError("'id' takes a string or a number")


def _costs(given: object, vocabulary: Vocabulary | None) -> dict[str, CostPair] | None:
    if is_missing(given):
        return None
    if not isinstance(given, tuple):
        raise InstanceError("'costs' takes names, each with [if true, if false]")
    entries: list[tuple[str, CostPair]] = []
    for name, new in (member for member in given if not is_missing(member[1])):
        if vocabulary and (choice := vocabulary.choice(name)):
            if type(new) is not tuple or not all(_is_cost(cost) for _, cost in new):
                raise InstanceError(f"give the costs of the choice '{name}' as {{value: cost}}")
            for value, cost in new:
                entries.append((vocabulary.name(choice.variable(value)), (_cost(cost), None)))
        elif isinstance(new, list) and list(map(_is_cost, new)) == [True, True]:
            entries.append((name, (_cost(new[0]), _cost(new[1]))))
        else:
            raise InstanceError(f"give the costs of '{name}' as [if true, if false]")
    costs = dict(entries)
    if len(costs) < len(entries):
        raise InstanceError(f"'{_repeated(tuple(entries))}' has costs twice")
    return costs


def _is_cost(value: object) -> bool:
    return type(value) in (int, Decimal, str) or is_missing(value)


def _cost(value: object) -> Cost | None:
    return None if is_missing(value) else exact(value)


def _repeated(members: Members) -> str:
    last_places = {key: place for place, (key, _) in enumerate(members)}
    return next(key for place, (key, _) in enumerate(members) if last_places[key] != place)
