"""The loops behind `p in Pump, s in Stage where s > 1`, and their size, known before they run."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

from mincc.lang.builder.elements import Element, ElementSet, joined, parts
from mincc.lang.lgc.namespace import Bindings, Scope
from mincc.lang.lgc.syntax import Node
from mincc.lang.lgc.terms import Term
from mincc.lang.limits import MAX_RULE_SIZE

Domain = Callable[[Bindings], ElementSet]
Condition = Callable[[Bindings], bool]
Size = Callable[[Bindings], int]
"""Need not be exact once it is past MAX_RULE_SIZE."""


class Binder(NamedTuple):
    node: Node
    domain: Domain
    names: dict[int, str]
    """By position in the tuple. One name alone takes the whole element."""
    given: dict[int, Term]
    """The positions of the pattern that do not bind, but select."""

    def members(self, bindings: Bindings) -> Collection[Element]:
        domain = self.domain(bindings)
        length = len(self.names) + len(self.given)
        if length > 1 and domain.arity not in (0, length):
            cause = f"the pattern has {length} parts, but the set's elements have {domain.arity}"
            raise self.node.error(cause)
        if not self.given:
            return domain.members
        wanted = joined([term(bindings) for term in self.given.values()])
        return domain.matching(tuple(self.given), wanted)

    def each(self, bindings: Bindings) -> Iterator[None]:
        if len(self.names) == 1 and not self.given:
            name = self.names[0]
            for element in self.members(bindings):
                bindings[name] = element
                yield
            return
        for member in map(parts, self.members(bindings)):
            for position, name in self.names.items():
                bindings[name] = member[position]
            yield


class Binders:
    """`steering` holds the indices on which the size of some inner loop depends."""

    def __init__(
        self, binders: Sequence[Binder], where: Condition | None, scope: Scope, steering: set[str]
    ) -> None:
        self.binders = binders
        self.where = where
        self.scope = scope
        """What is bound inside: the outer indices and these."""
        self.names = [name for binder in binders for name in binder.names.values()]
        self.steers = [not steering.isdisjoint(binder.names.values()) for binder in binders]

    def each(self, bindings: Bindings) -> Iterator[None]:
        """Put each combination that passes the condition into `bindings`, in turn."""
        combinations = self._combinations(bindings, len(self.binders))
        where = self.where
        return combinations if where is None else (None for _ in combinations if where(bindings))

    def index(self, bindings: Bindings) -> Element:
        return joined([bindings[name] for name in self.names])

    def tries(self, bindings: Bindings, level: int = 0) -> int:
        """How many combinations the loops go through, before any condition."""
        if level == len(self.binders):
            return 1
        binder = self.binders[level]
        count = len(binder.members(bindings))
        if not count or level + 1 == len(self.binders):
            return count
        if not self.steers[level]:
            return count * max(1, self.tries(bindings, level + 1))
        return _bounded_sum(max(1, self.tries(bindings, level + 1)) for _ in binder.each(bindings))

    def size(self, bindings: Bindings, body: Size, is_flat: bool) -> int:
        """`is_flat` says that the body holds no loop, so that its size is constant."""
        tries = self.tries(bindings)
        if tries > MAX_RULE_SIZE or not tries:
            return tries
        if is_flat or not any(self.steers):
            at_most = tries * body(bindings)
            if self.where is None or at_most <= MAX_RULE_SIZE // 2:
                return at_most
        return max(tries, _bounded_sum(body(bindings) for _ in self.each(bindings)))

    def _combinations(self, bindings: Bindings, count: int) -> Iterator[None]:
        if not count:
            return iter([None])
        last = self.binders[count - 1]
        if count == 1:
            return last.each(bindings)
        return (None for _ in self._combinations(bindings, count - 1) for _ in last.each(bindings))


def steering_names(statement: Node) -> set[str]:
    """The names that the sets, patterns and conditions of the loops within this node read."""
    names: set[str] = set()
    for node in statement.walk():
        if node.kind == "binders":
            names |= node.names()
    return names


def _bounded_sum(sizes: Iterator[int]) -> int:
    total = 0
    for size in sizes:
        total += size
        if total > MAX_RULE_SIZE:
            break
    return total


def is_flat(node: Node) -> bool:
    """Whether no loop lies within."""
    return all(part.kind != "binders" for part in node.walk())
