"""Ground formulas in negation normal form, with the constants folded away.

Negation is pushed down to the variables because a removed variable is neither true nor false:
`not x` is then a literal of its own, and not the complement of `x`.
"""

from collections.abc import Iterable, Mapping


class Threshold:
    """True when at least `need` operands are. `or` needs one of them, `and` all."""

    __slots__ = ("literal", "need", "operands", "opposite")

    def __init__(self, need: int, operands: "list[Gate]") -> None:
        self.need = need
        self.operands = operands
        self.opposite: Gate | None = None
        self.literal = 0
        """The literal that stands for this gate, once one is defined."""


class Parity:
    """True when the two sides are equal or, with `equal` false, when they differ."""

    __slots__ = ("equal", "left", "literal", "right")

    def __init__(self, left: "Gate", right: "Gate", equal: bool) -> None:
        self.left = left
        self.right = right
        self.equal = equal
        self.literal = 0


Gate = int | Threshold | Parity
Rails = Mapping[int, int]
"""Pairs each optional variable with the helper that says "present and false", both ways."""

TRUE = Threshold(0, [])
FALSE = Threshold(1, [])
TRUE.opposite, FALSE.opposite = FALSE, TRUE


def any_of(operands: Iterable[Gate]) -> Gate:
    """Stops at the first true operand, so that a condition can guard what follows it."""
    kept: list[Gate] = []
    for operand in operands:
        if type(operand) is not Threshold or operand.need > 1:
            kept.append(operand)
        elif operand is TRUE:
            return TRUE
        else:
            kept += operand.operands
    return Threshold(1, kept) if len(kept) > 1 else kept[0] if kept else FALSE


def all_of(operands: Iterable[Gate]) -> Gate:
    """Stops at the first false operand."""
    kept: list[Gate] = []
    for operand in operands:
        if type(operand) is not Threshold or operand.need < len(operand.operands):
            kept.append(operand)
        elif operand is FALSE:
            return FALSE
        else:
            kept += operand.operands
    return Threshold(len(kept), kept) if len(kept) > 1 else kept[0] if kept else TRUE


def at_least(need: int, operands: list[Gate]) -> Gate:
    need -= operands.count(TRUE)
    kept = [operand for operand in operands if operand is not TRUE and operand is not FALSE]
    if need <= 0 or need > len(kept):
        return TRUE if need <= 0 else FALSE
    if need == 1:
        return any_of(kept)
    return all_of(kept) if need == len(kept) else Threshold(need, kept)


def at_most(bound: int, operands: list[Gate], rails: Rails) -> Gate:
    return at_least(len(operands) - bound, [opposite(operand, rails) for operand in operands])


def parity(left: Gate, right: Gate, equal: bool, rails: Rails) -> Gate:
    for constant, other in ((left, right), (right, left)):
        if constant is TRUE or constant is FALSE:
            return other if (constant is TRUE) == equal else opposite(other, rails)
    return Parity(left, right, equal)


def odd_number_of(operands: list[Gate], rails: Rails) -> Gate:
    """A balanced tree, so that a long chain does not nest deeply."""
    if len(operands) == 1:
        return operands[0]
    half = len(operands) // 2
    left, right = odd_number_of(operands[:half], rails), odd_number_of(operands[half:], rails)
    return parity(left, right, False, rails)


def opposite(gate: Gate, rails: Rails) -> Gate:
    """What `not` means. It is the complement unless an optional variable is removed."""
    if isinstance(gate, int):
        return rails.get(gate, -gate)
    if isinstance(gate, Parity):
        return Parity(gate.left, gate.right, not gate.equal)
    if gate.opposite is None:
        operands = [opposite(operand, rails) for operand in gate.operands]
        gate.opposite = Threshold(len(operands) - gate.need + 1, operands)
    return gate.opposite
