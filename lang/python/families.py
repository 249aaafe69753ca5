"""Variables by key. Like a pandas series, a family is indexed by its keys and yields its values."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NoReturn

from mincc.lang.builder.elements import Element, ElementSet, indexed_name, joined, parts
from mincc.lang.builder.quantities import added, multiplied
from mincc.lang.python.data import element_of, numbers_by_key
from mincc.lang.python.expressions import Expression, Owner
from mincc.runtime.errors import ModelError


class Family:
    __array_ufunc__ = None
    __pandas_priority__ = 5000
    """So that `series * family` comes here."""

    def __init__(self, owner: Owner, name: str, members: Mapping[Element, tuple[Any, Any]]) -> None:
        self.name = name
        self._owner = owner
        self._members = members
        """Each key as the user gave it, and its expression."""

    def __getitem__(self, key: Any) -> Any:
        """One member; or with `:` for some parts of the key, the family over those parts."""
        given = key if isinstance(key, tuple) else (key,)
        if slice in map(type, given):
            return self._slice(given)
        index = element_of(key)
        if index not in self._members:
            raise ModelError(f"there is no '{indexed_name(self.name, index)}'")
        return self._members[index][1]

    def __contains__(self, key: object) -> bool:
        return element_of(key) in self._members

    def __iter__(self) -> Iterator[Any]:
        return iter(self.values())

    def __len__(self) -> int:
        return len(self._members)

    def keys(self) -> list[Any]:
        return [key for key, _ in self._members.values()]

    def values(self) -> list[Any]:
        return [member for _, member in self._members.values()]

    def items(self) -> list[tuple[Any, Any]]:
        return list(self._members.values())

    def sum(self) -> Expression:
        return Expression(self._owner, added([0, *map(self._owner.quantity, self)]))

    def __mul__(self, weights: Any) -> "Family":
        """Each member times its weight, which is given as a cost is."""
        factors = numbers_by_key(weights, self._members, strict=False)
        members = {
            index: (key, Expression(self._owner, multiplied(self._owner.quantity(item), factor)))
            for (index, (key, item)), factor in zip(self._members.items(), factors, strict=True)
        }
        return Family(self._owner, self.name, members)

    __rmul__ = __mul__

    def __eq__(self, other: object) -> NoReturn:
        raise ModelError(f"'{self.name}' is a family; compare a member, or its `sum()`")

    def __repr__(self) -> str:
        return f"<Family '{self.name}' of {len(self):,}>"

    @cached_property
    def _indices(self) -> ElementSet:
        return ElementSet(self._members)

    def _slice(self, given: tuple[Any, ...]) -> "Family":
        free = [at for at, part in enumerate(given) if isinstance(part, slice)]
        fixed = tuple(at for at in range(len(given)) if at not in free)
        if any(given[at] != slice(None) for at in free) or self._indices.arity not in (
            0,
            len(given),
        ):
            raise ModelError(f"give each part of a key of '{self.name}' a value, or `:` alone")
        if not fixed:
            return self
        members = {}
        wanted = element_of(tuple(given[at] for at in fixed))
        for index in self._indices.matching(fixed, wanted):
            key, member = self._members[index]
            rest = tuple(key[at] for at in free)
            members[joined(parts(index)[at] for at in free)] = (
                rest[0] if len(rest) == 1 else rest,
                member,
            )
        return Family(self._owner, self.name, members)
