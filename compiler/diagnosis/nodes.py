"""A graph of two-input ANDs and XORs that shares equal nodes and merges those over two inputs.

A literal is twice a node's number, plus 1 if negated. A breakable node is never shared or looked
into, since its value may be flipped.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from mincc.runtime.tables import Tables, int32s

ROWS = ((0, 0), (0, 1), (1, 0), (1, 1))
CANDIDATE_BITS = 4096
"""The sets of candidate gates only order inputs, so in a large netlist candidate gates may share a
bit."""


class Node(NamedTuple):
    left: int
    right: int
    is_parity: bool

    def apply(self, left: int, right: int) -> int:
        """The node's value, from those of the nodes under its two literals."""
        left, right = left ^ self.left & 1, right ^ self.right & 1
        return left ^ right if self.is_parity else left & right


class Nodes:
    def __init__(self, sources: int) -> None:
        self._sources = sources
        self._gates: dict[int, Node] = {}
        self._shared: dict[Node, int] = {}
        self._breakable: set[int] = set()
        self._depths = [0] * sources
        self._candidates_below = [0] * sources
        """For each node, a bit set of the breakable nodes that it depends on."""

    def combine(self, literals: Sequence[int], is_parity: bool) -> int:
        """Tracing prefers left inputs, so those with the fewest candidate gates go there."""
        combined, *rest = sorted(literals, key=self._dependence)
        for literal in rest:
            combined = self._merged(Node(combined, literal, is_parity))
        return combined

    def breakable(self, literal: int) -> int:
        """A new node with the literal's value."""
        gate = self._open(literal >> 1)
        node = self._add(gate or Node(literal & ~1, literal & ~1, False))
        self._breakable.add(node)
        self._candidates_below[node] |= 1 << len(self._breakable) % CANDIDATE_BITS
        return 2 * node + literal % 2

    def tables(self, candidates: Sequence[int]) -> tuple[Tables, Callable[[int], int]]:
        """The tables, and how they number literals. The nodes that feed no candidate gate come
        last, those that no candidate gate feeds first, and otherwise neighbours are independent."""
        live = {literal >> 1 for literal in candidates}
        for node, gate in reversed(self._gates.items()):
            if node in live:
                live |= {gate.left >> 1, gate.right >> 1}
        order = sorted(
            self._gates,
            key=lambda node: (
                node not in live,
                self._candidates_below[node] > 0,
                self._depths[node],
            ),
        )
        number = {node: new for new, node in enumerate([*range(self._sources), *order])}

        def renumber(literal: int) -> int:
            return 2 * number[literal >> 1] + literal % 2

        gates = [self._gates[node] for node in order]
        return {
            "sources": self._sources,
            "live": len(live.union(range(self._sources))),
            "lefts": int32s(renumber(gate.left) for gate in gates),
            "rights": int32s(renumber(gate.right) for gate in gates),
            "parities": int32s(gate.is_parity for gate in gates),
            "suspects": int32s(number[literal >> 1] for literal in candidates),
        }, renumber

    def _dependence(self, literal: int) -> tuple[int, int]:
        return self._candidates_below[literal >> 1].bit_count(), literal

    def _open(self, node: int) -> Node | None:
        return None if node in self._breakable else self._gates.get(node)

    def _add(self, gate: Node) -> int:
        node, left, right = len(self._depths), gate.left >> 1, gate.right >> 1
        self._gates[node] = gate
        self._depths.append(max(self._depths[left], self._depths[right]) + 1)
        self._candidates_below.append(self._candidates_below[left] | self._candidates_below[right])
        return node

    def _share(self, left: int, right: int, is_parity: bool) -> int:
        left, right = sorted((left, right), key=self._dependence)
        gate = Node(left, right, is_parity)
        if gate not in self._shared:
            self._shared[gate] = self._add(gate)
        return 2 * self._shared[gate]

    def _merged(self, gate: Node) -> int:
        """If the gate and those under it have just two inputs in all, one node does for them."""
        under = (gate.left >> 1, gate.right >> 1)
        for opened in (under, under[:1], under[1:]):
            inner = {node: found for node in opened if (found := self._open(node))}
            leaves = {node for node in under if node not in inner}
            leaves |= {item >> 1 for each in inner.values() for item in (each.left, each.right)}
            if not inner or len(leaves) != 2:
                continue
            one, other = sorted(leaves)
            table = []
            for row in ROWS:
                values = dict(zip((one, other), row, strict=True))
                values |= {
                    node: each.apply(values[each.left >> 1], values[each.right >> 1])
                    for node, each in inner.items()
                }
                table.append(gate.apply(values[under[0]], values[under[1]]))
            if sum(table) % 2:
                odd = int(sum(table) == 1)
                first, second = ROWS[table.index(odd)]
                return self._share(2 * one + 1 - first, 2 * other + 1 - second, False) ^ odd ^ 1
            if table[0] == table[3] != table[1]:
                return self._share(2 * one, 2 * other, True) ^ table[0]
        return self._share(*gate)
