"""Soft clauses as costs. Each helper is true exactly when its clause is broken.

Defining the helper both ways keeps counts right, and gives negative weights their meaning.
"""

from array import array
from collections.abc import Sequence
from typing import overload

from mincc.runtime.costs import Cost, exact
from mincc.runtime.errors import ModelError, Place
from mincc.runtime.formula import DEFINITION, MAX_VARIABLES, Clause, Formula, Rule


class NumberedClauses(Sequence[Rule]):
    """The rules of a file in which each clause is one, made only when asked for."""

    def __init__(self, file: str, lines: Sequence[int]) -> None:
        self.file = file
        self.lines = lines

    def __len__(self) -> int:
        return len(self.lines)

    @overload
    def __getitem__(self, index: int) -> Rule: ...
    @overload
    def __getitem__(self, index: slice) -> list[Rule]: ...
    def __getitem__(self, index: int | slice) -> Rule | list[Rule]:
        if isinstance(index, slice):
            return [self[place] for place in range(len(self))[index]]
        line = self.lines[index]
        return Rule(f"clause {index % len(self) + 1}", self.file, line)


def add_soft_clauses(formula: Formula, weights: Sequence[Cost | None]) -> None:
    """Turn each of the formula's clauses that has a weight into a cost."""
    rules = NumberedClauses(formula.file, formula.clause_lines)
    clauses: list[Clause] = []
    clause_rules = array("i")
    preferences: dict[int, Rule] = {}
    costs = formula.costs
    for index, (clause, weight) in enumerate(zip(formula.clauses, weights, strict=True)):
        if weight is None:
            clauses.append(clause)
            clause_rules.append(index)
        elif weight:
            literals = dict.fromkeys(clause)
            if len(literals) == 1:
                costs[-clause[0]] = exact(costs.get(-clause[0], 0) + weight)
                continue
            formula.variable_count += 1
            broken = formula.variable_count
            costs[broken], preferences[broken] = weight, rules[index]
            clauses.append((*literals, broken))
            mended = -broken
            clauses += [(-literal, mended) for literal in literals]
            clause_rules.extend([DEFINITION] * (len(literals) + 1))
    if formula.variable_count > MAX_VARIABLES:
        cause = f"with one for each soft clause, the variables pass the limit of {MAX_VARIABLES:,}"
        raise ModelError(cause, Place(formula.file))
    formula.clauses, formula.clause_rules, formula.clause_lines = clauses, clause_rules, ()
    formula.rules, formula.preferences = rules, preferences
