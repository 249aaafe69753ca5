"""Fresh copies of gates, for one formula.

Encoding marks a gate with its helper, and a model may grow and be compiled again. The helper for
"present and false" of an optional variable has no number until then, so a stand-in takes its place.
"""

from mincc.lang.builder.gates import FALSE, TRUE, Gate, Linear, Member, Parity, Rails, Threshold
from mincc.lang.builder.quantities import Cases, Total

STAND_IN = 2**40
"""Added to an optional variable's number."""


class Renumbering:
    def __init__(self, rails: Rails) -> None:
        self._rails = rails
        self._copies: dict[Gate, Gate] = {TRUE: TRUE, FALSE: FALSE}

    def gate(self, gate: Gate) -> Gate:
        if isinstance(gate, int):
            return self._literal(gate)
        if gate not in self._copies:
            self._copies[gate] = self._copy(gate)
        return self._copies[gate]

    def total(self, total: Total) -> Total:
        terms = [
            (weight, self._cases(item) if isinstance(item, Cases) else self.gate(item))
            for weight, item in total.terms
        ]
        return Total.of(terms, total.constant)

    def _literal(self, literal: int) -> int:
        if abs(literal) < STAND_IN:
            return literal
        return self._rails[abs(literal) - STAND_IN] * (1 if literal > 0 else -1)

    def _cases(self, cases: Cases) -> Cases:
        return Cases([tuple(map(self._literal, column)) for column in cases.columns], cases.values)

    def _copy(self, gate: Threshold | Parity | Linear | Member) -> Gate:
        if isinstance(gate, Threshold):
            return Threshold(gate.need, list(map(self.gate, gate.operands)))
        if isinstance(gate, Parity):
            return Parity(self.gate(gate.left), self.gate(gate.right), gate.equal)
        if isinstance(gate, Linear):
            return Linear([(weight, self.gate(item)) for weight, item in gate.terms], gate.least)
        return Member(gate.table.renamed(self._literal), gate.inside)
