"""A circuit that decides each choice whole: an AND/OR decision diagram (Mateescu and Dechter).

Each constraint is a decision diagram of its own. Their product is walked down the pseudo tree, one
variable at a time for all its contexts at once, and then reduced from below.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from time import monotonic
from typing import NamedTuple, TypeVar

import numpy as np

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.decompose.diagrams import (
    DEAD,
    Layer,
    Numbers,
    TooLargeError,
    diagram_of,
    distinct_rows,
    merged,
)
from mincc.compiler.decompose.network import ROOT, Network
from mincc.runtime.tables import Tables, int64s, kernel_literal, rows

CELL_STEPS = 6
"""The charge for each number that NumPy goes through."""
CELL_BYTES = 40
MOST_INLINED = 4
"""A choice with more values has a node for each, and not its literals in every branch."""

LONGEST_SPLICE = 24

Item = TypeVar("Item")
Branch = tuple[tuple[int, ...], int]
"""Its items, and its own cost."""


class Arcs(NamedTuple):
    """For each context of one variable, and each value."""

    alive: "np.typing.NDArray[np.bool_]"
    costs: Numbers
    targets: list[Numbers]
    """For each child, its context."""


def and_or_tables(network: Network, budget: Budget, deadline: float | None = None) -> Tables | None:
    """The rows of kernel/circuit/nodes.h. None if the budget, memory or time does not last."""
    writer = _Writer(network)
    try:
        arcs = _walked(network, budget, deadline)
        constant = _reduce(network, arcs, deadline)
        branches = sum(int(own.alive.sum()) for own in arcs)
        if 10 * PYTHON_STEPS * branches > budget.left or 20 * CELL_BYTES * branches > budget.memory:
            return None
        budget.spend(10 * PYTHON_STEPS * branches)
        if constant is not None:
            writer.write(arcs, constant, deadline)
    except TooLargeError:
        return None
    costs = [cost for _, cost in writer.branches]
    own = {"branch_costs": int64s(costs)} if any(costs) else {}
    return {"sides": rows(items for items, _ in writer.branches), **own}


def _until(deadline: float | None, items: Iterable[Item]) -> Iterator[Item]:
    for item in items:
        if deadline is not None and monotonic() > deadline:
            raise TooLargeError
        yield item


def _walked(network: Network, budget: Budget, deadline: float | None) -> list[Arcs]:
    """A context is the node that each constraint has reached, of those that are under way."""
    layers: defaultdict[int, dict[int, Layer]] = defaultdict(dict)
    lasts = []
    for number, constraint in _until(deadline, enumerate(network.constraints())):
        scope = network.scope(constraint)
        lasts.append(scope[-1])
        most_cells = min(budget.left // (10 * CELL_STEPS), budget.memory // CELL_BYTES)
        try:
            diagram = diagram_of(constraint, network, most_cells)
        except TooLargeError:
            budget.spend(budget.left // 4)
            raise
        for variable, layer in zip(scope, diagram, strict=True):
            layers[variable][number] = layer
            budget.spend(200 * PYTHON_STEPS + 10 * CELL_STEPS * layer.targets.size)
        if not budget.left:
            raise TooLargeError
    contexts = {root: (1, dict[int, Numbers]()) for root in network.children[ROOT]}
    found, cells = [], 0
    for variable, domain in _until(deadline, enumerate(network.domains)):
        count, states = contexts.pop(variable)
        shape, children = (count, len(domain)), network.children[variable]
        work = count * len(domain) * (2 + len(layers[variable]) + len(states))
        cells += count * len(domain) * (1 + len(children))
        if CELL_STEPS * work > budget.left or CELL_BYTES * (cells + work // 2) > budget.memory:
            raise TooLargeError
        budget.spend(500 * PYTHON_STEPS + CELL_STEPS * work)
        alive, costs = np.ones(shape, bool), np.zeros(shape, np.int64)
        reached = {number: np.broadcast_to(own[:, None], shape) for number, own in states.items()}
        for number, layer in layers[variable].items():
            nodes = states.get(number, np.zeros(count, np.int64))
            reached[number] = layer.targets[nodes]
            alive &= reached[number] != DEAD
            costs += layer.costs[nodes]
        targets = []
        for child, end in zip(children, [*children[1:], len(network.domains)], strict=False):
            open_ones = [number for number in reached if child <= lasts[number] < end]
            columns = np.array([reached[number][alive] for number in open_ones], np.int64)
            places, kinds = distinct_rows(columns.reshape(len(open_ones), int(alive.sum())).T)
            contexts[child] = (
                len(places),
                {n: columns[at, places] for at, n in enumerate(open_ones)},
            )
            targets.append(np.full(shape, DEAD))
            targets[-1][alive] = kinds
        found.append(Arcs(alive, costs, targets))
    return found


def _reduce(network: Network, arcs: list[Arcs], deadline: float | None) -> int | None:
    """Gives what every solution pays, or None if there is none."""
    outcomes: dict[int, tuple[Numbers, Numbers]] = {}
    for variable in _until(deadline, reversed(range(len(arcs)))):
        alive, costs, targets = arcs[variable]
        for place, child in enumerate(network.children[variable]):
            numbers, least = outcomes.pop(child)
            costs += np.append(least, 0)[targets[place]]
            targets[place] = np.append(numbers, DEAD)[targets[place]]
            alive &= targets[place] != DEAD
        kept, numbers, least = merged(alive, costs, targets)
        outcomes[variable] = numbers, least
        arcs[variable] = Arcs(alive[kept], costs[kept], [item[kept] for item in targets])
    if any(numbers[0] == DEAD for numbers, _ in outcomes.values()):
        return None
    return sum(int(least[0]) for _, least in outcomes.values())


class _Writer:
    """A decision among many branches becomes a balanced tree of nodes with two."""

    def __init__(self, network: Network) -> None:
        self.branches: list[Branch] = []
        self._network = network
        self._any_value = cache(self._values)

    def write(self, arcs: Sequence[Arcs], constant: int, deadline: float | None) -> None:
        children = self._network.children
        wanted = {root: np.array([0]) for root in children[ROOT]}
        for variable, (alive, _, targets) in enumerate(arcs):
            own = wanted[variable]
            for child, reached in zip(children[variable], targets, strict=True):
                wanted[child] = np.unique(reached[own][alive[own]])
        items: dict[int, dict[int, tuple[int, ...]]] = {}
        for variable in reversed(range(len(arcs))):
            own, below = wanted[variable], [items.pop(child) for child in children[variable]]
            alive, costs, targets = arcs[variable]
            outcomes = np.stack([item[own] for item in (alive, costs, *targets)], axis=2).tolist()
            items[variable] = {}
            for node, by_value in _until(deadline, zip(own.tolist(), outcomes, strict=True)):
                alike = defaultdict(list)
                for value, (lives, *outcome) in enumerate(by_value):
                    if lives:
                        alike[tuple(outcome)].append(value)
                branches = [
                    (
                        sum(
                            map(dict.__getitem__, below, nodes),
                            self._any_value(variable, tuple(values)),
                        ),
                        cost,
                    )
                    for (cost, *nodes), values in alike.items()
                ]
                parts = self._one_of(branches)[0]  # a lone branch costs 0, and is spliced in
                items[variable][node] = (
                    parts if len(parts) <= LONGEST_SPLICE else self._node((parts, 0), ((), 0))
                )
        self._node((sum((own[0] for own in items.values()), ()), constant), ((), 0))

    def _values(self, variable: int, values: tuple[int, ...]) -> tuple[int, ...]:
        domain = self._network.domains[variable]
        if domain[0] == -domain[-1]:
            free = 2 * self._network.component.size + abs(domain[0]) - 1
            return (kernel_literal(domain[values[0]]) if len(values) == 1 else free,)
        if len(values) > 1:
            half = len(values) // 2
            return self._node(
                *((self._any_value(variable, own), 0) for own in (values[:half], values[half:]))
            )
        literals = tuple(kernel_literal(x if at in values else -x) for at, x in enumerate(domain))
        return literals if len(domain) <= MOST_INLINED else self._node((literals, 0), ((), 0))

    def _one_of(self, branches: Sequence[Branch]) -> Branch:
        if len(branches) == 1:
            return branches[0]
        half = len(branches) // 2
        return self._node(self._one_of(branches[:half]), self._one_of(branches[half:])), 0

    def _node(self, *both: Branch) -> tuple[int, ...]:
        self.branches += both
        return (3 * self._network.component.size + len(self.branches) // 2 - 1,)
