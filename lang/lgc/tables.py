"""Tables and costs for a family of indices. A key outside the family is refused, not ignored."""

from collections.abc import Callable, Collection, Iterator
from functools import partial
from itertools import product

from mincc.lang.builder.elements import Element, Scalar, element_text, indexed_name, joined, parts
from mincc.lang.lgc.binders import Binders
from mincc.lang.lgc.csv_sources import csv_entries
from mincc.lang.lgc.long_lists import listed_rows
from mincc.lang.lgc.namespace import Bindings, Lookup, Namespace, missing_index
from mincc.lang.lgc.syntax import Node
from mincc.lang.lgc.terms import Terms
from mincc.runtime.choices import meaning
from mincc.runtime.costs import Cost
from mincc.runtime.errors import ModelError, Place


def is_listed(value: Node, namespace: Namespace) -> bool:
    """Whether the value is a table, as opposed to a term of the indices."""
    named = value.kind in ("name", "quoted") and isinstance(
        namespace.symbols.get(value.text), Lookup
    )
    return named or value.kind in ("entries", "keyed rows", "csv", "default")


def listed_table(
    value: Node, owner: str, indices: Collection[Element], namespace: Namespace
) -> Lookup:
    """`owner` is what the table belongs to, and `indices` are all of its indices."""
    if value.kind == "default":
        listed, default = value.children
        values = listed_table(listed, owner, indices, namespace).values
        return Lookup(values, Terms(namespace).term(default, ())({}))
    if value.kind in ("name", "quoted"):
        return namespace.find(value, Lookup)
    values = {}
    for index, entry, at in _entries(value, namespace):
        if index not in indices and (index := _respelled(index, indices)) not in indices:
            cause = missing_index(owner, index, list(indices))
        elif values.setdefault(index, entry) != entry:
            cause = f"'{indexed_name(owner, index)}' has two different values"
        else:
            continue
        raise ModelError(cause, at())
    return Lookup(values)


def _respelled(index: Element, indices: Collection[Element]) -> Element:
    """A sheet writes the elements 1.5 and true as text, in its own way."""
    for spelling in product(*(_spellings(part) for part in parts(index))):
        if (found := joined(spelling)) in indices:
            return found
    return index


def _spellings(part: Scalar) -> list[Scalar]:
    meant = meaning(part)
    return [part] if meant is None or meant == part else [part, meant]


def _entries(
    value: Node, namespace: Namespace
) -> Iterator[tuple[Element, Element, Callable[[], Place]]]:
    terms = Terms(namespace)
    if value.kind == "csv":
        yield from csv_entries(value, namespace)
    elif value.kind == "keyed rows":
        for offset, row in listed_rows(value, lambda atom: terms.term(atom, ())({})):
            yield joined(row[:-1]), row[-1], partial(value.source.place, offset)
    elif value.kind == "entries" or (value.kind == "braces" and not value.children):
        for key, entry in (child.children for child in value.children):
            yield (
                terms.term(key, ())({}),
                terms.term(entry, ())({}),
                partial(key.source.place, key.offset),
            )
    else:
        raise value.error("expected a table, such as {main: 40, backup: 25}, before 'default'")


def cost_function(
    value: Node, owner: str, binders: Binders, namespace: Namespace
) -> Callable[[Bindings], Cost]:
    """The cost at each index: from a table, or from a term such as `2 * price(p)`."""
    if not is_listed(value, namespace):
        return Terms(namespace).number(value, binders.scope)
    bindings: Bindings = {}
    indices = dict.fromkeys(binders.index(bindings) for _ in binders.each(bindings))
    cost = listed_cost(value, owner, indices, namespace)
    return lambda bindings: cost(binders.index(bindings))


def listed_cost(
    value: Node, owner: str, indices: Collection[Element], namespace: Namespace
) -> Callable[[Element], Cost]:
    values, default = listed_table(value, owner, indices, namespace)
    if values and indices and values.keys().isdisjoint(indices):
        raise value.error(f"the table has other indices than '{owner}'; write them out, as in t(p)")

    def cost(index: Element) -> Cost:
        found = values.get(index, default)
        if found is None:
            name = indexed_name(owner, index)
            raise value.error(
                f"no cost for '{name}'; add one, or write 'default 0' after the table"
            )
        if isinstance(found, str | tuple):
            raise value.error(f"expected a number, not '{element_text(found)}'")
        return found

    return cost


def key_length(value: Node, namespace: Namespace) -> int:
    """How many parts a listed table's first key has; 0 if it has none."""
    if value.kind == "default":
        return key_length(value.children[0], namespace)
    if value.kind == "csv":
        return len(value.children) - 2
    named = value.kind in ("name", "quoted")
    keys = (
        namespace.find(value, Lookup).values
        if named
        else (it[0] for it in _entries(value, namespace))
    )
    return len(parts(next(iter(keys), ())))
