"""Many instances in flat arrays, and their answers as records: see kernel/python/batch.h."""

from collections.abc import Callable
from itertools import accumulate
from typing import NamedTuple, Protocol

from mincc.runtime.errors import InstanceError
from mincc.runtime.image import Image
from mincc.runtime.parallel.workers import Workers
from mincc.runtime.query import FixingLike, literals_of
from mincc.runtime.result import Result
from mincc.runtime.routines import kernel_limits
from mincc.runtime.solver import out_of_memory
from mincc.runtime.tables import Table, int32s, pack
from mincc.runtime.variants import Variant

RECORD_FIELDS = ("status", "cost", "bound", "steps", "nodes")
"""Each takes 64 bits, and the words of the assignment follow them."""
UNITS_PER_CORE = 8
LARGEST_UNIT = 4096
"""Instances in one unit of work for a cluster."""


class Packed(NamedTuple):
    size: int
    literals: bytes | memoryview
    tables: bytes


class Batch(Protocol):
    def __len__(self) -> int: ...

    def packed(self, first: int, end: int) -> Packed: ...


class Rows:
    """A batch that grows an instance at a time."""

    def __init__(self, image: Image) -> None:
        self._image = image
        self._encode = image.kernel.encode
        self._rows: list[bytes] = []
        self._variants: list[Variant] = []

    def __len__(self) -> int:
        return len(self._rows)

    def add(self, fixing: FixingLike, variant: Variant, start: bytes = b"") -> None:
        """`start` holds further literals. A fault raises InstanceError, and adds nothing."""
        row = self._encode(fixing)
        if row is None:
            row = bytes(int32s(literals_of(self._image.vocabulary, fixing)))
        row = start + row
        if variant.gone:
            for variable in variant.gone.intersection(memoryview(row).cast("i")):
                name = self._image.vocabulary.name(variable)
                raise InstanceError(f"'{name}' is removed, so it cannot be fixed true")
        self._rows.append(row)
        self._variants.append(variant)

    def packed(self, first: int, end: int) -> Packed:
        rows, variants = self._rows[first:end], self._variants[first:end]
        distinct = dict(zip(map(id, variants), variants, strict=True))
        places = {identity: place for place, identity in enumerate(distinct)}
        tables: dict[str, Table] = {
            "count": len(rows),
            "starts": int32s(accumulate([len(row) // 4 for row in rows], initial=0)),
            "variants": [variant.tables for variant in distinct.values()],
        }
        if len(distinct) != 1:
            tables["variant_of"] = int32s(map(places.__getitem__, map(id, variants)))
        return Packed(len(rows), b"".join(rows), pack(tables))

    def results(self, records: memoryview, first: int, end: int) -> list[Result]:
        terms = tuple([variant.terms for variant in self._variants[first:end]])
        return self._image.kernel.answers(records[first * record_bytes(self._image) :], terms)


def record_bytes(image: Image) -> int:
    return 8 * (len(RECORD_FIELDS) + image.kernel.word_count)


def solve_batch(
    image: Image,
    batch: Batch,
    records: memoryview,
    workers: Workers,
    time_limit: float | None,
    watch: Callable[[int], object] | None = None,
) -> None:
    """Fill the zeroed `records`. Meanwhile `watch` hears how many at the start are complete."""
    _, seconds = kernel_limits(None, time_limit)
    count = len(batch)
    if not workers.scheduler:
        _solve(image, batch.packed(0, count), records, min(workers.jobs, count), seconds, watch)
        return
    size = max(1, min(count // (UNITS_PER_CORE * workers.cores), LARGEST_UNIT))
    parts = (batch.packed(first, min(first + size, count)) for first in range(0, count, size))
    units = ((part._replace(literals=bytes(part.literals)), seconds) for part in parts)
    filled = 0
    for solved in workers.map(_solve_unit, units, image):
        records[filled : filled + len(solved)] = solved
        filled += len(solved)
        if watch:
            watch(filled // record_bytes(image))


def _solve_unit(image: Image, unit: tuple[Packed, float]) -> bytearray:
    packed, seconds = unit
    records = bytearray(packed.size * record_bytes(image))
    _solve(image, packed, memoryview(records), 1, seconds, None)
    return records


def _solve(
    image: Image,
    packed: Packed,
    records: memoryview,
    jobs: int,
    seconds: float,
    watch: Callable[[int], object] | None,
) -> None:
    if not packed.size:
        return
    try:
        whole = image.kernel.solve_batch(
            packed.literals, packed.tables, records, jobs, seconds, watch
        )
    except MemoryError:
        raise out_of_memory() from None
    if not whole:
        raise InstanceError(f"a fixing goes past the variables 1 to {image.vocabulary.size}")
