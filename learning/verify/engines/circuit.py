"""A circuit has each solution of its component once, at its cost, and nothing else.

Over clauses, each node is proved equal to the clauses that are left when it is reached (after
Capelli's certified decision-DNNF). Over choices, sums and tables, the circuit and the constraints
are each read as a polynomial with a term for every solution, and compared at random points.
"""

from collections.abc import Callable, Generator, Iterator, Sequence
from functools import cached_property, reduce
from hashlib import blake2b
from math import prod
from operator import or_
from random import SystemRandom
from typing import TypeVar

from mincc.learning.verify.checks import Check, Verdict, decided, whole
from mincc.learning.verify.prover import negated
from mincc.learning.verify.subject import Subject
from mincc.runtime.constraints import Clause
from mincc.runtime.tables import kernel_literal, signed_literal, unpack_rows

TABLES = {"sides", "branch_costs"}
PRIMES = (2**31 - 1, 2**31 - 19, 2**31 - 61)
PAUSE = 256
"""Nodes between two chances for the other checks."""
_Value = TypeVar("_Value")


def checks(subject: Subject) -> Iterator[Check]:
    circuit = _Circuit(subject)
    subject.proofs.shortcuts.append(circuit.costs_at_least)
    if subject.component.constraints:
        yield Check("circuit", 1, circuit.compared())
    else:
        yield whole("circuit", (fault and f"false circuit: {fault}" for fault in _proved(circuit)))


class _Circuit:
    """Items are as in kernel/circuit/nodes.h: literals, free variables, then nodes."""

    def __init__(self, subject: Subject) -> None:
        self.subject, self.size = subject, subject.component.size
        self.literals = list(map(signed_literal, range(2 * self.size)))

    @cached_property
    def branches(self) -> list[tuple[int, ...]]:
        return unpack_rows(self.subject.tables["sides"])

    @property
    def costs(self) -> Sequence[int]:
        costs: Sequence[int] = self.subject.tables.get("branch_costs") or [0] * len(self.branches)
        return costs

    def folded(
        self,
        values: list[_Value],
        either: Callable[[_Value, _Value], _Value],
        together: Callable[[Iterator[_Value], int], _Value],
        nothing: _Value,
    ) -> _Value:
        """The root's value, from those of the literals."""
        values += [either(*values[at : at + 2]) for at in range(0, 2 * self.size, 2)]
        branches = (
            together(map(values.__getitem__, items), cost) if items else nothing
            for items, cost in zip(self.branches, self.costs, strict=True)
        )
        for first in branches:
            values.append(either(first, next(branches)))
        return values[-1] if self.branches else nothing

    def costs_at_least(self, clause: Clause, cost: int) -> bool:
        """Nothing is counted beyond `cost`, which therefore also stands for no solution."""
        costs = self.subject.component.costs
        values = [costs[item - 1] if item > 0 else 0 for item in self.literals]
        for literal in clause:
            values[kernel_literal(literal)] = cost
        return self.folded(values, min, lambda parts, own: min(sum(parts, own), cost), cost) >= cost

    def compared(self) -> Iterator[Verdict]:
        from mincc.learning.verify.networks import Network  # NumPy is slow to import

        network, random = Network(self.subject.component), SystemRandom()
        if network.arcs is None:
            return
        for prime in PRIMES:
            yield None
            weights = {literal: random.randrange(prime) for literal in self.literals}
            base = random.randrange(1, prime)
            if self._fingerprint(list(weights.values()), base, prime) != network.fingerprint(
                weights, base, prime
            ):
                yield "false circuit: its solutions or their costs are not the component's"
                return
        yield True

    def _fingerprint(self, weights: list[int], base: int, prime: int) -> int:
        def together(parts: Iterator[int], cost: int) -> int:
            return prod(parts, start=pow(base, cost, prime)) % prime

        return self.folded(weights, int.__add__, together, 0) % prime


def _proved(circuit: _Circuit) -> Iterator[str | None]:
    if any(circuit.costs):
        yield "a branch has a cost of its own"
    elif circuit.branches:
        yield from _Replay(circuit).faults()
    elif not (yield from decided(circuit.subject.prover.follows, ())):
        yield "it has no solution, and the component has"


def _packed(bits: int) -> tuple[int, int]:
    """A node's variables lie close together, so this saves most of the memory."""
    shift = max((bits & -bits).bit_length() - 1, 0)
    return bits >> shift, shift


class _Replay:
    """Sets of clauses and of variables are the bits of an integer."""

    def __init__(self, circuit: _Circuit) -> None:
        self._subject, self._branches, self._size = circuit.subject, circuit.branches, circuit.size
        self._clauses = sorted(self._subject.component.clauses, key=lambda own: max(map(abs, own)))
        self._holding = [0] * (2 * self._size)
        for place, clause in enumerate(self._clauses):
            for literal in clause:
                self._holding[kernel_literal(literal)] |= 1 << place
        variables = [*(item >> 1 for item in range(2 * self._size)), *range(self._size)]
        self._scopes = [(1, variable) for variable in variables]
        self._touched = [
            _packed(self._holding[2 * at] | self._holding[2 * at + 1]) for at in variables
        ]

    def _touching(self, item: int) -> int:
        return int.__lshift__(*self._touched[item])

    def faults(self) -> Iterator[str | None]:
        yield from self._outline()
        seen = set()
        waiting = [(len(self._scopes) - 1, (1 << len(self._clauses)) - 1, Clause())]
        while waiting:
            item, left, path = waiting.pop()
            key = item, blake2b(left.to_bytes(left.bit_length() // 8 + 1), digest_size=16).digest()
            if key in seen:
                continue
            seen.add(key)
            if not len(seen) % PAUSE:
                yield None
            first = 2 * (item - 3 * self._size)
            one, other = self._branches[first : first + 2]
            opposed = {own ^ 1 for own in other if own < 2 * self._size}
            decision = [own for own in one if own in opposed][:1]
            if one and other and not decision:
                yield "the branches of a node decide no variable"
            for items, taken in (one, decision), (other, [own ^ 1 for own in decision]):
                if items:
                    longer = (*path, *map(signed_literal, taken))
                    children = yield from self._enter(items, taken, left, longer)
                    waiting += [(child, own, longer) for child, own in children]

    def _outline(self) -> Iterator[str | None]:
        for first in range(0, len(self._branches), 2):
            branches, scopes = list(filter(None, self._branches[first : first + 2])), set()
            for items in branches:
                parts = [int.__lshift__(*self._scopes[item]) for item in items]
                scopes |= {sum(parts), reduce(or_, parts)}
            if len(scopes) != 1:
                yield "a node's branches do not each hold its variables once"
            self._scopes.append(_packed(scopes.pop()))
            self._touched.append(_packed(reduce(or_, map(self._touching, branches[0]))))
            if not (first + 2) % (16 * PAUSE):
                yield None
        if self._scopes[-1] != ((1 << self._size) - 1, 0):
            yield "the root lacks a variable"

    def _enter(
        self, items: Sequence[int], taken: Sequence[int], left: int, path: Clause
    ) -> Generator[str | None, None, list[tuple[int, int]]]:
        """Hands each clause that the branch's literals leave to the one child that holds it."""
        literals = [item for item in items if item < 2 * self._size]
        rest = left & ~reduce(or_, map(self._holding.__getitem__, literals), 0)
        children, below, handed = [], 0, 0
        for item in (item for item in items if item >= 2 * self._size):
            touched = self._touching(item)
            if rest & touched & (below if item >= 3 * self._size else -1):
                yield f"a branch cuts through {self._first(rest & touched)}"
            below, handed = below | touched, handed | rest & touched
            if item >= 3 * self._size:
                children.append((item, rest & touched))
        if rest != handed:
            yield f"a branch breaks {self._first(rest & ~handed)}"
        reasons = left & ~below & ~reduce(or_, map(self._holding.__getitem__, taken), 0)
        yield from self._derive([item for item in literals if item not in taken], reasons, path)
        return children

    def _derive(self, literals: list[int], reasons: int, path: Clause) -> Iterator[str | None]:
        """By unit propagation where that does, and else by CaDiCaL. It may use all the clauses,
        since those that are left share no variable with the others, which have a solution."""
        while literals:
            touching, later = list(map(self._touching, literals)), [0]
            for own in reversed(touching[1:]):
                later.append(later[-1] | own)
            unproved, earlier = [], 0
            for item, own in zip(literals, touching, strict=True):
                if reasons & self._holding[item] & ~(later.pop() | earlier):
                    reasons &= ~self._holding[item]
                else:
                    unproved.append(item)
                    earlier |= own
            if len(unproved) == len(literals):
                item = unproved.pop(0)
                clause = (*negated(path), signed_literal(item))
                if not (yield from decided(self._subject.prover.follows, clause)):
                    yield f"it lacks the solutions that violate {self._subject.wording(clause)}"
                reasons &= ~self._holding[item]
            literals = unproved

    def _first(self, clauses: int) -> str:
        return self._subject.wording(self._clauses[_packed(clauses)[1]])
