"""Price tags: the least cost of an instance with each value of each variable."""

from collections.abc import ItemsView, Iterable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from mincc.questions.price_list import PriceList, is_feasible, never_of
from mincc.runtime.choices import Choice
from mincc.runtime.costs import Cost
from mincc.runtime.deadline import Deadline
from mincc.runtime.errors import InstanceError, OptionError
from mincc.runtime.query import Query, keys_of
from mincc.runtime.solver import Solver
from mincc.runtime.tables import kernel_literal
from mincc.runtime.values import is_missing, plain


class PriceTag(NamedTuple):
    """The cost of the whole cheapest solution with each value; None where there is none."""

    if_true: Cost | None
    if_false: Cost | None


Prices: TypeAlias = dict[str, Any]
"""A PriceTag for each variable, and for each choice the cost with each of its values."""


def literals_to_price(entries: Iterable[int | Choice]) -> list[int]:
    """As the kernel numbers them: a variable's true and false, or a choice's values."""
    literals: list[int] = []
    for item in entries:
        if isinstance(item, int):
            literals += (true := kernel_literal(item), true + 1)
        else:
            literals += map(kernel_literal, item.variables)
    return literals


def named_entries(query: Query, names: Iterable[Any] | None = None) -> dict[str, int | Choice]:
    """By default all that an answer shows, less the removed variables."""
    vocabulary = query.terms.image.vocabulary
    gone = {vocabulary.switches[place].removes for place in query.removed}
    if is_missing(names):
        every = vocabulary.entries
        return {name: item for name, item in every.items() if item not in gone} if gone else every
    found = dict(map(vocabulary.entry, keys_of(vocabulary, names)))
    for name in (name for name, item in found.items() if gone and item in gone):
        raise InstanceError(f"'{name}' is removed")
    return found


class UnknownNameError(InstanceError, KeyError):
    """So that `in` and `get` work on a mapping that finds names as a fixing does."""


class PriceTags(Mapping[str, Any]):
    """The price tags of an instance with a solution. Each is worked out when it is first read."""

    def __init__(self, price_list: PriceList, query: Query) -> None:
        self._list, self._query = price_list, query

    def __getitem__(self, key: Any) -> Any:
        every = self._query.terms.image.vocabulary.entries
        is_plain = type(key) is str and key in every and not self._query.removed
        try:
            entries = {key: every[key]} if is_plain else named_entries(self._query, [key])
        except InstanceError as error:
            raise UnknownNameError(error.cause) from None
        (tag,) = self._of(entries).values()
        return tag

    def __iter__(self) -> Iterator[str]:
        return iter(named_entries(self._query))

    def __len__(self) -> int:
        return len(named_entries(self._query))

    def __repr__(self) -> str:
        return f"<PriceTags of {len(self):,} names>"

    def items(self) -> ItemsView[str, Any]:
        """All in one call of the kernel."""
        return self._of(named_entries(self._query)).items()

    def _of(self, entries: Mapping[str, int | Choice]) -> Prices:
        return _tags(self._list, self._query, entries, 0, Deadline()) or {}


def price_tags(
    solver: Solver, query: Query, names: Iterable[Any] | None, priority: int, deadline: Deadline
) -> Prices | None:
    ranking = query.terms.ranking
    known = [level.priority for level in ranking.levels] if ranking else [0]
    if not isinstance(priority := plain(priority), int) or priority not in known:
        raise OptionError(
            f"the model has no priority {priority!r}, only {', '.join(map(str, known))}"
        )
    return _tags(PriceList(solver, query), query, named_entries(query, names), priority, deadline)


def _tags(
    price_list: PriceList,
    query: Query,
    entries: Mapping[str, int | Choice],
    priority: int,
    deadline: Deadline,
) -> Prices | None:
    result, prices = price_list.ask(query, literals_to_price(entries.values()), deadline)
    if not is_feasible(result, deadline):
        return None
    costs = {price: query.terms.cost(price, priority) for price in {*prices} - {never_of(query)}}
    each = iter(prices)
    # Equal tags are made once, which spares the garbage collector.
    tag = cache(lambda if_true, if_false: PriceTag(costs.get(if_true), costs.get(if_false)))
    return {
        name: tag(next(each), next(each))
        if isinstance(item, int)
        else dict(zip(item.values, map(costs.get, each), strict=False))
        for name, item in entries.items()
    }
