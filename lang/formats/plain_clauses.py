"""The quick way through a DIMACS file: a block in which every line is one whole clause.

Such a block is respelled as JSON, whose parser makes the integers several times faster than a
loop over the words can. Any other block is left to the careful reader, as are all complaints.
"""

import json
from itertools import chain
from typing import NamedTuple

from mincc.runtime.formula import MAX_VARIABLES, Clause

_PLAIN_BYTES = b"-0123456789 \t\n"


class PlainBlock(NamedTuple):
    clauses: list[Clause]
    weights: list[int | None]
    """In a weighted file, one for each clause; None stands for `h`."""
    largest_variable: int


def plain_block(block: str, weighted: bool) -> PlainBlock | None:
    text = f"\n{block}".encode()
    if text.translate(None, _PLAIN_BYTES + b"h" * weighted):
        return None
    text = text.replace(b"\t", b" ")
    while b"  " in text:
        text = text.replace(b"  ", b" ")
    text = text.replace(b" \n", b"\n").replace(b"\n ", b"\n").replace(b"\nh ", b"\nnull ")
    if text.count(b" 0\n") != text.count(b"\n") - 1:
        return None
    try:
        rows = json.loads(b"[[%b]]" % text[1:-3].replace(b" 0\n", b"],[").replace(b" ", b","))
    except ValueError:
        return None
    weights = [row.pop(0) for row in rows] if weighted else []
    variables = list(map(abs, chain.from_iterable(rows)))
    largest = max(variables, default=0)
    if not all(variables) or largest > MAX_VARIABLES:
        return None
    return PlainBlock(list(map(tuple, rows)), weights, largest)
