"""Lagoudakis and Littman's value function, and its temporal-difference least-squares fit.

log2 of the nodes still to come is a polynomial, with no constant term, in the number of variables
scaled to [0, 1]. The rich state adds terms in the share of binary clauses and the clause ratio.
kernel/branching/value_function.c evaluates the same basis.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mincc.compiler.selector import STATE_TERMS, Selector, new_selector

Floats: TypeAlias = NDArray[np.float64]

STATE, FIRST, SECOND = slice(0, 3), slice(3, 6), slice(6, 9)
RULE, COST, WEIGHT, COLUMNS = 9, 10, 11, 12
"""The columns of a transition. A state is its variables, clauses and binary clauses."""
MAX_SWEEPS = 60
SETTLED = 0.01
RIDGE = 1e-12
MAX_EXPONENT = 64


class Basis(NamedTuple):
    state: str
    degree: int
    scale: int

    @classmethod
    def of(cls, selector: Mapping[str, Any]) -> "Basis":
        return cls(selector["state"], selector["degree"], selector["scale"])

    @property
    def size(self) -> int:
        return self.degree + STATE_TERMS[self.state]

    def at(self, states: Floats) -> Floats:
        """A row of basis functions for each state."""
        variables, clauses, binary_clauses = states.T
        size = np.minimum(variables / self.scale, 1)
        powers = np.cumprod(np.repeat(size[:, None], self.degree, axis=1), axis=1)
        if self.state == "size":
            return powers
        binary = binary_clauses / np.maximum(clauses, 1)
        density = clauses / np.maximum(clauses + variables, 1)
        terms = [binary, density, binary * size, density * size, binary * density]
        shape = np.column_stack([*terms, binary * binary, density * density])
        return np.hstack([powers, shape * size[:, None]])


def log_values(selector: Mapping[str, Any], states: Floats) -> Floats:
    """For each state, a row with each rule's log2 of the nodes to come."""
    weights: Floats = np.array(list(selector["weights"].values()), np.float64)
    return Basis.of(selector).at(states) @ weights.T


def transitions_of(table: memoryview, variables: int) -> Floats:
    """The kernel's log, reweighted by 2^(n/N) - 1 in favour of the nodes near the root."""
    rows = np.array(table, dtype=np.float64).reshape(-1, COLUMNS)
    rows[:, WEIGHT] *= np.exp2(rows[:, 0] / max(variables, 1)) - 1
    return rows


class LeastSquares:
    """For each rule, the system A w = b over all the samples so far."""

    def __init__(self, basis: Basis, rules: Sequence[str]) -> None:
        self.basis = basis
        self.rules = rules
        self.weights = np.zeros((len(rules), basis.size))
        self._matrices = np.zeros((len(rules), basis.size, basis.size))
        self._vectors = np.zeros((len(rules), basis.size))

    def absorb(self, transitions: Floats, *, individual: bool) -> None:
        """Add samples, whose target is log2(cost + Q(first) + Q(second)). After each child comes
        the best rule, or if `individual` the same rule.

        The paper lets small states settle before the large ones lean on them. Here the new samples'
        targets are recomputed until they settle, so their order does not matter.
        """
        if not len(transitions):
            return
        rules = transitions[:, RULE].astype(int)
        here = self.basis.at(transitions[:, STATE])
        weighted = here * transitions[:, WEIGHT, None]
        groups = [np.flatnonzero(rules == rule) for rule in range(len(self.rules))]
        self._matrices += [weighted[group].T @ here[group] for group in groups]
        inverses = np.linalg.pinv(self._matrices, rcond=RIDGE, hermitian=True)
        projections = [np.ascontiguousarray(weighted[group].T) for group in groups]
        states, places = _distinct(np.vstack([transitions[:, FIRST], transitions[:, SECOND]]))
        after, is_branching, children = (
            self.basis.at(states),
            states[:, 0] > 0,
            places.reshape(2, -1),
        )
        earlier, targets = self._vectors, np.zeros(len(rules))
        for _ in range(MAX_SWEEPS):
            logs = np.clip(after @ self.weights.T, 0, MAX_EXPONENT)
            values = np.exp2(logs) * is_branching[:, None]
            to_come = values[children, rules] if individual else values.min(axis=1)[children]
            previous, targets = targets, np.log2(transitions[:, COST] + to_come.sum(axis=0))
            # BLAS could split this sum among threads, and round it by their number.
            self._vectors = earlier + [
                np.einsum("ij,j->i", projection, targets[group])
                for projection, group in zip(projections, groups, strict=True)
            ]
            self.weights = np.einsum("rij,rj->ri", inverses, self._vectors)
            if np.abs(targets - previous).max() < SETTLED:
                break

    def selector(self, **notes: object) -> Selector:
        weights = dict(zip(self.rules, self.weights.tolist(), strict=True))
        return new_selector("lstd", **notes, **self.basis._asdict(), weights=weights)


def _distinct(states: Floats) -> tuple[Floats, NDArray[np.intp]]:
    """As `np.unique` over rows, but several times faster."""
    order = np.lexsort(states.T)
    ordered = states[order]
    is_new = np.append(True, (ordered[1:] != ordered[:-1]).any(axis=1))
    places = np.empty_like(order)
    places[order] = np.cumsum(is_new) - 1
    return ordered[is_new], places
