"""The growing list of clauses, and helper variables that their inputs define both ways.

A definition rules nothing out and leaves no choice, so solutions are neither lost nor doubled.
Equal gates share one helper.
"""

from array import array
from collections.abc import Iterable

from mincc.runtime.constraints import DEFINITION, MAX_CLAUSES, MAX_VARIABLES, Clause
from mincc.runtime.errors import ModelError


class Definitions:
    def __init__(self, variable_count: int) -> None:
        self.variable_count = variable_count
        self.clauses: list[Clause] = []
        self.clause_rules = array("i")
        self._conjunctions: dict[Clause, int] = {}
        self._differences: dict[tuple[int, int], int] = {}
        self._majorities: dict[Clause, int] = {}
        self._carries: dict[tuple[int, int, int], int] = {}

    def add(self, clauses: Iterable[Clause], rule: int = DEFINITION) -> None:
        """Repeated literals and clauses that always hold are left out."""
        for clause in clauses:
            if len(set(map(abs, clause))) < len(clause):
                literals = dict.fromkeys(clause)
                if any(-literal in literals for literal in literals):
                    continue
                clause = tuple(literals)
            self.clauses.append(clause)
            self.clause_rules.append(rule)
        self.expect_clauses(0)

    def expect_clauses(self, count: int) -> None:
        if len(self.clauses) + count > MAX_CLAUSES:
            raise ModelError(f"the model passes the limit of {MAX_CLAUSES:,} clauses")

    def new_variable(self) -> int:
        self.variable_count += 1
        if self.variable_count > MAX_VARIABLES:
            raise ModelError(f"with its helpers, the model passes {MAX_VARIABLES:,} variables")
        return self.variable_count

    def new_conjunction(self, literals: Clause) -> int:
        """A helper that nothing else shares, and so may carry a cost."""
        helper = self.new_variable()
        self.add([(helper, *(-literal for literal in literals))])
        self.add([(-helper, literal) for literal in literals])
        return helper

    def conjunction(self, literals: Iterable[int]) -> int:
        key = tuple(sorted(set(literals)))
        if len(key) == 1:
            return key[0]
        if key not in self._conjunctions:
            self._conjunctions[key] = self.new_conjunction(key)
        return self._conjunctions[key]

    def disjunction(self, literals: Iterable[int]) -> int:
        return -self.conjunction(-literal for literal in literals)

    def difference(self, left: int, right: int) -> int:
        """Exclusive or."""
        a, b = key = min(abs(left), abs(right)), max(abs(left), abs(right))
        if key not in self._differences:
            odd = self._differences[key] = self.new_variable()
            self.add([(-odd, a, b), (-odd, -a, -b), (odd, -a, b), (odd, a, -b)])
        return self._differences[key] * (1 if (left > 0) == (right > 0) else -1)

    def majority(self, *literals: int) -> int:
        """At least two of three."""
        a, b, c = key = tuple(sorted(literals))
        if key not in self._majorities:
            most = self._majorities[key] = self.new_variable()
            for first, second in ((a, b), (a, c), (b, c)):
                self.add([(-most, first, second), (most, -first, -second)])
        return self._majorities[key]

    def counter_cell(self, reached: int, one_short: int, literal: int) -> int:
        """`reached or (one_short and literal)`, where `reached` implies `one_short`."""
        key = (reached, one_short, literal)
        if key not in self._carries:
            cell = self._carries[key] = self.new_variable()
            self.add([(cell, -reached), (cell, -one_short, -literal)])
            self.add([(-cell, one_short), (-cell, reached, literal)])
        return self._carries[key]
