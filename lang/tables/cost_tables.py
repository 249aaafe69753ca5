"""Costs that come from outside the model: a cost file, a mapping, or one cost for all."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from mincc.lang.formats.feature_model import FeatureModel, attribute_costs
from mincc.lang.tables.cells import (
    MISSING_WORDS,
    is_index_title,
    is_total_label,
    looks_numeric,
    truth_value,
)
from mincc.lang.tables.csv_tables import Row, Table, cell_place, check_width
from mincc.lang.tables.sources import read_table, split_sheet
from mincc.runtime.costs import Cost, CostLike, exact
from mincc.runtime.errors import InstanceError, ModelError, Place, warn
from mincc.runtime.formula import Formula
from mincc.runtime.names import Named, Vocabulary, near_name
from mincc.runtime.query import (
    FALSE_TITLES,
    NAME_TITLES,
    TRUE_TITLES,
    VALUE_TITLES,
    by_variable,
    key_of,
)
from mincc.runtime.values import find_column, is_missing

CostSource = str | os.PathLike[str] | Mapping[Any, Any] | Iterable[Any]
"""A cost file, an attribute, or a mapping from a name or literal to a cost or a pair of them."""


def apply_costs(formula: Formula, costs: CostSource | None, true_cost: CostLike | None) -> None:
    """`costs` replace the model's own. `true_cost` goes to each variable that still has none."""
    vocabulary = formula.vocabulary
    carriers = {-switch.removes: switch.when_false for switch in vocabulary.switches}
    if costs is not None and not is_missing(costs):
        for literal, cost in _given_costs(formula, costs).items():
            formula.costs[carriers.get(literal, literal)] = cost
    if not is_missing(true_cost):
        default, levels = exact(true_cost), formula.levels.values()
        for variable in range(1, vocabulary.size + 1):
            literals = (variable, carriers.get(-variable, -variable))
            if not any(literal in level for level in levels for literal in literals):
                formula.costs[variable] = default
    if vocabulary.probabilistic and any(formula.costs.values()):
        formula.vocabulary = replace(vocabulary, probabilistic=False)


def _given_costs(formula: Formula, source: CostSource) -> dict[int, Cost]:
    """An attribute outranks a file of its name, which `./NAME` still finds."""
    if isinstance(formula, FeatureModel) and isinstance(source, str) and source != "-":
        if source in formula.attributes:
            return attribute_costs(formula.attributes[source])
        if not os.path.exists(split_sheet(source)[0]):
            near = near_name(source, formula.attributes)
            raise ModelError(f"'{source}' is neither a file nor an attribute of the model{near}")
    return read_costs(source, formula.vocabulary, formula.costs.values())


def read_costs(
    source: CostSource, vocabulary: Vocabulary, beside: Iterable[Cost] = ()
) -> dict[int, Cost]:
    """What each literal that the source mentions costs when it is true."""
    if isinstance(source, str | os.PathLike):
        text = read_table(
            source, [*vocabulary.numbers, *(it.name for it in vocabulary.choices), *TRUE_TITLES[:1]]
        )
        entries = _table_entries(Table(text, True, beside), vocabulary)
    else:
        entries = _given_entries(source, vocabulary)
    costs: dict[int, Cost] = {}
    for literal, cost, place in entries:
        if costs.setdefault(literal, cost) != cost:
            raise ModelError(f"'{vocabulary.name(abs(literal))}' has two different costs", place)
    return costs


def _given_entries(given: Any, vocabulary: Vocabulary) -> Iterator[tuple[int, Cost, Place | None]]:
    try:
        for key, pair in by_variable(vocabulary, given):
            literal = _literal(key, vocabulary, None)
            for signed, cost in zip((literal, -literal), pair, strict=True):
                if cost is not None:
                    yield signed, cost, None
    except InstanceError as error:
        raise ModelError(error.cause) from None


class _Layout(NamedTuple):
    """Which column holds what."""

    name: int
    if_true: int | None
    if_false: int | None
    width: int
    value: int | None = None


_UNTITLED = _Layout(0, 1, 2, 3)


def _table_entries(
    table: Table, vocabulary: Vocabulary
) -> Iterator[tuple[int, Cost, Place | None]]:
    _drop_row_numbers(table, vocabulary)

    def is_data(row: Row) -> bool:
        if row is table.rows[0] and len(row.cells) == 2 and not row.cells[0]:
            return False  # a series has no title for its names, and may have 0 for its values
        if find_column(row.cells, TRUE_TITLES + FALSE_TITLES) is not None:
            return any(map(looks_numeric, row.cells))
        if vocabulary.find(row.cells[0]) or vocabulary.choice(row.cells[0]):
            return True
        return not _is_comment(row) and any(map(looks_numeric, row.cells))

    heading, rows = table.split_heading(is_data)
    if not rows:
        if heading and find_column(heading[-1].cells, TRUE_TITLES + FALSE_TITLES) is None:
            raise ModelError("expected a variable and its cost on each line", heading[-1].place)
        warn("the file holds no costs", Place(table.file))
    usual = _layout(heading, bool(vocabulary.choices))
    for row in rows:
        if _is_comment(row) and row.cells[0] not in vocabulary.numbers:
            continue
        is_triple = usual is _UNTITLED and len(row.cells) == 3 and vocabulary.choice(row.cells[0])
        layout = _Layout(0, 2, None, 3, 1) if is_triple else usual
        check_width(row, layout.width)
        name = _cell(row, layout.name)
        if is_total_label(name) and not (vocabulary.find(name) or vocabulary.choice(name)):
            warn(f"the row '{name}' looks like totals, and is skipped", row.place)
            continue
        if layout.value is not None and _has_value(name, _cell(row, layout.value), vocabulary):
            literal = _valued_literal(name, row, layout.value, vocabulary)
        else:
            literal = _literal(name, vocabulary, cell_place(row, layout.name))
        if len(row.cells) == 1 and table.delimiter not in row.place.text.strip():
            raise ModelError(f"'{name}' has no cost beside it", row.place)
        for signed, column in ((literal, layout.if_true), (-literal, layout.if_false)):
            if column is not None and (cost := table.cost(row, column)) is not None:
                yield signed, cost, row.place


def _drop_row_numbers(table: Table, vocabulary: Vocabulary) -> None:
    """The index of a data frame must not pass for the numbers of variables."""
    header, *rows = table.rows or [Row([], Place(""))]
    if len(header.cells) < 3 or not rows or not is_index_title(header.cells[0]):
        return
    costs = [find_column(header.cells, titles) for titles in (TRUE_TITLES, FALSE_TITLES)]
    names = [cell for at, cell in enumerate(rows[0].cells) if at and at not in costs]
    has_names = any(
        vocabulary.choice(it) or (it in vocabulary.numbers and not it.isdigit()) for it in names
    )
    has_names |= find_column(header.cells, NAME_TITLES) is not None
    if has_names and all(row.cells[0].isdigit() for row in rows):
        table.rows = [Row(row.cells[1:], row.place) for row in table.rows if row.cells[1:]]


def _has_value(name: str, cell: str, vocabulary: Vocabulary) -> bool:
    return bool(cell) and (cell not in MISSING_WORDS or bool(vocabulary.choice(name)))


def _cell(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _valued_literal(name: str, row: Row, column: int, vocabulary: Vocabulary) -> int:
    value = row.cells[column]
    truth = None if vocabulary.choice(name) else truth_value(value)
    try:
        return vocabulary.literal(name, value if truth is None else truth)
    except InstanceError as error:
        raise ModelError(error.cause, cell_place(row, column)) from None


def _is_comment(row: Row) -> bool:
    return row.cells[0].startswith(("#", "c "))


def _layout(heading: list[Row], has_choices: bool) -> _Layout:
    """By the titles where they are known, and otherwise: name, if true, if false."""
    headers = [row for row in heading if len(row.cells) > 1 and not _is_comment(row)]
    if not headers:
        return _UNTITLED
    for row in reversed(headers):
        if_true, if_false = (find_column(row.cells, it) for it in (TRUE_TITLES, FALSE_TITLES))
        if if_true is not None or if_false is not None:
            _check_nothing_between(heading[heading.index(row) + 1 :])
            value = find_column(row.cells, VALUE_TITLES) if has_choices else None
            others = [at for at in range(len(row.cells)) if at not in (if_true, if_false, value)]
            name = find_column(row.cells, NAME_TITLES)
            name = min(others, default=0) if name is None else name
            if if_true is None and len(others) == 2:
                if_true = sum(others) - name
            return _Layout(name, if_true, if_false, len(row.cells), value)
    if len(headers[-1].cells) > 2:
        cause = "title the columns of costs 'cost' (if true) and 'else' (if false)"
        raise ModelError(cause, headers[-1].place)
    _check_nothing_between(headers[1:])
    return _Layout(0, 1, None, 2)


def _check_nothing_between(rows: list[Row]) -> None:
    """A row below the header is data gone wrong, and must not pass for part of a title."""
    for row in rows:
        if row.cells[0] and not _is_comment(row):
            raise ModelError("expected a variable and its cost", row.place)


def _literal(key: str | int | Named, vocabulary: Vocabulary, place: Place | None) -> int:
    try:
        if isinstance(key, int) and key < 0:
            return -vocabulary.variable(-key)
        if isinstance(key, str) and key.startswith("-") and key not in vocabulary.numbers:
            return -vocabulary.variable(key_of(vocabulary, key[1:]))
        return vocabulary.variable(key_of(vocabulary, key))
    except InstanceError as error:
        raise ModelError(error.cause, place) from None
