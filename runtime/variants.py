"""What an instance removes and reprices, looked up once for all the instances that share it."""

from functools import lru_cache
from typing import NamedTuple

from mincc.runtime.image import Image
from mincc.runtime.query import NewCosts, RemovalLike, query_of
from mincc.runtime.result import Terms
from mincc.runtime.tables import Tables, int32s, int64s

KEPT_REMOVALS = 256


class Variant(NamedTuple):
    terms: Terms
    removed: bytes
    """Places in the switches, as 32-bit numbers."""
    gone: frozenset[int]
    """The removed variables, which may not be fixed true."""
    tables: Tables
    """As kernel/python/batch.c reads them."""


class Variants:
    def __init__(self, image: Image) -> None:
        self._image = image
        self._removing = lru_cache(KEPT_REMOVALS)(lambda names: _variant(image, names, None))

    def known(self, remove: RemovalLike) -> Variant | None:
        """None unless the names come as a list, a tuple or one alone."""
        if type(remove) in (list, tuple, str):
            try:
                return self._removing(remove if isinstance(remove, str) else tuple(remove))  # type: ignore[arg-type]
            except TypeError:
                pass
        return None

    def of(self, remove: RemovalLike, costs: NewCosts) -> Variant:
        known = self.known(() if remove is None else remove) if costs is None else None
        return known or _variant(self._image, remove, costs)


def _variant(image: Image, remove: RemovalLike, costs: NewCosts) -> Variant:
    query = query_of(image, None, remove, costs)
    removed = int32s(query.removed)
    gone = frozenset(image.vocabulary.switches[place].removes for place in removed) - {0}
    tables: Tables = {
        "removed": removed,
        "multiplier": query.terms.scale // image.scale,
        "repriced": int32s(variable - 1 for variable in query.surcharges),
        "surcharges": int64s(query.surcharges.values()),
    }
    return Variant(query.terms, bytes(removed), gone, tables)
