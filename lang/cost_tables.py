"""Costs that come from outside the model: a cost file, a mapping, or one cost for all."""

import os
from collections.abc import Iterator, Mapping
from typing import Any

from mincc.lang.csv_cells import looks_numeric
from mincc.lang.csv_tables import Row, Table, cell_place, check_width, find_column
from mincc.lang.text import read_text
from mincc.runtime.costs import Cost, CostLike, exact
from mincc.runtime.errors import InstanceError, ModelError, Place
from mincc.runtime.formula import Formula
from mincc.runtime.names import Vocabulary

CostSource = str | os.PathLike[str] | Mapping[Any, Any]
"""A cost file, or a mapping from a name or literal to a cost or to (if true, if false)."""

TRUE_TITLES = ("cost", "true", "if true", "true cost", "cost if true", "cost true")
FALSE_TITLES = ("else", "false", "if false", "false cost", "cost if false", "cost false")
_NAME_TITLES = ("variable", "name", "literal", "var", "feature")


def apply_costs(formula: Formula, costs: CostSource | None, true_cost: CostLike | None) -> None:
    """`costs` replace the model's own. `true_cost` goes to each variable that still has none."""
    vocabulary = formula.vocabulary
    carriers = {-switch.removes: switch.when_false for switch in vocabulary.switches}
    if costs is not None:
        for literal, cost in read_costs(costs, vocabulary).items():
            formula.costs[carriers.get(literal, literal)] = cost
    if true_cost is not None:
        default = exact(true_cost)
        for variable in range(1, vocabulary.size + 1):
            if carriers.get(-variable, -variable) not in formula.costs:
                formula.costs.setdefault(variable, default)


def read_costs(source: CostSource, vocabulary: Vocabulary) -> dict[int, Cost]:
    """What each literal that the source mentions costs when it is true."""
    if isinstance(source, Mapping):
        entries = _mapping_entries(source, vocabulary)
    elif isinstance(source, str | os.PathLike):
        entries = _table_entries(Table(read_text(source, vocabulary.numbers), True), vocabulary)
    else:
        raise ModelError(f"costs come as a file's path or a mapping, not {type(source).__name__}")
    costs: dict[int, Cost] = {}
    for literal, cost, place in entries:
        if costs.setdefault(literal, cost) != cost:
            raise ModelError(f"'{vocabulary.name(abs(literal))}' has two different costs", place)
    return costs


def _mapping_entries(
    mapping: Mapping[Any, Any], vocabulary: Vocabulary
) -> Iterator[tuple[int, Cost, Place | None]]:
    for key, value in mapping.items():
        literal = _literal(str(key), vocabulary, None)
        if isinstance(value, tuple | list) and len(value) == 2:
            yield literal, exact(value[0]), None
            yield -literal, exact(value[1]), None
        else:
            yield literal, exact(value), None


def _table_entries(table: Table, vocabulary: Vocabulary) -> Iterator[tuple[int, Cost, Place]]:
    def is_data(row: Row) -> bool:
        if find_column(row.cells[1:], TRUE_TITLES + FALSE_TITLES) is not None:
            return False
        return any(map(looks_numeric, row.cells[1:])) or row.cells[0] in vocabulary.numbers

    heading, rows = table.split_heading(is_data)
    header = heading[-1].cells if heading else []
    if heading and not rows and find_column(header, TRUE_TITLES + FALSE_TITLES) is None:
        raise ModelError("expected a variable and its cost on each line", heading[-1].place)
    name_column = find_column(header, _NAME_TITLES) or 0
    if_true, if_false = find_column(header, TRUE_TITLES), find_column(header, FALSE_TITLES)
    width = len(header)
    if if_true is None and if_false is None:
        if_true, if_false, width = name_column + 1, name_column + 2, name_column + max(2, width)
        if len(header) > name_column + 2:
            cause = "title the columns of costs 'cost' (if true) and 'else' (if false)"
            raise ModelError(cause, heading[-1].place)
        width = width if len(header) > 1 else 3
    elif if_true is None and width == 3:
        if_true = min({0, 1, 2} - {name_column, if_false or 0})
    for row in rows:
        if row.cells[0].startswith("#") and row.cells[0] not in vocabulary.numbers:
            continue
        check_width(row, width)
        name = row.cells[name_column] if name_column < len(row.cells) else ""
        literal = _literal(name, vocabulary, cell_place(row, name_column))
        for signed, column in ((literal, if_true), (-literal, if_false)):
            if column is not None and (cost := table.cost(row, column)) is not None:
                yield signed, cost, row.place


def _literal(name: str, vocabulary: Vocabulary, place: Place | None) -> int:
    negated = name.startswith("-") and name not in vocabulary.numbers
    try:
        return -vocabulary.variable(name[1:]) if negated else vocabulary.variable(name)
    except InstanceError as error:
        raise ModelError(error.cause, place) from None
