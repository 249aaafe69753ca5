"""Clauses for "at least k of n literals", of a size linear in n.

A small case is spelled out with no helper. A small bound gets Sinz's sequential counter, here
defined both ways, which propagates fully. A large bound gets a network of adders, after Warners.
"""

from collections import deque
from collections.abc import Iterator
from itertools import combinations
from math import comb

from mincc.runtime.lowering.definitions import Definitions
from mincc.runtime.formula import Clause

MAX_SPELLED_OUT_LITERALS = 400
MAX_COUNTER_HEIGHT = 24


def spelled_out_count(need: int, size: int) -> int | None:
    """The number of clauses with no helper; None if they would be too large."""
    length = size - need + 1
    if size > MAX_SPELLED_OUT_LITERALS or comb(size, length) * length > MAX_SPELLED_OUT_LITERALS:
        return None
    return comb(size, length)


def at_least_clauses(need: int, literals: list[int], definitions: Definitions) -> list[Clause]:
    """Clauses that all hold exactly when enough literals do. 1 < need < len(literals)."""
    spare = len(literals) - need
    if spelled_out_count(need, len(literals)):
        return list(combinations(literals, spare + 1))
    if spare >= min(need, MAX_COUNTER_HEIGHT):
        return [(at_least_literal(need, literals, definitions),)]
    # Once all that can be spared are false, each further literal must hold.
    counts = _running_counts([-literal for literal in literals[:-1]], spare, definitions)
    return [
        (-count[-1], literal)
        for count, literal in zip(counts, literals[1:], strict=True)
        if len(count) == spare
    ]


def at_least_literal(need: int, literals: list[int], definitions: Definitions) -> int:
    """A literal that holds exactly when enough literals do. 1 <= need <= len(literals)."""
    too_many_false = len(literals) - need + 1
    if too_many_false < need:
        return -at_least_literal(too_many_false, [-literal for literal in literals], definitions)
    if need > MAX_COUNTER_HEIGHT:
        return _reaches(_binary_sum(literals, definitions), need, definitions)
    return deque(_running_counts(literals, need, definitions), maxlen=1)[0][-1]


def _running_counts(
    literals: list[int], height: int, definitions: Definitions
) -> Iterator[list[int]]:
    """After each literal, the literals for "at least 1", "at least 2", ... of those so far."""
    definitions.expect_clauses((4 * height - 1) * len(literals))
    count = literals[:1]
    yield count
    for literal in literals[1:]:
        cells = [
            definitions.counter_cell(count[level], count[level - 1], literal)
            for level in range(1, len(count))
        ]
        if len(count) < height:
            cells.append(definitions.conjunction([count[-1], literal]))
        count = [definitions.disjunction([count[0], literal]), *cells]
        yield count


def _binary_sum(literals: list[int], definitions: Definitions) -> list[int]:
    """The bits of the number of true literals, lowest first."""
    definitions.expect_clauses(14 * len(literals))
    bits = []
    column = deque(literals)
    while column:
        carries: deque[int] = deque()
        while len(column) > 1:
            a, b = column.popleft(), column.popleft()
            if column:
                c = column.popleft()
                column.append(definitions.difference(definitions.difference(a, b), c))
                carries.append(definitions.majority(a, b, c))
            else:
                column.append(definitions.difference(a, b))
                carries.append(definitions.conjunction([a, b]))
        bits.append(column[0])
        column = carries
    return bits


def _reaches(bits: list[int], bound: int, definitions: Definitions) -> int:
    """Compare from the bound's lowest set bit upward; the bits below it cannot matter."""
    lowest = (bound & -bound).bit_length() - 1
    reached = bits[lowest]
    for position in range(lowest + 1, len(bits)):
        combine = definitions.conjunction if bound >> position & 1 else definitions.disjunction
        reached = combine([bits[position], reached])
    return reached
