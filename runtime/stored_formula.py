"""The formula inside a program, kept so that it can be explained, verified and learned from."""

import json
import re
from array import array
from collections.abc import Iterable, Mapping
from fractions import Fraction
from operator import index
from typing import Any

from mincc.runtime.choices import Choice
from mincc.runtime.constraints import Constraint, OneOf, Structure, Sum, Table
from mincc.runtime.costs import Cost, simplest
from mincc.runtime.display import Display, Group
from mincc.runtime.errors import ModelError
from mincc.runtime.formula import DEFINITION, Formula, Rule
from mincc.runtime.names import Switch, Vocabulary
from mincc.runtime.priorities import Level, Ranking, Stage
from mincc.runtime.program_file import require
from mincc.runtime.tables import Tables, int32s, int64s, rows, unpack_rows

MAX_SCALE_BITS = 4096
"""Python refuses to print a number much longer."""


def vocabulary_table(vocabulary: Vocabulary) -> str:
    return json.dumps(
        {
            "names": sorted(vocabulary.names.items()),
            "aliases": dict(vocabulary.aliases),
            "switches": list(vocabulary.switches),
            "choices": [
                (name, [item if isinstance(item, str) else [str(item)] for item in values], first)
                for name, values, first in vocabulary.choices
            ],
            "inputs": list(vocabulary.inputs),
            "probabilistic": vocabulary.probabilistic,
        }
        | ({"notices": list(vocabulary.notices)} if vocabulary.notices else {})
        | ({} if vocabulary.projection is None else {"projection": list(vocabulary.projection)})
        | ({"display": vocabulary.display} if any(vocabulary.display) else {})
    )


def read_vocabulary(table: memoryview, size: int, variable_count: int) -> Vocabulary:
    stored = json.loads(bytes(table))
    names, aliases = dict(stored["names"]), dict(stored["aliases"])
    switches = [Switch(*fields) for fields in stored["switches"]]
    texts = [*names.values(), *aliases, *(switch.name for switch in switches)]
    require(all(type(text) is str for text in texts), "a name is not text")
    require(_all_within([*names, *aliases.values()], 1, variable_count), "a name has no variable")
    for _, variable, removes, when_false in switches:
        require(
            _all_within([variable], 1, variable_count)
            and _all_within([removes, when_false], 0, variable_count),
            "an optional part has no variable",
        )
    choices = [
        Choice(
            str(name),
            tuple(item if type(item) is str else _number(*item) for item in values),
            first,
        )
        for name, values, first in stored.get("choices", ())
    ]
    inputs = list(stored.get("inputs", ()))
    ends = [end for choice in choices for end in (choice.first, choice.variables[-1])]
    require(_all_within([*ends, *inputs], 1, size), "a choice or an input has no variable")
    probabilistic, projection = bool(stored.get("probabilistic")), stored.get("projection")
    require(_all_within(list(projection or ()), 1, size), "the projection has no variable")
    notices = tuple((str(subject), str(text)) for subject, text in stored.get("notices", ()))
    display = _display(size, *stored.get("display", Display()))
    return Vocabulary(
        size, names, aliases, switches, choices, inputs, probabilistic, projection, notices, display
    )


def _display(size: int, title: Any, unit: Any, labels: Any, stored_groups: Any) -> Display:
    groups = [
        Group(parent, str(kind), tuple(children), index(least), index(most))
        for parent, kind, children, least, most in stored_groups
    ]
    children = [child for group in groups for child in group.children]
    require(
        all(_all_within([it.parent], 1, size) for it in groups)
        and all(_all_within([*it.children], it.parent + 1, size) for it in groups)
        and len(set(children)) == len(children),
        "the features form no tree",
    )
    texts = {str(key): str(text) for key, text in dict(labels).items()}
    return Display(str(title), str(unit), texts, tuple(groups))


def _number(text: str) -> Cost:
    require(re.fullmatch(r"-?\d+(/\d+)?", text), "a number is misspelt")
    return simplest(Fraction(text))


def ranking_table(ranking: Ranking) -> str:
    return json.dumps(ranking)


def read_ranking(table: memoryview, variable_count: int) -> Ranking:
    stored_levels, stored_stages = json.loads(bytes(table))
    levels = [Level(*map(index, level)) for level in stored_levels]
    stages = [
        Stage(list(map(index, priorities)), [(index(gain), index(bit)) for gain, bit in bits])
        for priorities, bits in stored_stages
    ]
    ranking = Ranking(levels, stages)
    require(
        all(min(level.scale, level.radix, level.weight) > 0 for level in levels), "a level is empty"
    )
    require(ranking.level(0) and ranking.compiled, "a priority is missing")
    bits = [abs(bit) for stage in stages for _, bit in stage.bits]
    require(_all_within(bits, 1, variable_count), "a stage has no variable")
    return ranking


def constraint_tables(constraints: Iterable[Constraint]) -> Tables:
    """Weights and the costs of rows may be of any size, so they are stored as text."""
    records, cells = [], array("i")
    for item in constraints:
        if isinstance(item, Table):
            cells += item.cells
            item = item._replace(cells=len(item.cells), costs=list(map(str, item.costs)))  # type: ignore[arg-type]
        records.append((type(item).__name__, *item))
    return {"records": json.dumps(records), "cells": cells}


def read_constraints(
    tables: Mapping[str, Any], variables: int, rules: int = 2**31
) -> list[Constraint]:
    found: list[Constraint] = []
    cells, used = array("i", tables["cells"].tobytes()), 0
    for kind, *fields, rule in json.loads(bytes(tables["records"])):
        if kind == "Table":
            columns, length, costs, holds = fields
            own, used = cells[used : used + length], used + length
            found.append(
                Table(tuple(map(tuple, columns)), own, list(map(_number, costs)), holds, rule)
            )
        elif kind == "Sum":
            found.append(Sum(tuple(fields[0]), tuple(fields[1]), fields[2], rule))
        else:
            found.append(OneOf(tuple(*fields), rule))
        literals = list(map(abs, found[-1].literals))
        require(
            _all_within(literals, 1, variables) and _all_within([rule], DEFINITION, rules - 1),
            "a constraint is out of range",
        )
        require(_is_sound(found[-1]), "a constraint is malformed")
    return found


def _is_sound(item: Constraint) -> bool:
    if isinstance(item, Table):
        width, sizes = len(item.columns), list(map(len, item.columns))
        places = (item.cells[at::width] for at in range(width))
        fits = all(
            0 <= min(own) <= max(own) < size for own, size in zip(places, sizes, strict=True)
        )
        return fits and len(item.costs) in (0, item.row_count) and not len(item.cells) % width
    if isinstance(item, Sum):
        return item == Sum.of(
            zip(map(index, item.weights), item.literals, strict=True), index(item.least), item.rule
        )
    return len(set(map(abs, item.literals))) == len(item.literals) > 0


def cost_tables(costs: Mapping[int, Cost], scale: int) -> Tables:
    if scale.bit_length() > MAX_SCALE_BITS:
        raise ModelError("the costs are fractions too fine to store; use another unit")
    literals = sorted(literal for literal, cost in costs.items() if cost)
    return {
        "scale": hex(scale),
        "literals": int32s(literals),
        "scaled": int64s(int(costs[literal] * scale) for literal in literals),
    }


def read_scale(tables: Mapping[str, Any]) -> int:
    scale = int(bytes(tables["scale"]), 16)
    require(scale > 0 and scale.bit_length() <= MAX_SCALE_BITS, "the scale is out of range")
    return scale


def read_costs(tables: Mapping[str, Any], variable_count: int) -> dict[int, Cost]:
    scale = read_scale(tables)
    literals, scaled = tables["literals"].tolist(), tables["scaled"].tolist()
    require(_all_within(list(map(abs, literals)), 1, variable_count), "a cost has no variable")
    return {
        literal: simplest(Fraction(cost, scale))
        for literal, cost in zip(literals, scaled, strict=True)
    }


def formula_tables(formula: Formula) -> Tables:
    origin = {
        "name": formula.name,
        "file": formula.file,
        "rules": list(formula.rules),
        "preferences": sorted(formula.preferences.items()),
        "priorities": [
            (priority, [(literal, str(cost)) for literal, cost in costs.items()])
            for priority, costs in formula.priorities.items()
        ],
    }
    structure = formula.structure
    return {
        "origin": json.dumps(origin),
        "clauses": rows(structure.clauses),
        "clause_rules": int32s(structure.clause_rules),
        "constraints": constraint_tables(structure.constraints),
        "clause_lines": int32s(formula.clause_lines),
    }


def read_formula(
    tables: Mapping[str, Any], vocabulary: Vocabulary, costs: Mapping[int, Cost], variables: int
) -> Formula:
    formula = Formula(unpack_rows(tables["clauses"]), costs, variables=variables)
    require(formula.variable_count == variables, "a clause has an unknown variable")
    origin = json.loads(bytes(tables["origin"]))
    formula.vocabulary = vocabulary
    formula.name, formula.file = str(origin["name"]), str(origin["file"])
    formula.rules = [_rule(*fields) for fields in origin["rules"]]
    formula.preferences = {variable: _rule(*rule) for variable, rule in origin["preferences"]}
    formula.clause_rules = rules = tables["clause_rules"].tolist()
    formula.clause_lines = lines = tables["clause_lines"].tolist()
    require({len(rules), len(lines)} <= {0, len(formula.clauses)}, "a clause has no origin")
    require(_all_within(lines, 0, 2**31), "a clause has no line")
    require(_all_within(rules, DEFINITION, len(formula.rules) - 1), "a clause has no rule")
    require(_all_within(list(formula.preferences), 1, variables), "a preference has no variable")
    formula.priorities = {
        index(priority): {literal: _number(cost) for literal, cost in own}
        for priority, own in origin.get("priorities", ())
    }
    priced = [abs(literal) for own in formula.priorities.values() for literal in own]
    require(_all_within(priced, 1, variables), "a cost has no variable")
    if "constraints" in tables:
        constraints = read_constraints(tables["constraints"], variables, len(formula.rules))
        formula.structure = Structure(variables, formula.clauses, rules, constraints)
    return formula


def _rule(name: object, file: object, line: int) -> Rule:
    return Rule(str(name), str(file), int(line))


def _all_within(numbers: list[Any], least: int, most: int) -> bool:
    return all(type(number) is int and least <= number <= most for number in numbers)
