"""Named arrays in one run of bytes, as kernel/base/tables.h reads them."""

import struct
from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, chain, pairwise
from typing import Any, TypeAlias

from mincc.runtime.errors import ProgramError

Table: TypeAlias = "int | str | bytes | array[Any] | memoryview | Tables | list[Tables]"
Tables: TypeAlias = Mapping[str, Table]

HEADER = struct.Struct("<24sII")
ITEM_TYPES = "Biqd"
"""The `array` type code of each kind of table; the kind after these holds tables."""
NESTED = len(ITEM_TYPES)


def int32s(items: Iterable[int]) -> "array[int]":
    return array("i", items)


def int64s(items: Iterable[int]) -> "array[int]":
    return array("q", items)


def rows(lists: Iterable[Sequence[int]]) -> Tables:
    lists = list(lists)
    return {
        "starts": int32s(accumulate(map(len, lists), initial=0)),
        "items": int32s(chain.from_iterable(lists)),
    }


def kernel_literal(literal: int) -> int:
    """The kernel counts variables from 0 and keeps the sign in the lowest bit."""
    return 2 * literal - 2 if literal > 0 else -2 * literal - 1


def signed_literal(literal: int) -> int:
    return -(literal >> 1) - 1 if literal & 1 else (literal >> 1) + 1


def clause_rows(clauses: Iterable[Sequence[int]]) -> Tables:
    return rows([kernel_literal(literal) for literal in clause] for clause in clauses)


def unpack_rows(tables: Mapping[str, Any]) -> list[tuple[int, ...]]:
    items, starts = tables["items"].tolist(), tables["starts"].tolist()
    if starts[:1] != [0] or starts[-1] != len(items) or starts != sorted(starts):
        raise ProgramError("the rows of a table overlap")
    return [tuple(items[start:end]) for start, end in pairwise(starts)]


def pack(tables: Tables) -> bytes:
    """A number becomes one int64, text becomes UTF-8, and a list is named 0, 1, 2, ..."""
    return b"".join(chain.from_iterable(_packed(name, table) for name, table in tables.items()))


def _packed(name: str, table: Table) -> tuple[bytes, bytes, bytes]:
    if isinstance(table, int):
        table = int64s([table])
    elif isinstance(table, str):
        table = table.encode()
    elif isinstance(table, list):
        table = {str(place): item for place, item in enumerate(table)}
    if isinstance(table, Mapping):
        kind, data = NESTED, pack(table)
    else:
        kind, data = ITEM_TYPES.index(memoryview(table).format), bytes(table)
    assert len(name) < 24, f"the table name {name} is too long"
    return HEADER.pack(name.encode(), kind, len(data)), data, bytes(-len(data) % 8)


def entries(data: bytes | memoryview) -> Iterator[tuple[str, int, memoryview]]:
    """Each table's name, kind and bytes, without looking inside it."""
    rest = memoryview(data)
    seen = set()
    while rest:
        if len(rest) < HEADER.size:
            raise ProgramError("a table's header is cut short")
        padded_name, kind, length = HEADER.unpack_from(rest)
        name = padded_name.partition(b"\0")[0].decode("latin-1")
        end = HEADER.size + length
        if kind > NESTED or end + -end % 8 > len(rest):
            raise ProgramError(f"the table '{name}' has a bad header")
        if name in seen:  # the kernel would read the first, and Python the last
            raise ProgramError(f"there are two tables named '{name}'")
        seen.add(name)
        yield name, kind, rest[HEADER.size : end]
        rest = rest[end + -end % 8 :]


def unpack(data: bytes | memoryview, depth: int = 8) -> dict[str, Any]:
    """Typed views of the arrays, without copying them, and a dict for each inner set of tables."""
    found: dict[str, Any] = {}
    for name, kind, view in entries(data):
        if kind == NESTED and depth:
            found[name] = unpack(view, depth - 1)
        elif kind == NESTED or len(view) % struct.calcsize(ITEM_TYPES[kind]):
            raise ProgramError(f"the table '{name}' has a bad header")
        else:
            found[name] = view.cast(ITEM_TYPES[kind])  # type: ignore[call-overload]
    return found
