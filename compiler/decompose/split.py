"""Splits a simplified formula into its connected components."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mincc.compiler.component import Component, numbering
from mincc.compiler.decompose.graphs import connected_labels
from mincc.compiler.simplify.reduction import Reduction, Simplified
from mincc.runtime.formula import Clause


@dataclass(frozen=True)
class Layout:
    """Where each variable of the formula went."""

    reduction: Reduction
    loose: Mapping[int, int]
    """A literal of each variable that no clause holds, and its cost, which is not negative."""
    components: tuple[Component, ...]


def split(simplified: Simplified) -> Layout:
    """The largest component comes first."""
    costs = simplified.costs
    components = sorted(
        (component_of(clauses, costs) for clauses in connected(simplified.clauses)),
        key=lambda component: -component.size,
    )
    placed = {literal for component in components for literal in component.literals}
    loose = {literal: cost for literal, cost in costs.items() if literal not in placed}
    return Layout(simplified.reduction, loose, tuple(components))


def connected(clauses: Sequence[Clause]) -> list[list[Clause]]:
    if not clauses:
        return []
    sources = [abs(clause[0]) for clause in clauses for _ in clause]
    targets = [abs(literal) for clause in clauses for literal in clause]
    labels = connected_labels(max(targets) + 1, sources, targets)
    groups = defaultdict(list)
    for clause in clauses:
        groups[labels[abs(clause[0])]].append(clause)
    return list(groups.values())


def component_of(clauses: Sequence[Clause], costs: Mapping[int, int]) -> Component:
    """`costs` holds one literal of each variable: the one that the component calls true."""
    variables = sorted({abs(literal) for clause in clauses for literal in clause})
    literals = tuple(variable if variable in costs else -variable for variable in variables)
    number = numbering(literals)
    return Component(
        literals,
        tuple(costs[literal] for literal in literals),
        tuple(tuple(map(number.__getitem__, clause)) for clause in clauses),
    )
