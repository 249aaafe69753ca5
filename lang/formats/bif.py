"""Bayesian networks in Cozman's interchange format, BIF.

A node is a choice, and its distribution a table whose rows cost -ln p. Rows with p = 0 are left
out, so the optimum is the most probable explanation.
"""

import re
from array import array
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from itertools import product
from math import log, prod

from mincc.lang.builder.builder import Builder
from mincc.lang.builder.gates import member
from mincc.lang.formats.scanner import C_COMMENT, Scanner
from mincc.lang.limits import MAX_MODEL_SIZE, MAX_SET_SIZE
from mincc.lang.text import Text
from mincc.runtime.constraints import Table
from mincc.runtime.costs import Cost, simplest
from mincc.runtime.errors import ModelError, warn
from mincc.runtime.formula import Formula
from mincc.runtime.names import near_name

_MARKS = '(){}[];"'
_IGNORED = rf"[\s,|]+|{C_COMMENT}"
_TOKENS = r'"[^"\n]+"|/\*|(?:[^\s,|(){}\[\];"/]+|/(?![/*]))+'
_PROPERTY_END = re.compile(r'"[^"\n]*"|;')
_NUMBER = re.compile(r"\+?([0-9]{1,100}(\.[0-9]{0,400})?|\.[0-9]{1,400})([eE][-+]?[0-9]{1,4})?")
_COST_UNITS = 10**9
_ROUNDING_SLACK = 0.02
"""How far from 1 a distribution may add up, since files round their numbers."""

_Word = tuple[str, int]
"""With its offset."""
_Probability = tuple[float, Cost | None]
"""With its cost, unless it is 0."""


@dataclass
class _Block:
    """A distribution as written. Each list of probabilities comes with its offset."""

    start: int
    nodes: list[_Word]
    """The child, and then its parents."""
    entries: list[tuple[list[str], list[_Probability], int]] = field(default_factory=list)
    whole: dict[str, tuple[list[_Probability], int]] = field(default_factory=dict)
    """`table` and `default`."""


def read_bif(text: Text, all_soft: bool = False) -> Formula:
    return _Reader(text).formula()


class _Reader(Scanner):
    def __init__(self, text: Text) -> None:
        super().__init__(text, _IGNORED, _TOKENS)
        self.builder = Builder()
        self.states: dict[str, dict[str, int]] = {}
        self.starts: dict[str, int] = {}
        self.blocks: dict[str, _Block] = {}
        self.known: dict[str, _Probability] = {}

    def formula(self) -> Formula:
        while self.token:
            start = self.start
            if self.accept("variable"):
                self._variable()
            elif self.accept("probability"):
                self._probability(start)
            elif self.accept("network"):
                self._words("{")
                self._skip_properties()
                self.expect("}")
            else:
                raise self.unexpected("'network', 'variable' or 'probability'")
        self._check_network()
        for child, block in self.blocks.items():
            parents = ", ".join(name for name, _ in block.nodes[1:])
            name = f"P({child} | {parents})" if parents else f"P({child})"
            self.builder.require(self.rule(name, block.start), [member(self._table(block))])
        formula = self.builder.formula()
        formula.vocabulary = replace(formula.vocabulary, probabilistic=True)
        return formula

    def _word(self, wanted: str = "a name") -> _Word:
        if self.token[:1] in _MARKS and len(self.token) < 2:
            raise self.unexpected(wanted)
        start = self.start
        return self.take().strip('"'), start

    def _words(self, closing: str) -> list[_Word]:
        words = []
        while not self.accept(closing):
            words.append(self._word(f"a name or '{closing}'"))
        return words

    def _skip_properties(self) -> None:
        """A property is any text up to a semicolon."""
        while self.token == "property":
            marks = _PROPERTY_END.finditer(self.content, self.start)
            end = next((mark.end() for mark in marks if mark[0] == ";"), None)
            if end is None:
                raise self.error("the property lacks its closing ';'")
            self.resume(end)

    def _variable(self) -> None:
        name, start = self._word()
        self.expect("{")
        self._skip_properties()
        for token in ("type", "discrete", "["):
            self.expect(token)
        count, count_start = self._word("the number of states")
        self.expect("]")
        self.expect("{")
        states = [state for state, _ in self._words("}")]
        if count.lstrip("0") != str(len(states)):
            cause = f"'{name}' declares {count[:40]} states, but lists {len(states)}"
            raise self.error(cause, count_start)
        self.accept(";")
        self._skip_properties()
        self.expect("}")
        with self.blaming(start):
            self.builder.choice(self.rule(name, start), states)
        self.states[name] = {state: place for place, state in enumerate(states)}
        self.starts[name] = start

    def _probability(self, start: int) -> None:
        self.expect("(")
        block = _Block(start, [self._word(), *self._words(")")])
        if self.blocks.setdefault(block.nodes[0][0], block) is not block:
            raise self.error(f"'{block.nodes[0][0]}' has two probability blocks", start)
        self.expect("{")
        self._skip_properties()
        while not self.accept("}"):
            start = self.start
            if self.accept("("):
                states = [state for state, _ in self._words(")")]
                block.entries.append((states, self._probabilities(), start))
            elif self.token in block.whole:
                raise self.error(f"the block has '{self.token}' twice")
            elif self.token in ("table", "default"):
                kind = self.take()
                block.whole[kind] = self._probabilities(), start
            else:
                raise self.unexpected("'table', 'default', the parents' states in brackets, or '}'")
            self._skip_properties()

    def _probabilities(self) -> list[_Probability]:
        found = []
        while not self.accept(";"):
            found.append(self.known.get(self.token) or self._new_probability())
            self.take()
        return found

    def _new_probability(self) -> _Probability:
        word = self.token
        if not _NUMBER.fullmatch(word) or (value := float(word)) > 1:
            raise self.unexpected("a probability from 0 to 1, or ';'")
        cost = None
        if value or Decimal(word):  # which may be too small for a float
            logarithm = log(value) if value > 1e-300 else Decimal(word).ln()
            cost = simplest(Fraction(round(-logarithm * _COST_UNITS), _COST_UNITS))
        self.known[word] = value, cost
        return value, cost

    def _check_network(self) -> None:
        cells = 0
        for child, block in self.blocks.items():
            seen, rows = set(), 1
            for name, start in block.nodes:
                if name not in self.states:
                    raise self.error(f"unknown node '{name}'{near_name(name, self.states)}", start)
                if name in seen:
                    raise self.error(f"the block names '{name}' twice", start)
                seen.add(name)
                rows *= len(self.states[name])
                if rows > MAX_SET_SIZE:
                    cause = f"the table of '{child}' passes the limit of {MAX_SET_SIZE:,} rows"
                    raise self.error(cause, block.start)
            cells += rows * len(seen)
            if cells > MAX_MODEL_SIZE:
                cause = f"the tables pass the limit of {MAX_MODEL_SIZE:,} cells"
                raise self.error(cause, block.start)
        for name, start in self.starts.items():
            if name not in self.blocks:
                raise self.error(
                    f"'{name}' has no probability block; is the file cut short?", start
                )
        parents = {child: [name for name, _ in it.nodes[1:]] for child, it in self.blocks.items()}
        try:
            TopologicalSorter(parents).prepare()
        except CycleError as error:
            cycle = error.args[1]
            cause = f"the network has a cycle: {' -> '.join(cycle[:20])}"
            raise self.error(cause, self.blocks[cycle[0]].start) from None

    def _table(self, block: _Block) -> Table:
        child, *parents = names = [name for name, _ in block.nodes]
        given = self._distributions(block, child, parents)
        default = block.whole.get("default")
        for probabilities, start in [*given.values(), *([default] if default else [])]:
            self._check_count(probabilities, len(self.states[child]), start)
        cells, costs, warned = array("i"), [], False
        for places in product(*(self.states[name].values() for name in parents)):
            found = given.get(places, default)
            if not found:
                states = (list(self.states[n])[at] for n, at in zip(parents, places, strict=True))
                cause = f"'{child}' has no probabilities for ({', '.join(states)})"
                raise self.error(cause, block.start)
            total = sum(value for value, _ in found[0])
            if abs(total - 1) > _ROUNDING_SLACK and not warned:
                cause = f"the probabilities of '{child}' add up to {total:.4g}, not 1"
                if parents and "table" in block.whole:
                    order = "in a table, the node's own state changes slowest"
                    raise self.error(f"{cause}; {order}", found[1])
                warn(f"{cause}; they are taken as written", self.place(found[1]))
                warned = True
            for state, (_, cost) in enumerate(found[0]):
                if cost is not None:
                    cells.extend((state, *places))
                    costs.append(cost)
        columns = tuple(tuple(self.builder.choices[name].variables) for name in names)
        return Table(columns, cells, tuple(costs))

    def _distributions(
        self, block: _Block, child: str, parents: list[str]
    ) -> dict[tuple[int, ...], tuple[list[_Probability], int]]:
        """By the places of the parents' states."""
        given = {}
        domains = [self.states[name] for name in parents]
        if "table" in block.whole:
            table, start = block.whole["table"]
            step = prod(map(len, domains))
            self._check_count(table, step * len(self.states[child]), start)
            settings = product(*(domain.values() for domain in domains))
            given = {places: (table[at::step], start) for at, places in enumerate(settings)}
        for states, probabilities, start in block.entries:
            try:
                places = tuple(map(dict.__getitem__, domains, states))
            except KeyError:
                raise self._unknown_state(parents, states, start) from None
            if len(states) != len(parents):
                cause = f"'{child}' has {len(parents)} parents, but {len(states)} states are given"
                raise self.error(cause, start)
            if places in given:
                raise self.error(f"the block gives ({', '.join(states)}) twice", start)
            given[places] = probabilities, start
        return given

    def _unknown_state(self, parents: list[str], states: list[str], start: int) -> ModelError:
        pairs = zip(parents, states, strict=False)
        name, state = next(pair for pair in pairs if pair[1] not in self.states[pair[0]])
        near = near_name(state, self.states[name])
        return self.error(f"'{name}' has no state '{state}'{near}", start)

    def _check_count(self, probabilities: list[_Probability], count: int, start: int) -> None:
        if len(probabilities) != count:
            raise self.error(f"expected {count} probabilities, not {len(probabilities)}", start)
