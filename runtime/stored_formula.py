"""The formula inside a program, kept so that it can be explained, verified and learned from."""

import json
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from mincc.runtime.costs import Cost, simplest
from mincc.runtime.errors import ModelError
from mincc.runtime.formula import DEFINITION, Formula, Rule
from mincc.runtime.names import Switch, Vocabulary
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
        }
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
    return Vocabulary(size, names, aliases, switches)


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
    }
    return {
        "origin": json.dumps(origin),
        "clauses": rows(formula.clauses),
        "clause_rules": int32s(formula.clause_rules),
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
    return formula


def _rule(name: object, file: object, line: int) -> Rule:
    return Rule(str(name), str(file), int(line))


def _all_within(numbers: list[Any], least: int, most: int) -> bool:
    return all(type(number) is int and least <= number <= most for number in numbers)
