"""A class of MINSAT problems: clauses, costs, and where they came from."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from copy import copy
from itertools import chain
from operator import index
from typing import TYPE_CHECKING, Any, NamedTuple

from mincc.runtime.constraints import DEFINITION, MAX_VARIABLES, Clause, Structure
from mincc.runtime.costs import Cost, CostLike, exact
from mincc.runtime.errors import ModelError, Place, warn
from mincc.runtime.names import Vocabulary, numbers_as_names
from mincc.runtime.priorities import Ranking
from mincc.runtime.values import described, is_missing, key_text, labelled, listed

__all__ = ["DEFINITION", "MAX_VARIABLES", "Clause", "Formula", "Rule"]

_LOWERED = ("clauses", "clause_rules", "variable_count")


class Rule(NamedTuple):
    """A rule of the model, or a numbered clause of a DIMACS file."""

    name: str
    file: str = ""
    line: int = 0

    def __str__(self) -> str:
        place = Place(self.file, self.line)
        return f"{self.name} ({place})" if self.file else self.name


class Formula:
    """Clauses of signed variable numbers, and the cost of each literal when it is true.

    >>> Formula([[1, 2], [-1, 3]], {1: 5, 2: "2.5", -3: 1}, names={1: "pump"}).variable_count
    3

    The readers also fill in `vocabulary`, `rules`, `clause_rules` and `preferences`. The user's
    variables and the switches fully define every other helper variable, so that solutions of the
    clauses and solutions of the model match one to one.

    A formula with choices, sums or tables keeps them in its `structure`. Its `clauses` and its
    `variable_count` are then those of `lowered()`, and are worked out when first asked for.
    """

    priorities: Mapping[int, Mapping[int, Cost]] = {}
    """Like `costs`, for each priority other than 0."""
    ranking: Ranking | None = None
    """How a program orders its priorities. The compiler sets it."""
    _structure: Structure | None = None
    _lowering: tuple[list[Clause], dict[int, Cost]] | None = None
    """The clauses as they were lowered, and the costs of the helpers for tables' rows."""

    def __init__(
        self,
        clauses: Iterable[Iterable[int]] = (),
        costs: Mapping[int, CostLike] | None = None,
        *,
        names: Mapping[int, Hashable] | None = None,
        variables: int = 0,
    ) -> None:
        try:
            self.clauses: list[Clause] = list(map(_clause, clauses))
            self.costs: dict[int, Cost] = {item: exact(cost) for item, cost in _by_number(costs)}
            keys, variables = dict(_by_number(names)), index(variables)
        except TypeError as error:
            raise ModelError(
                f"a formula takes lists of signed numbers, and mappings of costs and names: {error}"
            ) from None
        used = set(chain(chain.from_iterable(self.clauses), self.costs, keys))
        if 0 in used:
            raise ModelError("0 is not a literal: variables are numbered from 1")
        self.variable_count: int = max(variables, max(map(abs, used), default=0))
        if self.variable_count > MAX_VARIABLES:
            raise ModelError(f"{self.variable_count:,} variables; the limit is {MAX_VARIABLES:,}")
        self.vocabulary = _vocabulary(self.variable_count, keys)
        self.name: str = ""
        self.rules: Sequence[Rule] = ()
        self.clause_rules: Sequence[int] = ()
        """Each clause's place in `rules`, or DEFINITION. If empty, each clause is its own rule."""
        self.preferences: Mapping[int, Rule] = {}
        """The helper variables that are true when a `prefer` rule or soft clause is broken."""
        self.file: str = ""
        self.clause_lines: Sequence[int] = ()
        """With no `clause_rules`: the line of `file` on which each clause starts, if known."""

    @property
    def levels(self) -> dict[int, Mapping[int, Cost]]:
        """The costs at each priority."""
        return {**self.priorities, 0: self.costs}

    @property
    def structure(self) -> Structure:
        """Once the user has changed the lowered clauses, those are all that there is."""
        kept = self._structure
        if kept and vars(self).get("clauses") == (self._lowering and self._lowering[0]):
            return kept
        return Structure(self.variable_count, self.clauses, self.clause_rules)

    @structure.setter
    def structure(self, structure: Structure) -> None:
        self._structure = self._lowering = None
        self.variable_count, self.clauses = structure.variable_count, list(structure.clauses)
        self.clause_rules = structure.clause_rules
        if structure.constraints:
            self._structure = structure
            del self.clauses, self.clause_rules, self.variable_count

    def lowered(self) -> "Formula":
        """The same solutions at the same costs, with nothing but clauses."""
        if self._structure is None:
            return self
        plain = copy(self)
        plain.structure = Structure(self.variable_count, self.clauses, self.clause_rules)
        plain.costs = self.costs | (self._lowering[1] if self._lowering else {})
        return plain

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name not in _LOWERED or self._structure is None:
                raise AttributeError(f"a formula has no attribute '{name}'")
            from mincc.runtime.lowering import lower

            lowered, costs = lower(self._structure)
            for field in _LOWERED:
                vars(self).setdefault(field, getattr(lowered, field))
            self._lowering = list(lowered.clauses), costs
            return vars(self)[name]

    def rule_of(self, clause: int) -> Rule | None:
        """The rule behind the clause at this place; None for a definition."""
        if self.clause_rules:
            rule = self.clause_rules[clause]
            return None if rule == DEFINITION else self.rules[rule]
        line = self.clause_lines[clause] if self.clause_lines else 0
        return Rule(f"clause {clause + 1}", self.file, line)


def _clause(given: Iterable[int]) -> Clause:
    literals = given if type(given) in (list, tuple) else listed(given)
    if literals is None:
        raise TypeError(f"{described(given)} is no clause")
    return tuple(map(index, literals))


def _by_number(given: object) -> list[tuple[int, Any]]:
    pairs = (
        []
        if is_missing(given) or (isinstance(given, list | tuple) and not given)
        else labelled(given)
    )
    if pairs is None:
        raise TypeError(f"{described(given)} is no mapping")
    return [(index(number), value) for number, value in pairs if not is_missing(value)]


def _vocabulary(size: int, keys: Mapping[int, Hashable]) -> Vocabulary:
    names = {variable: key_text(key) for variable, key in keys.items()}
    owners: dict[str, int] = {}
    for variable, name in names.items():
        if variable < 0:
            raise ModelError(f"'{name}' names the literal {variable}; only variables have names")
        if name and owners.setdefault(name, variable) != variable:
            raise ModelError(f"the variables {owners[name]} and {variable} are both named '{name}'")
    causes = numbers_as_names(names, size)
    for variable in list(causes)[:1]:
        name = names[variable]
        warn(
            f"as a key, '{name}' is the name of variable {variable}, but {name} is variable {name}"
        )
    notices = tuple((f"name {names[variable]}", cause) for variable, cause in causes.items())
    return Vocabulary(size, names, notices=notices)
