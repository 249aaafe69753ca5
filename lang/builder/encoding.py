"""Gates to clauses, sums and tables, of linear size and with as few helpers as that allows.

Helpers hurt the Horn form, so a formula is multiplied out while that stays small. Past that,
its parts get Tseitin's definitions.
"""

from collections.abc import Sequence
from itertools import chain, product

from mincc.lang.builder.gates import (
    Gate,
    Linear,
    Member,
    Parity,
    Rails,
    Threshold,
    all_of,
    any_of,
    opposite,
)
from mincc.runtime.constraints import DEFINITION, Clause, Constraint, Sum
from mincc.runtime.lowering.definitions import Definitions

MAX_MULTIPLIED_CLAUSES = 16
MAX_REPEATED_LITERALS = 8
"""How long a premise may be that is copied into every clause of its conclusion."""
_MANY = 2**30


class Encoder:
    """Sums and tables are kept as they are, in `constraints`."""

    def __init__(self, definitions: Definitions, rails: Rails) -> None:
        self.definitions = definitions
        self.rails = rails
        self.constraints: list[Constraint] = []
        self._sums: dict[Sum, int] = {}

    def require(self, gate: Gate, rule: int, unless: Clause = ()) -> None:
        """The gate holds, or else one of the literals `unless`."""
        if isinstance(gate, int) or _clause_count(gate) <= MAX_MULTIPLIED_CLAUSES:
            self.definitions.add([unless + clause for clause in self._clauses(gate)], rule)
        elif isinstance(gate, Parity):
            self.require(self._implications(gate), rule, unless)
        elif isinstance(gate, Member):
            self._require_member(gate, rule, unless)
        elif isinstance(gate, Threshold) and gate.need == len(gate.operands):
            for operand in gate.operands:
                self.require(operand, rule, unless)
        elif isinstance(gate, Threshold) and gate.need == 1:
            self._require_any(gate.operands, rule, unless)
        else:
            self.add_sum(self._sum(gate).unless(unless)._replace(rule=rule))

    def add_sum(self, total: Sum) -> None:
        if (clauses := total.clauses()) is None:
            self.constraints.append(total)
        else:
            self.definitions.add(clauses, total.rule)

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

    def _sum(self, gate: Threshold | Linear) -> Sum:
        if isinstance(gate, Threshold):
            return Sum.of(((1, literal) for literal in self._literals(gate)), gate.need)
        return Sum.of([(weight, self.literal(item)) for weight, item in gate.terms], gate.least)

    def _define_sum(self, total: Sum) -> int:
        if total not in self._sums:
            holds, negation = self.definitions.new_variable(), total.negation()
            self._sums |= {total: holds, negation: -holds}
            self.add_sum(total.unless([-holds]))
            self.add_sum(negation.unless([holds]))
        return self._sums[total]

    def _define(self, gate: Threshold | Parity | Linear | Member) -> int:
        if isinstance(gate, Member):
            holds = self.definitions.new_variable()
            self.constraints.append(gate.table._replace(holds=holds, rule=DEFINITION))
            return holds if gate.inside else -holds
        if isinstance(gate, Threshold) and gate.need == 1:
            return self.definitions.disjunction(self._literals(gate))
        if isinstance(gate, Threshold) and gate.need == len(gate.operands):
            return self.definitions.conjunction(self._literals(gate))
        if not isinstance(gate, Parity):
            return self._define_sum(self._sum(gate))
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

    def _clauses(self, gate: Gate) -> list[Clause]:
        """Multiplied out. The gate has a small `_clause_count`."""
        if isinstance(gate, int):
            return [(gate,)]
        if isinstance(gate, Parity):
            return self._clauses(self._implications(gate))
        assert isinstance(gate, Threshold)
        if gate.need != 1:
            return list(chain.from_iterable(map(self._clauses, gate.operands)))
        literals = tuple([operand for operand in gate.operands if isinstance(operand, int)])
        compound = (self._clauses(item) for item in gate.operands if not isinstance(item, int))
        return [literals + tuple(chain.from_iterable(choice)) for choice in product(*compound)]

    def _require_any(self, operands: Sequence[Gate], rule: int, unless: Clause) -> None:
        if len(operands) - 1 > MAX_REPEATED_LITERALS:
            self.definitions.add([(*unless, *map(self.literal, operands))], rule)
            return
        largest = max(range(len(operands)), key=lambda place: _clause_count(operands[place]))
        premise = [self.literal(item) for place, item in enumerate(operands) if place != largest]
        self.require(operands[largest], rule, (*unless, *premise))

    def _require_member(self, gate: Member, rule: int, unless: Clause) -> None:
        table = gate.table
        if not gate.inside:
            taken = (zip(table.columns, row, strict=True) for row in table.rows())
            forbidden = ((*unless, *(-column[cell] for column, cell in row)) for row in taken)
            self.definitions.add(forbidden, rule)
        elif unless:
            self.definitions.add([(*unless, self.literal(gate))], rule)
        else:
            self.constraints.append(table._replace(rule=rule))


def _holds_parity(gate: Gate) -> bool:
    if isinstance(gate, Threshold):
        return any(map(_holds_parity, gate.operands))
    return isinstance(gate, Parity)


def _clause_count(gate: Gate) -> int:
    """The clauses of the gate when multiplied out, up to a cap."""
    if isinstance(gate, int):
        return 1
    if isinstance(gate, Parity):
        return 2 if isinstance(gate.left, int) and isinstance(gate.right, int) else _MANY
    if not isinstance(gate, Threshold):
        return _MANY
    if gate.need == len(gate.operands):
        return min(_MANY, sum(map(_clause_count, gate.operands)))
    if gate.need > 1:
        return _MANY
    count = 1
    for operand in gate.operands:
        count = min(_MANY, count * _clause_count(operand))
    return count
