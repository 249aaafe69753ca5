"""Answers as lines of text, JSON or CSV. Costs are exact, and no name can steer a terminal."""

import json
from collections.abc import Callable, Mapping, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

from mincc.lang.instances.csv_instances import ANSWER_TITLES, further_titles, own_title
from mincc.lang.tables.cells import safe_cell
from mincc.program import Program
from mincc.runtime.choices import value_text
from mincc.runtime.costs import cost_text
from mincc.runtime.errors import MinccError, printable
from mincc.runtime.result import STATUSES, Result, Status

Identifier: TypeAlias = str | int | float | None
Notes: TypeAlias = Mapping[str, Any]
"""What options add to an answer: JSON values by key."""

_WORDS = tuple(map(str, STATUSES))
_INFEASIBLE = STATUSES.index(Status.INFEASIBLE)
"""The statuses after it come from a limit."""


class AnswerFormat:
    """Each method gives whole lines. A million answers may pass, so they read the raw fields."""

    def __init__(self, program: Program, note_keys: Sequence[str] = ()) -> None:
        image = program._image
        vocabulary = image.vocabulary
        self.size = vocabulary.size
        self.names = list(map(vocabulary.name, range(1, self.size + 1)))
        self.note_keys = note_keys
        self.priorities = (
            [level.priority for level in image.ranking.levels[::-1]] if image.ranking else []
        )
        self.further = further_titles(self.priorities, vocabulary)
        self.is_plain = not self.further and not vocabulary.choices
        self.decode = image.kernel.decode
        self.label: Callable[[int], str] = ["", *map(self.name_text, self.names)].__getitem__
        self.number = lru_cache(maxsize=4096)(self._number)

    def _number(self, scaled: int, scale: int) -> str:
        return self.cost_text(cost_text(Fraction(scaled, scale)))

    def cost(self, result: Result, bound: bool = False) -> str:
        terms = result._source
        if terms.ranking:
            return self.cost_text(cost_text((result.bound if bound else result.cost) or 0))
        scaled = (result._bound if bound else result._cost) + terms.constant
        return str(scaled) if terms.scale == 1 else self.number(scaled, terms.scale)

    def further_texts(self, result: Result) -> list[str]:
        """For the titles in `further`."""
        costs = result.costs or {}
        texts = [cost_text(cost) for priority, cost in costs.items() if priority]
        if self.further[-1:] == ["probability"] and costs:
            texts.append(f"{Context(prec=6).exp(Decimal(-float(costs[0]))):.6g}")
        return texts or [""] * len(self.further)

    def cost_text(self, text: str) -> str:
        return text

    def name_text(self, name: str) -> str:
        return printable(name)

    def header(self) -> str:
        return ""

    def answer(self, identifier: Identifier, result: Result, notes: Notes | None) -> str:
        raise NotImplementedError

    def error(self, identifier: Identifier, error: MinccError) -> str:
        raise NotImplementedError


class Text(AnswerFormat):
    def answer(self, identifier: Identifier, result: Result, notes: Notes | None) -> str:
        status = result._status
        line = _WORDS[status]
        if not status & 1:
            line = f"{line}  cost {self.cost(result)}"
            if self.further:
                line += "".join(map("  {} {}".format, self.further, self.further_texts(result)))
        if status > _INFEASIBLE:
            line = f"{line}  bound {self.cost(result, True)}"
        if not status & 1:
            true = ", ".join(map(self.label, self.decode(result, 0, self.size, False)))
            line = f"{line}  true: {true or '(none)'}"
        if identifier is not None:
            line = f"{printable(str(identifier))}: {line}"
        if notes:
            line += "".join(f"\n    {printable(note)}" for note in _note_lines(notes))
        return line + "\n"

    def error(self, identifier: Identifier, error: MinccError) -> str:
        start = "" if identifier is None else f"{identifier}: "
        where = f"  line {error.place.line}" if error.place else ""
        return printable(f"{start}error{where}: {error.cause}") + "\n"


class JsonLines(AnswerFormat):
    def cost_text(self, text: str) -> str:
        return f'"{text}"' if "/" in text else text

    def name_text(self, name: str) -> str:
        return _json(name)

    def answer(self, identifier: Identifier, result: Result, notes: Notes | None) -> str:
        status = result._status
        start = "" if identifier is None else f'"id": {_json(identifier)}, '
        cost, true, more = "null", "", ""
        if not status & 1:
            cost = self.cost(result)
            true = ", ".join(map(self.label, self.decode(result, 0, self.size, False)))
        if status > _INFEASIBLE:
            more = f', "bound": {self.cost(result, True)}'
        if not self.is_plain:
            notes = {**result._further_json(), **(notes or {})}
        if notes:
            more += f", {_json(notes)[1:-1]}"
        return f'{{{start}"status": "{_WORDS[status]}", "cost": {cost}, "true": [{true}]{more}}}\n'

    def error(self, identifier: Identifier, error: MinccError) -> str:
        record: dict[str, Any] = {} if identifier is None else {"id": identifier}
        record |= {"status": "error", "line": error.place and error.place.line}
        return _json(record | {"error": error.cause}) + "\n"


class Csv(AnswerFormat):
    """A column for each choice and each other variable, as in a CSV file of instances."""

    def __init__(self, program: Program, note_keys: Sequence[str] = ()) -> None:
        super().__init__(program, note_keys)
        cells = ["", *[",1"] * self.size, *[",0"] * self.size]
        for choice in program.vocabulary.choices:
            for variable, value in zip(choice.variables, choice.values, strict=True):
                text = _cell(value) if isinstance(value, str) else value_text(value)
                cells[variable], cells[-variable], self.names[variable - 1] = f",{text}", "", ""
            self.names[choice.first - 1] = choice.name
        self.label, self.names = cells.__getitem__, list(filter(None, self.names))
        further = [*self.further, *note_keys]
        self.titles = [*ANSWER_TITLES, *further, *(own_title(it, further) for it in self.names)]

    def header(self) -> str:
        return ",".join(map(_cell, self.titles)) + "\n"

    def note_texts(self, notes: Notes | None) -> list[str]:
        given = (notes[key] if notes and key in notes else "" for key in self.note_keys)
        return [_one_line("; ".join(_value_lines(note))) for note in given]

    def error_text(self, error: MinccError) -> str:
        return f"line {error.place.line}: {error.cause}" if error.place else error.cause

    def answer(self, identifier: Identifier, result: Result, notes: Notes | None) -> str:
        status = result._status
        cost, values = "", "," * len(self.names)
        if not status & 1:
            cost = self.cost(result)
            values = "".join(map(self.label, self.decode(result, 0, self.size, True)))
        bound = self.cost(result, True) if status > _INFEASIBLE else cost
        if self.note_keys:
            values = f",{','.join(map(_cell, self.note_texts(notes)))}{values}"
        if self.further:
            values = f",{','.join(self.further_texts(result))}{values}"
        return f"{_cell(identifier)},{_WORDS[status]},{cost},{bound},{values}\n"

    def error(self, identifier: Identifier, error: MinccError) -> str:
        empty = "," * (len(self.further) + len(self.note_keys) + len(self.names))
        return f"{_cell(identifier)},error,,,{_cell(self.error_text(error))}{empty}\n"


ANSWER_FORMATS: Mapping[str, type[AnswerFormat]] = {"text": Text, "jsonl": JsonLines, "csv": Csv}


_encode_readably = json.JSONEncoder(ensure_ascii=False).encode


def _json(value: object) -> str:
    if type(value) is int:
        return str(value)
    text = _encode_readably(value)
    return text if text.isprintable() else json.dumps(value)


def _cell(value: Identifier) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = safe_cell(value)
    quoted = "," in text or '"' in text or ";" in text
    return '"{}"'.format(text.replace('"', '""')) if quoted else text


def _one_line(note: str) -> str:
    return note.replace(":\n  ", ": ").replace("\n  ", ", ").replace("\n", "; ")


def _note_lines(notes: Notes) -> list[str]:
    """A note of several lines has its own headings."""
    return [
        line
        for key, value in notes.items()
        for text in _value_lines(value)
        for line in (text if "\n" in text else f"{key}: {text}").split("\n")
    ]


def _value_lines(value: object) -> list[str]:
    if isinstance(value, Mapping):
        return _note_lines(value)
    if isinstance(value, list):
        return [line for item in value for line in _value_lines(item)]
    return [value if isinstance(value, str) else _json(value)]
