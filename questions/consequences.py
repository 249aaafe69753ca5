"""The values that every solution of an instance shares."""

from collections.abc import ItemsView, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

from mincc.questions.price_list import PriceList, never_of
from mincc.questions.price_tags import literals_to_price, named_entries
from mincc.runtime.choices import Choice
from mincc.runtime.deadline import Deadline
from mincc.runtime.errors import InstanceError
from mincc.runtime.query import Query, key_of
from mincc.runtime.result import Status
from mincc.runtime.solver import Solver
from mincc.runtime.tables import signed_literal

PRICING_STEPS = 1_000_000
STEPS_PER_VARIABLE = 3000
"""About what the SAT solver would need."""
STEPS_PER_BYTE = 4
"""Of the kernel's tables: enough to price any circuit."""


def consequences(
    solver: Solver, query: Query, names: Iterable[Any] | None, deadline: Deadline
) -> dict[str, Any] | None:
    return _forced(PriceList(solver, query), query, named_entries(query, names), deadline)


class Consequences(Mapping[str, Any]):
    """Of an instance with a solution. Looking up one name works out that one alone."""

    def __init__(self, price_list: PriceList, query: Query) -> None:
        self._list, self._query = price_list, query

    def __getitem__(self, key: Any) -> Any:
        vocabulary = self._query.terms.image.vocabulary
        with suppress(InstanceError):
            name, item = vocabulary.entry(key_of(vocabulary, key))
            owner = vocabulary.owner(item) if isinstance(item, int) else None
            return self._of(named_entries(self._query, [owner.name if owner else key]))[name]
        raise KeyError(key)

    def __iter__(self) -> Iterator[str]:
        return iter(self._all)

    def __len__(self) -> int:
        return len(self._all)

    def __repr__(self) -> str:
        return repr(self._all)

    def items(self) -> ItemsView[str, Any]:
        return self._all.items()

    @cached_property
    def _all(self) -> dict[str, Any]:
        return self._of(named_entries(self._query))

    def _of(self, entries: Mapping[str, int | Choice]) -> dict[str, Any]:
        return _forced(self._list, self._query, entries, Deadline()) or {}


def _forced(
    price_list: PriceList, query: Query, entries: Mapping[str, int | Choice], deadline: Deadline
) -> dict[str, Any] | None:
    barred = _impossible(price_list, query, literals_to_price(entries.values()), deadline)
    if barred is None:
        return None
    vocabulary, forced = query.terms.image.vocabulary, dict[str, Any]()
    for name, item in entries.items():
        if isinstance(item, int):
            if item in barred or -item in barred:
                forced[name] = -item in barred
        elif len(left := [value for value in item.variables if value not in barred]) == 1:
            forced[name] = item.values[left[0] - item.first]
        else:
            forced |= {vocabulary.name(value): False for value in item.variables if value in barred}
    return forced


def _impossible(
    price_list: PriceList, query: Query, literals: list[int], deadline: Deadline
) -> set[int] | None:
    """Price tags tell, where they come cheaply. A SAT solver need not prove any optimum."""
    image, never = query.terms.image, never_of(query)
    steps = PRICING_STEPS + STEPS_PER_VARIABLE * image.vocabulary.size
    steps += STEPS_PER_BYTE * image.sections["kernel"].nbytes
    result, prices = price_list.ask(query, literals, deadline, steps, only_possible=True)
    if result.status is Status.INFEASIBLE:
        return None
    if result.status is Status.OPTIMAL:
        priced = zip(literals, prices, strict=True)
        return {signed_literal(literal) for literal, price in priced if price == never}
    from mincc.questions.rule_base import forced_literals

    forced = forced_literals(image.formula, query.literals + query.defaults(), deadline)
    return None if forced is None else {-literal for literal in forced}
