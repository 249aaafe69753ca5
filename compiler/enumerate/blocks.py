"""Splits a component into blocks that share only a few variables, the separator.

Each block is solved once for each value of the separator's variables that it holds, so the
enumerated parts of the blocks add up where in the whole they would multiply."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from mincc.compiler.budget import PYTHON_STEPS
from mincc.compiler.component import Component
from mincc.compiler.decompose.elimination import EliminationTree, elimination_tree
from mincc.compiler.decompose.graphs import connected_labels
from mincc.compiler.decompose.split import component_of
from mincc.compiler.enumerate.parameters import LEAST_ENUMERATED, MAX_SEPARATOR
from mincc.compiler.plan.engines import build
from mincc.compiler.plan.plan import Plan, Request
from mincc.compiler.summary import entry_of
from mincc.runtime.formula import Clause
from mincc.runtime.tables import Tables, int32s

ENGINE = "blocks"


class Group(NamedTuple):
    clauses: list[Clause]
    shared: int
    enumerated: int


def split_into_blocks(whole: Plan, request: Request) -> Plan | None:
    """`whole` is the enumerate engine's plan. None if no small separator parts its enumerated
    part."""
    component, enumerated = whole.component, whole.facts["enumerated"]
    used = {abs(literal) for clause in component.clauses for literal in clause}
    if enumerated < LEAST_ENUMERATED or len(used) < component.size:
        return None
    tree = elimination_tree(component.size, component.clauses, request.budget, by_fill=False)
    splits = {
        separator: _groups(component, separator, enumerated)
        for separator in _separators(tree, enumerated)
    }
    request.budget.spend(PYTHON_STEPS * len(splits) * sum(map(len, component.clauses)))
    if not splits:
        return None
    separator = min(
        splits, key=lambda separator: sum(2 ** (g.shared + g.enumerated) for g in splits[separator])
    )
    return _plan(whole, separator, splits[separator], request)


def _separators(tree: EliminationTree, enumerated: int) -> Iterator[frozenset[int]]:
    """Ever larger unions of separators. The enumerated variables are the first vertices."""
    inside = [int(vertex < enumerated) for vertex in range(len(tree.parents))]
    gains = {}
    for vertex in tree.order[:-1]:
        inside[tree.parents[vertex]] += inside[vertex]
        own = tree.separators[vertex]
        outside = enumerated - inside[vertex] - sum(member < enumerated for member in own)
        parted = min(inside[vertex], outside)
        if parted and 0 < len(own) <= MAX_SEPARATOR and max(own) < tree.variables:
            gains[vertex] = parted - len(own)
    separator: frozenset[int] = frozenset()
    for vertex in sorted(gains, key=gains.__getitem__, reverse=True):
        larger = separator.union(member + 1 for member in tree.separators[vertex])
        if len(separator) < len(larger) <= MAX_SEPARATOR:
            yield (separator := larger)


def _groups(component: Component, separator: frozenset[int], enumerated: int) -> list[Group]:
    """The clauses of each block. Easy blocks that hold the same separator variables go together."""
    owned = [
        [abs(item) for item in clause if abs(item) not in separator] for clause in component.clauses
    ]
    sources = [own[0] for own in owned for _ in own]
    labels = connected_labels(component.size + 1, sources, [item for own in owned for item in own])
    connected = defaultdict(list)
    for place, (clause, own) in enumerate(zip(component.clauses, owned, strict=True)):
        connected[labels[own[0]] if own else -place - 1].append(clause)
    groups: dict[object, Group] = {}
    for label, clauses in connected.items():
        variables = {abs(literal) for clause in clauses for literal in clause}
        hard, shared = (
            sum(item <= enumerated for item in variables - separator),
            separator & variables,
        )
        groups.setdefault(label if hard else shared, Group([], len(shared), hard)).clauses.extend(
            clauses
        )
    return list(groups.values())


def _plan(whole: Plan, separator: frozenset[int], groups: list[Group], request: Request) -> Plan:
    component = whole.component
    order = [
        *sorted(separator),
        *(item for item in range(1, component.size + 1) if item not in separator),
    ]
    outer = {variable: place for place, variable in enumerate(order)}
    costs = {item: 0 if item in separator else cost for item, cost in enumerate(component.costs, 1)}
    bound = component.size + (2 ** len(separator) + 1) * len(groups)
    blocks, entries = [], []
    for group in groups:
        block = _with_lemmas(component_of(group.clauses, costs), component.lemmas)
        plan = build("enumerate", block, replace(request, samples=()))
        assert plan is not None and plan.step_bound is not None
        places = int32s(map(outer.__getitem__, plan.component.literals))
        blocks.append({**plan.kernel_tables(), "outer": places})
        entries.append(
            {**entry_of(plan), "shared": group.shared, "step_bound": hex(plan.step_bound)}
        )
        bound += 2**group.shared * plan.step_bound
    tables: Tables = {"hub": len(separator), "blocks": list(blocks)}
    facts = {**whole.facts, "blocks": entries}
    return Plan(component.reordered(order), ENGINE, tables, bound, facts)


def _with_lemmas(block: Component, lemmas: Sequence[Clause]) -> Component:
    """A lemma of the whole rules out only such solutions of a block as fit no other block."""
    inside = zip(block.fixings(lemmas), lemmas, strict=True)
    return replace(block, lemmas=tuple(own for own, lemma in inside if len(own) == len(lemma)))


def enumerating_plan(component: Component, request: Request) -> Plan:
    """Whole or in blocks, whichever has the lower step bound."""
    whole = build("enumerate", component, request)
    assert whole is not None
    return min(filter(None, [whole, split_into_blocks(whole, request)]), key=Plan.worst_case)
