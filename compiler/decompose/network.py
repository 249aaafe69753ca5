"""A component as a constraint network: each choice is one variable, and so is each other Boolean.

Its variables are numbered depth first along a pseudo tree, so each constraint's scope lies on one
path from the root, and two branches of the tree share nothing but what lies above them.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod
from random import Random

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.component import Component, numbering
from mincc.compiler.decompose.elimination import elimination_tree
from mincc.runtime.constraints import Clause, OneOf, Sum, Table

ROOT = -1
ORDERS = 12
"""Greedy orders differ much by how their ties are broken."""


@dataclass(frozen=True)
class Network:
    component: Component
    """With its variables in the order of the domains."""
    domains: Sequence[Clause]
    """The literal of each value."""
    parents: Sequence[int]
    size: int
    """The entries that eliminating all the variables would go through."""

    @cached_property
    def children(self) -> dict[int, list[int]]:
        children: dict[int, list[int]] = {
            variable: [] for variable in range(ROOT, len(self.parents))
        }
        for variable, parent in enumerate(self.parents):
            children[parent].append(variable)
        return children

    @cached_property
    def owners(self) -> dict[int, int]:
        return _owners(self.domains)

    def constraints(self) -> list[Sum | Table]:
        return _constraints(self.component)

    def scope(self, constraint: Sum | Table) -> list[int]:
        return sorted({self.owners[abs(literal)] for literal in constraint.literals})


def networks_of(component: Component, budget: Budget) -> list[Network]:
    """Under several orders, the narrowest first. None at all if a table's column is no domain."""
    domains = [item.literals for item in component.constraints if isinstance(item, OneOf)]
    chosen = _owners(domains)
    domains += [(-item, item) for item in range(1, component.size + 1) if item not in chosen]
    known, constraints = set(map(frozenset, domains)), _constraints(component)
    for table in (item for item in constraints if isinstance(item, Table)):
        if not known.issuperset(map(frozenset, table.columns)) or abs(table.holds) in chosen:
            return []
    return sorted(_ordered(component, domains, constraints, budget), key=lambda item: item.size)


def _ordered(
    component: Component, domains: list[Clause], constraints: Sequence[Sum | Table], budget: Budget
) -> Iterator[Network]:
    random = Random(0)
    for turn in range(ORDERS if len(domains) > 8 else 1):
        if turn and not budget.left:
            return
        owners, sizes = _owners(domains), list(map(len, domains))
        scopes = [tuple({owners[abs(item)] + 1 for item in each.literals}) for each in constraints]
        tree = elimination_tree(len(domains), scopes, budget, turn % 4 != 3, sizes)
        size = sum(prod(map(sizes.__getitem__, tree.bag(vertex))) for vertex in tree.order)
        if not tree.core:
            budget.spend(10 * PYTHON_STEPS * sum(map(len, tree.separators)))
            uses = Counter(variable - 1 for scope in scopes for variable in scope)
            tree = tree.rerooted([uses[at] * size for at, size in enumerate(sizes)])
        order = [variable - 1 for variable in tree.depth_first_variables()]
        number = {variable: new for new, variable in enumerate(order)}
        number[tree.root] = len(tree.core) - 1  # what was too entangled to order forms one path
        parents = [
            at - 1 if at < len(tree.core) else number[tree.parents[item]]
            for at, item in enumerate(order)
        ]
        variables = list(dict.fromkeys(abs(literal) for item in order for literal in domains[item]))
        renumber = numbering(variables).__getitem__
        budget.spend(3 * PYTHON_STEPS * sum(len(item.literals) for item in constraints))
        renumbered = [tuple(map(renumber, domains[item])) for item in order]
        yield Network(component.reordered(variables), renumbered, parents, size)
        random.shuffle(domains)


def _owners(domains: Sequence[Clause]) -> dict[int, int]:
    return {abs(literal): place for place, domain in enumerate(domains) for literal in domain}


def _constraints(component: Component) -> list[Sum | Table]:
    clauses = [Sum((1,) * len(clause), clause, 1) for clause in component.clauses]
    return [*clauses, *(item for item in component.constraints if not isinstance(item, OneOf))]
