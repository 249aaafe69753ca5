"""Gates to clauses, of linear size and with as few helpers as that allows.

Helpers hurt the Horn form, so a formula is multiplied out while that stays small. Past that,
its parts get Tseitin's definitions.
"""

from itertools import chain, product

from mincc.runtime.lowering.sums import at_least_clauses, at_least_literal, spelled_out_count
from mincc.runtime.lowering.definitions import Definitions
from mincc.lang.builder.gates import Gate, Parity, Rails, Threshold, all_of, any_of, opposite
from mincc.runtime.formula import Clause

MAX_MULTIPLIED_CLAUSES = 16
MAX_REPEATED_LITERALS = 8
"""How long a premise may be that is copied into every clause of its conclusion."""
_MANY = 2**30


class Encoder:
    def __init__(self, definitions: Definitions, rails: Rails) -> None:
        self.definitions = definitions
        self.rails = rails

    def clauses(self, gate: Gate) -> list[Clause]:
        """Clauses that all hold exactly when the gate does."""
        if isinstance(gate, int):
            return [(gate,)]
        if isinstance(gate, Parity):
            return self.clauses(self._implications(gate))
        if gate.need == 1:
            return self._disjunction_clauses(gate.operands)
        if gate.need == len(gate.operands):
            return list(chain.from_iterable(map(self.clauses, gate.operands)))
        return at_least_clauses(gate.need, self._literals(gate), self.definitions)

    def literal(self, gate: Gate) -> int:
        """A literal that holds exactly when the gate does. The gate is no constant."""
        if isinstance(gate, int):
            return gate
        if not gate.literal:
            gate.literal = self._define(gate)
        return gate.literal

    def failure(self, gate: Gate) -> Clause:
        """Literals that all hold exactly when the gate does not. The gate is not TRUE."""
        if isinstance(gate, Threshold) and gate.need == 1:
            return tuple(-literal for literal in self._literals(gate))
        return (-self.literal(gate),)

    def _literals(self, gate: Threshold) -> list[int]:
        return list(map(self.literal, gate.operands))

    def _define(self, gate: Threshold | Parity) -> int:
        if isinstance(gate, Threshold):
            if gate.need == 1:
                return self.definitions.disjunction(self._literals(gate))
            if gate.need == len(gate.operands):
                return self.definitions.conjunction(self._literals(gate))
            return at_least_literal(gate.need, self._literals(gate), self.definitions)
        left, not_left = self._named_sides(gate.left)
        right, not_right = self._named_sides(gate.right)
        if gate.equal:
            right, not_right = not_right, right
        if (not_left, not_right) == (-left, -right):
            return self.definitions.difference(left, right)
        return self.literal(all_of([any_of([left, right]), any_of([not_left, not_right])]))

    def _named_sides(self, gate: Gate) -> tuple[int, int]:
        return self.literal(gate), self.literal(opposite(gate, self.rails))

    def _sides(self, gate: Gate) -> tuple[Gate, Gate]:
        """A side is written twice, so one that holds a parity itself would double again."""
        return (
            self._named_sides(gate) if _holds_parity(gate) else (gate, opposite(gate, self.rails))
        )

    def _implications(self, gate: Parity) -> Gate:
        left, not_left = self._sides(gate.left)
        right, not_right = self._sides(gate.right)
        if not gate.equal:
            right, not_right = not_right, right
        return all_of([any_of([not_left, right]), any_of([left, not_right])])

    def _disjunction_clauses(self, operands: list[Gate]) -> list[Clause]:
        literals = tuple([operand for operand in operands if isinstance(operand, int)])
        if len(literals) == len(operands):
            return [literals]
        compound: list[Gate] = [operand for operand in operands if not isinstance(operand, int)]
        if _clause_count(Threshold(1, compound)) <= MAX_MULTIPLIED_CLAUSES:
            choices = product(*map(self.clauses, compound))
            return [literals + tuple(chain.from_iterable(choice)) for choice in choices]
        if len(operands) - 1 > MAX_REPEATED_LITERALS:
            return [tuple(map(self.literal, operands))]
        largest = max(compound, key=_clause_count)
        premise = tuple(self.literal(operand) for operand in operands if operand is not largest)
        return [premise + clause for clause in self.clauses(largest)]


def _holds_parity(gate: Gate) -> bool:
    if isinstance(gate, Threshold):
        return any(map(_holds_parity, gate.operands))
    return isinstance(gate, Parity)


def _clause_count(gate: Gate) -> int:
    """No fewer than `Encoder.clauses` gives, up to a cap."""
    if isinstance(gate, int):
        return 1
    if isinstance(gate, Parity):
        return 2 if isinstance(gate.left, int) and isinstance(gate.right, int) else _MANY
    if gate.need == len(gate.operands):
        return min(_MANY, sum(map(_clause_count, gate.operands)))
    if gate.need > 1:
        return spelled_out_count(gate.need, len(gate.operands)) or _MANY
    count = 1
    for operand in gate.operands:
        count = min(_MANY, count * _clause_count(operand))
    return count
