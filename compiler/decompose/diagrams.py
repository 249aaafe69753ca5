"""One constraint as a reduced, weighted decision diagram over a network's variables."""

from collections.abc import Sequence
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mincc.compiler.decompose.network import Network
from mincc.runtime.constraints import Sum, Table

Numbers = NDArray[np.int64]
DEAD = -1
MAX_STATES = 1 << 16
"""Of one sum, in one layer. It also bounds the rows of a table that has to be spelled out whole."""


class TooLargeError(Exception):
    pass


class Layer(NamedTuple):
    """For each node and each value of one variable: the next node or DEAD, and what that costs."""

    targets: Numbers
    costs: Numbers


def distinct_rows(rows: Numbers) -> tuple[Numbers, Numbers]:
    """The place of one row of each kind, and the kind of each row."""
    keys, span = np.zeros(len(rows), np.int64), 1
    for column in rows.T if len(rows) else ():
        if column.max() >= 2**30:
            column = np.unique(column, return_inverse=True)[1]
        width = int(column.max()) - DEAD + 1
        if span * width >= 2**62:
            kinds, keys = np.unique(keys, return_inverse=True)
            span = len(kinds)
        keys, span = keys * width + column - DEAD, span * width
    _, places, kinds = np.unique(keys, return_index=True, return_inverse=True)
    return places, kinds


def merged(
    alive: NDArray[np.bool_], costs: Numbers, targets: Sequence[Numbers]
) -> tuple[Numbers, Numbers, Numbers]:
    """Nodes that differ only by a constant become one. Gives the places of those that stay, each
    node's new number or DEAD, and its constant, which is taken off `costs`."""
    living = np.flatnonzero(alive.any(axis=1))
    least = np.zeros(len(alive), np.int64)
    least[living] = np.where(alive, costs, 2**62)[living].min(axis=1, initial=2**62)
    costs -= least[:, None]
    signatures = np.hstack([np.where(alive, part, DEAD)[living] for part in (costs, *targets)])
    places, kinds = distinct_rows(signatures)
    numbers = np.full(len(alive), DEAD)
    numbers[living] = kinds
    return living[places], numbers, least


def diagram_of(constraint: Sum | Table, network: Network, most_cells: int) -> list[Layer]:
    """A layer for each variable of its scope. The first has one node, and the last leads to 0."""
    domains = [network.domains[variable] for variable in network.scope(constraint)]
    layers = (
        _sum_layers(constraint, domains, most_cells)
        if isinstance(constraint, Sum)
        else _trie(constraint, domains)
    )
    for place in reversed(range(1, len(layers))):
        targets, costs = layers[place]
        kept, numbers, least = merged(targets != DEAD, costs, [targets])
        layers[place] = Layer(targets[kept], costs[kept])
        targets, costs = layers[place - 1]
        layers[place - 1] = Layer(
            np.append(numbers, DEAD)[targets], costs + np.append(least, 0)[targets]
        )
    return layers


def _sum_layers(total: Sum, domains: Sequence[Sequence[int]], most_cells: int) -> list[Layer]:
    if sum(total.weights) >= 2**62:
        raise TooLargeError
    weight = dict(zip(total.literals, total.weights, strict=True))
    gains = []
    for domain in domains:
        others = (
            sum(weight.get(-literal, 0) for literal in domain) if domain[0] != -domain[-1] else 0
        )
        own = (weight.get(x, 0) - (weight.get(-x, 0) if others else 0) for x in domain)
        gains.append(others + np.fromiter(own, np.int64))
    needs, to_come, layers = np.array([total.least]), sum(int(item.max()) for item in gains), []
    for gain in gains:
        to_come -= int(gain.max())
        after = np.maximum(needs[:, None] - gain, 0)
        needs = np.unique(after[after <= to_come])
        most_cells -= after.size
        if len(needs) > MAX_STATES or most_cells < 0:
            raise TooLargeError
        layers.append(
            Layer(np.where(after <= to_come, needs.searchsorted(after), DEAD), np.zeros_like(after))
        )
    return layers


def _trie(table: Table, domains: Sequence[Sequence[int]]) -> list[Layer]:
    cells = np.array(table.cells, np.int64).reshape(-1, len(table.columns))
    costs, columns = np.array(table.costs or [0] * len(cells), np.int64), list(table.columns)
    if table.holds:
        shape = tuple(map(len, columns))
        if prod(shape) > MAX_STATES:
            raise TooLargeError
        listed, whole = np.zeros((2, *shape), np.int64)
        listed[*cells.T], whole[*cells.T] = 1, costs
        cells, costs = (
            np.column_stack([*np.indices(shape).reshape(len(shape), -1), listed.ravel()]),
            whole.ravel(),
        )
        columns.append((-table.holds, table.holds))
    places = {frozenset(column): place for place, column in enumerate(columns)}
    nodes, layers = np.zeros(len(cells), np.int64), list[Layer]()
    for domain in domains:
        place, number = (
            places[frozenset(domain)],
            {literal: at for at, literal in enumerate(domain)},
        )
        values = np.array([number[literal] for literal in columns[place]])[cells[:, place]]
        layer = Layer(*np.zeros((2, int(nodes.max()) + 1, len(domain)), np.int64))
        layer.targets.fill(DEAD)
        if len(layers) + 1 == len(domains):
            layer.targets[nodes, values], layer.costs[nodes, values] = 0, costs
        else:
            following = np.unique(nodes * len(domain) + values, return_inverse=True)[1]
            layer.targets[nodes, values] = following
            nodes = following
        layers.append(layer)
    return layers
