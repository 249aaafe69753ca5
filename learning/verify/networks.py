"""A component with choices, sums and tables as a constraint network, summed over all solutions.

The variables are taken in the component's own order. A context is the state that each constraint
under way has reached, and equal contexts have equal futures (Dechter and Mateescu).
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mincc.compiler.component import Component
from mincc.compiler.decompose.diagrams import DEAD, Numbers, distinct_rows
from mincc.learning.verify.integer_program import clause_sum
from mincc.runtime.constraints import Clause, OneOf, Sum, Table
from mincc.runtime.costs import MAX_SCALED_TOTAL

MOST_CELLS = 60_000_000
"""Numbers that the contexts may hold in all."""
NEVER = np.uint64(MAX_SCALED_TOTAL + 1)


class Arcs(NamedTuple):
    """The values that one variable can take in its contexts."""

    context_count: int
    contexts: NDArray[np.int32]
    values: NDArray[np.int32]
    costs: Numbers
    children: dict[int, NDArray[np.int32]]


class Network:
    def __init__(self, component: Component, domains: Sequence[Clause] = ()) -> None:
        """A domain is the literals of a choice, or the two of a variable in none."""
        self._component = component
        choices = [item.literals for item in component.constraints if isinstance(item, OneOf)]
        chosen = {abs(literal) for choice in choices for literal in choice}
        others = [(-item, item) for item in range(1, component.size + 1) if item not in chosen]
        self.own_domains = sorted([*choices, *others], key=lambda own: min(map(abs, own)))
        self.domains = domains or self.own_domains
        self._owners = {abs(item): at for at, own in enumerate(self.domains) for item in own}
        self.constraints: list[Sum | Table] = [
            *map(clause_sum, component.clauses),
            *(item for item in component.constraints if not isinstance(item, OneOf)),
        ]

    def scope(self, item: Sum | Table) -> list[int]:
        return sorted({self._owners[abs(literal)] for literal in item.literals})

    def gains(self, terms: Mapping[int, int], variable: int) -> Numbers:
        """For each value, the weight of the variable's literals that are then true."""
        return np.array(
            [sum(terms.get(item, 0) for item in true) for true in self._truths[variable]], np.int64
        )

    @cached_property
    def _truths(self) -> list[list[set[int]]]:
        return [
            [{item if item == value else -item for item in domain} for value in domain]
            for domain in self.domains
        ]

    def rows(self, table: Table) -> tuple[Numbers, Numbers]:
        """The values of its scope that it allows, and what they cost."""
        columns = list(table.columns)
        cells = np.array(table.cells, np.int64).reshape(-1, len(columns))
        costs = np.array(table.costs or [0] * len(cells), np.int64)
        if table.holds:
            listed = np.full(list(map(len, columns)), DEAD)
            listed[tuple(cells.T)] = costs
            cells = np.column_stack([np.argwhere(listed >= DEAD), listed.ravel() > DEAD])
            costs = np.maximum(listed.ravel(), 0)
            columns.append((-table.holds, table.holds))
        values = {}
        for column, own in zip(columns, cells.T, strict=True):
            variable = self._owners[abs(column[0])]
            values[variable] = np.array(list(map(self.domains[variable].index, column)))[own]
        return np.column_stack([values[variable] for variable in self.scope(table)]), costs

    def _automaton(self, item: Sum | Table) -> tuple[list[Numbers], Numbers]:
        """For each variable, the state that each state and value lead to; and each end's cost."""
        scope, layers = self.scope(item), []
        if isinstance(item, Sum):
            terms = dict(zip(item.literals, item.weights, strict=True))
            gains, needs = [self.gains(terms, variable) for variable in scope], [item.least]
            for place, gain in enumerate(gains):
                after = np.maximum(np.subtract.outer(needs, gain), 0)
                alive = after <= sum(int(later.max()) for later in gains[place + 1 :])
                needs = np.unique(after[alive]).tolist()
                layers.append(np.where(alive, np.searchsorted(needs, after), DEAD))
            ends = np.zeros(1, np.int64)
        else:
            values, costs = self.rows(item)
            states, ends = np.zeros(len(costs), np.int64), np.unique(costs)
            for variable, own in zip(scope, values.T, strict=True):
                size = len(self.domains[variable])
                layers.append(np.full((states.max(initial=0) + 1, size), DEAD))
                keys = costs if variable == scope[-1] else states * size + own
                following = np.unique(keys, return_inverse=True)[1]
                layers[-1][states, own], states = following, following
        for place in range(len(layers) - 1, 0, -1):
            kept, kinds = distinct_rows(layers[place])
            layers[place] = layers[place][kept]
            layers[place - 1] = np.append(kinds, DEAD)[layers[place - 1]]
        return layers, ends

    @cached_property
    def arcs(self) -> list[Arcs] | None:
        """None if they would take too much memory."""
        scopes = list(map(self.scope, self.constraints))
        under_way, children = defaultdict[int, set[int]](set), defaultdict(list)
        layers = defaultdict[int, dict[int, Numbers]](dict)
        ends = []
        for number, (item, scope) in enumerate(zip(self.constraints, scopes, strict=True)):
            own, costs = self._automaton(item)
            ends.append(np.append(costs, 0))
            under_way[scope[-1]].add(number)
            for variable, layer in zip(scope, own, strict=True):
                layers[variable][number] = layer
        for variable in reversed(range(len(self.domains))):
            passing = under_way[variable] = {
                n for n in under_way[variable] if scopes[n][0] < variable
            }
            if passing:
                parent = max(item for n in passing for item in scopes[n] if item < variable)
                under_way[parent] |= passing
                children[parent].append(variable)
        waiting: dict[int, tuple[int, dict[int, Numbers]]] = {}
        found, cells = [], 0
        for variable, domain in enumerate(self.domains):
            count, states = waiting.pop(variable, (1, {}))
            if cells + count * len(domain) > MOST_CELLS:
                return None
            alive = np.ones((count, len(domain)), bool)
            for number, layer in layers[variable].items():
                alive &= (layer != DEAD)[states.setdefault(number, np.zeros(count, np.int64))]
            contexts, values = np.array(alive.nonzero(), np.int32)
            cells += len(values) * (2 + len(children[variable]))
            if cells + len(values) * len(states) > MOST_CELLS:
                return None
            states = {number: own[contexts] for number, own in states.items()}
            arcs = Arcs(count, contexts, values, np.zeros(len(values), np.int64), {})
            for number, layer in layers[variable].items():
                states[number] = layer[states[number], values]
                if scopes[number][-1] == variable:
                    arcs.costs[:] += ends[number][states[number]]
            for child in children[variable]:
                kept, kinds = distinct_rows(np.array([states[n] for n in under_way[child]]).T)
                waiting[child] = len(kept), {n: states[n][kept] for n in under_way[child]}
                arcs.children[child] = kinds.astype(np.int32)
            found.append(arcs)
        return found

    def _upward(self) -> Iterator[tuple[int, Arcs]]:
        return reversed(list(enumerate(self.arcs or ())))

    def fingerprint(self, weights: Mapping[int, int], base: int, prime: int) -> int:
        """The sum over all solutions of its literals' weights, multiplied together and by `base`
        to the power of what its rows cost. The prime is below 2^31."""
        totals: dict[int, Numbers] = {}
        for variable, arcs in self._upward():
            own = [prod(map(weights.__getitem__, true)) % prime for true in self._truths[variable]]
            costs, kinds = np.unique(arcs.costs, return_inverse=True)
            powers = np.array([pow(base, cost, prime) for cost in costs.tolist()], np.int64)
            terms = np.array(own, np.int64)[arcs.values] * powers[kinds] % prime
            for child, contexts in arcs.children.items():
                terms = terms * totals.pop(child)[contexts] % prime
            totals[variable] = np.zeros(arcs.context_count, np.int64)
            np.add.at(totals[variable], arcs.contexts, terms)
            totals[variable] %= prime
        return prod(int(root[0]) for root in totals.values()) % prime

    def costs_at_least(self, clause: Clause, cost: int) -> bool | None:
        """Whether each solution that violates the clause does."""
        if self.arcs is None:
            return None
        costs, banned = dict(enumerate(self._component.costs, 1)), dict.fromkeys(clause, 1)
        least: dict[int, NDArray[np.uint64]] = {}
        for variable, arcs in self._upward():
            own = self.gains(costs, variable).astype(np.uint64)
            own[self.gains(banned, variable) > 0] = NEVER
            terms = np.minimum(own[arcs.values] + arcs.costs.astype(np.uint64), NEVER)
            for child, contexts in arcs.children.items():
                terms = np.minimum(terms + least.pop(child)[contexts], NEVER)
            least[variable] = np.full(arcs.context_count, NEVER)
            np.minimum.at(least[variable], arcs.contexts, terms)
        return sum(int(root[0]) for root in least.values()) >= min(cost, int(NEVER))
