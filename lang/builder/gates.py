"""Ground formulas in negation normal form, with the constants folded away.

Negation is pushed down to the variables because a removed variable is neither true nor false:
`not x` is then a literal of its own, and not the complement of `x`.
"""

from array import array
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from math import ceil, floor

from mincc.runtime.constraints import Clause, Table
from mincc.runtime.costs import Cost, common_scale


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


class Linear:
    """True when the whole weights of the true operands add up to `least` or more."""

    __slots__ = ("least", "literal", "terms")

    def __init__(self, terms: "list[tuple[int, Gate]]", least: int) -> None:
        self.terms = terms
        self.least = least
        self.literal = 0


class Member:
    """True when the table's columns take one of its rows or, with `inside` false, when not."""

    __slots__ = ("inside", "literal", "table")

    def __init__(self, table: Table, inside: bool = True) -> None:
        self.table = table
        self.inside = inside
        self.literal = 0


Gate = int | Threshold | Parity | Linear | Member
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


def compared(terms: Iterable[tuple[Cost, Gate]], relation: str, bound: Cost) -> Gate:
    """A weighted sum of formulas against a number, by one of `<= < == != > >=`."""
    terms = list(terms)
    scale = common_scale(weight for weight, _ in terms)
    bound = scale * (bound - sum(weight for weight, gate in terms if gate is TRUE))
    kept = [(int(w * scale), gate) for w, gate in terms if w and gate not in (TRUE, FALSE)]

    def above(least: int, sign: int = 1) -> Gate:
        signed = [(sign * weight, gate) for weight, gate in kept]
        if least <= sum(weight for weight, _ in signed if weight < 0):
            return TRUE
        return Linear(signed, least) if least <= sum(w for w, _ in signed if w > 0) else FALSE

    sides = {
        ">=": [(ceil(bound), 1)],
        ">": [(floor(bound) + 1, 1)],
        "<=": [(-floor(bound), -1)],
        "<": [(1 - ceil(bound), -1)],
    }
    sides |= {"==": sides[">="] + sides["<="], "!=": sides[">"] + sides["<"]}
    return (any_of if relation == "!=" else all_of)(above(*side) for side in sides[relation])


def table_of(
    columns: Sequence[Clause], rows: Iterable[Sequence[int]], costs: Sequence[Cost] = ()
) -> Table:
    """A cell is a place in its column. Rows may repeat unless they have costs, and so may columns.

    A column is the variables of a choice, or (-x, x) for a Boolean. There is at least one.
    """
    firsts: dict[frozenset[int], int] = {}
    leaders = [firsts.setdefault(frozenset(column), place) for place, column in enumerate(columns)]
    kept: dict[tuple[int, ...], int] = {}
    for number, row in enumerate(rows):
        if len(firsts) == len(columns):
            kept[tuple(row)] = number
        elif all(columns[at][row[at]] == columns[to][row[to]] for at, to in enumerate(leaders)):
            kept[tuple(row[place] for place in firsts.values())] = number
    return Table(
        tuple(tuple(columns[place]) for place in firsts.values()),
        array("i", chain.from_iterable(kept)),
        tuple(costs[number] for number in kept.values()) if costs else (),
    )


def member(table: Table) -> Gate:
    return Member(table) if table.cells else FALSE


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
    if isinstance(gate, Linear):
        return Linear([(-weight, operand) for weight, operand in gate.terms], 1 - gate.least)
    if isinstance(gate, Member):
        return Member(gate.table, not gate.inside)
    if gate.opposite is None:
        operands = [opposite(operand, rails) for operand in gate.operands]
        gate.opposite = Threshold(len(operands) - gate.need + 1, operands)
    return gate.opposite
