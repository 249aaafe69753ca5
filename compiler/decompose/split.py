"""Splits a simplified formula into its connected components."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mincc.compiler.component import Component, numbering
from mincc.compiler.decompose.graphs import connected_labels
from mincc.compiler.simplify.reduction import Reduction, Simplified
from mincc.runtime.constraints import Clause, Constraint


@dataclass(frozen=True)
class Layout:
    """Where each variable of the formula went."""

    reduction: Reduction
    loose: Mapping[int, int]
    """A literal of each variable that no clause holds, and its cost, which is not negative."""
    components: tuple[Component, ...]


def split(simplified: Simplified) -> Layout:
    """The largest component comes first."""
    costs, clauses, constraints = simplified.costs, simplified.clauses, simplified.constraints
    groups: defaultdict[int, tuple[list[Clause], list[Constraint]]] = defaultdict(lambda: ([], []))
    labels = _labels([*clauses, *(item.literals for item in constraints)])
    for clause in clauses:
        groups[labels[abs(clause[0])]][0].append(clause)
    for item in constraints:
        groups[labels[abs(item.literals[0])]][1].append(item)
    components = [component_of(own, costs, others) for own, others in groups.values()]
    components.sort(key=lambda component: -component.size)
    placed = {literal for component in components for literal in component.literals}
    loose = {literal: cost for literal, cost in costs.items() if literal not in placed}
    return Layout(simplified.reduction, loose, tuple(components))


def _labels(scopes: Sequence[Clause]) -> list[int]:
    sources = [abs(scope[0]) for scope in scopes for _ in scope]
    targets = [abs(literal) for scope in scopes for literal in scope]
    return connected_labels(max(targets) + 1, sources, targets) if scopes else []


def component_of(
    clauses: Sequence[Clause], costs: Mapping[int, int], constraints: Sequence[Constraint] = ()
) -> Component:
    """`costs` holds one literal of each variable: the one that the component calls true."""
    scopes = (*clauses, *(item.literals for item in constraints))
    variables = sorted({abs(literal) for scope in scopes for literal in scope})
    literals = tuple(variable if variable in costs else -variable for variable in variables)
    number = numbering(literals)
    return Component(
        literals,
        tuple(costs[literal] for literal in literals),
        tuple(tuple(map(number.__getitem__, clause)) for clause in clauses),
        constraints=tuple(item.renamed(number.__getitem__) for item in constraints),
    )
