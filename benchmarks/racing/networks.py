"""Models of choices and tables: Bayesian networks, and product ranges.

The readers and the checker share no code with mincc, whose answers they judge.
"""

import csv
import re
from collections.abc import Mapping, Sequence
from itertools import accumulate
from math import inf, log
from pathlib import Path
from typing import NamedTuple

TOLERANCE = 1e-5
"""For sums of −ln p. Whole costs must be equal."""

CHOICE = re.compile(r"choice (\w+) in \{(.*?)\} cost \{(.*?)\}")
RULE = re.compile(r'rule \w+: \(?([\w, ]+?)\)? in csv "(.*?)" \(([\w, ]+)\)')


class Table(NamedTuple):
    scope: tuple[str, ...]
    rows: dict[tuple[int, ...], float]
    """The cost of each allowed row, which holds the places of its values."""


class Network(NamedTuple):
    choices: dict[str, list[str]]
    tables: list[Table]

    def places(self, fixing: Mapping[str, str]) -> dict[str, int]:
        return {name: self.choices[name].index(value) for name, value in fixing.items()}

    def is_solution(self, literals: Sequence[int], fixing: Mapping[str, str], cost: float) -> bool:
        """The literals have a Boolean for each value of each choice, in order."""
        starts = list(accumulate(map(len, self.choices.values()), initial=1))
        true = sorted(literal for literal in literals if literal > 0)
        if len(literals) != starts[-1] - 1 or len(true) != len(self.choices):
            return False
        chosen = {name: true[item] - starts[item] for item, name in enumerate(self.choices)}
        paid = sum(rows.get(tuple(map(chosen.get, scope)), inf) for scope, rows in self.tables)
        return (
            all(0 <= place < len(self.choices[name]) for name, place in chosen.items())
            and self.places(fixing).items() <= chosen.items()
            and abs(paid - cost) <= TOLERANCE
        )


def _items(text: str) -> list[str]:
    return [item.strip() for item in re.split("[,|]", text) if item.strip()]


def _row(choices: dict[str, list[str]], scope: Sequence[str], values: list[str]) -> tuple[int, ...]:
    return tuple(choices[name].index(value) for name, value in zip(scope, values, strict=True))


def parse_bif(text: str) -> Network:
    """A table has a line for each row of its parents' states, or `table` if it has no parents."""
    nodes = re.findall(r"variable\s+(\S+)\s*\{[^{]*\{(.*?)\}", text, re.DOTALL)
    choices = {name: _items(states) for name, states in nodes}
    tables = []
    for head, body in re.findall(r"probability\s*\((.*?)\)\s*\{(.*?)\}", text, re.DOTALL):
        node, *parents = _items(head)
        rows = {}
        for states, chances in re.findall(r"(?:table|\((.*?)\))(.*?);", body, re.DOTALL):
            given = _row(choices, parents, _items(states))
            for place, chance in zip(range(len(choices[node])), _items(chances), strict=True):
                if float(chance) > 0:
                    rows[*given, place] = -log(float(chance))
        tables.append(Table((*parents, node), rows))
    if not tables or sorted(table.scope[-1] for table in tables) != sorted(choices):
        raise ValueError("expected one table for each node")
    return Network(choices, tables)


def parse_range(text: str, folder: Path) -> Network:
    """The part of the language that a product range needs: priced choices, and tables in CSV."""
    choices: dict[str, list[str]] = {}
    tables = []
    for number, line in enumerate(map(str.strip, text.splitlines()), 1):
        if choice := CHOICE.fullmatch(line):
            name, values = choice[1], _items(choice[2])
            prices = dict(re.findall(r"(\w+): *([^,]+)", choice[3]))
            choices[name] = values
            rows = {(place,): int(prices[value]) for place, value in enumerate(values)}
            tables.append(Table((name,), rows))
        elif rule := RULE.fullmatch(line):
            scope, columns = tuple(_items(rule[1])), _items(rule[3])
            with (folder / rule[2]).open(encoding="utf-8-sig", newline="") as file:
                cells = [[row[column] for column in columns] for row in csv.DictReader(file)]
            tables.append(Table(scope, {_row(choices, scope, row): 0 for row in cells}))
        elif line and not line.startswith("#"):
            raise ValueError(f"line {number} is no priced choice or table; add a twin.opb")
    return Network(choices, tables)
