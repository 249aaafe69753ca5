"""Plans for bucket elimination. Wide mini-buckets bound well but cost much: the samples decide."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from math import inf, prod

import numpy as np

from mincc.compiler.buckets.parameters import MOST_ENTRIES, MOST_SAMPLES, TRIED_ORDERS, WIDTHS
from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.component import Component
from mincc.compiler.decompose.diagrams import DEAD, Layer, TooLargeError, diagram_of
from mincc.compiler.decompose.network import ROOT, Network, networks_of
from mincc.compiler.plan.plan import Plan, Request
from mincc.compiler.plan.tuning import Tuning
from mincc.runtime.tables import Tables, clause_rows, int32s, rows

ENGINE = "buckets"
MAX_DEPTH, MAX_VALUES = 1000, 2**16 - 1
"""As in kernel/buckets/bucket_tree.c."""


def build(component: Component, request: Request) -> Plan | None:
    budget = request.budget
    tuning = Tuning(request.samples[:MOST_SAMPLES], budget, budget.left // 50)
    best, fewest = None, inf
    for network in networks_of(component, budget.share(0.2))[:TRIED_ORDERS]:
        for plan in _plans(network, budget):
            if not request.samples or (best and not budget.left):
                return best or plan
            steps = tuning.steps(plan, min(fewest, budget.left // 4 + 1))
            complete = len(steps) == len(tuning.samples)
            if not best or (complete and sum(steps) < fewest):
                best, fewest = plan, sum(steps) if complete else inf
            elif sum(steps) > plan.facts["entries"] * len(steps):
                break  # the search is what takes long, and narrower caps only lengthen it
    return best


def _plans(network: Network, budget: Budget) -> Iterator[Plan]:
    """Ever narrower."""
    entries, last = table_entries(network, budget), None
    for width in WIDTHS:
        plan = None if entries is None else plan_of(network, entries, width, budget)
        if plan and plan.facts != last:
            last = plan.facts
            yield plan


def table_entries(network: Network, budget: Budget) -> "array[int] | None":
    """Each constraint spelled out whole, with -1 where it is broken."""
    constraints, entries = network.constraints(), array("q")
    total = sum(_size(network, network.scope(item)) for item in constraints)
    if (
        total > min(MOST_ENTRIES, budget.memory // 100)
        or max(map(len, network.domains)) > MAX_VALUES
    ):
        return None
    budget.spend(10 * total + 500 * PYTHON_STEPS * len(constraints))
    try:
        for constraint in constraints:
            entries.frombytes(_spelled_out(diagram_of(constraint, network, 2 * MOST_ENTRIES)))
    except TooLargeError:
        return None
    return entries


def _spelled_out(layers: Sequence[Layer]) -> bytes:
    nodes, totals = np.zeros((2, 1), np.int64)
    for targets, costs in layers:
        totals = (totals[:, None] + np.pad(costs, ((0, 1), (0, 0)))[nodes]).ravel()
        nodes = np.pad(targets, ((0, 1), (0, 0)), constant_values=DEAD)[nodes].ravel()
    return np.where(nodes == DEAD, -1, totals).tobytes()


def _size(network: Network, scope: Iterable[int]) -> int:
    return prod(len(network.domains[variable]) for variable in scope)


def plan_of(network: Network, entries: "array[int]", width: int, budget: Budget) -> Plan | None:
    """No mini-bucket has more entries than `width`, unless one of its functions has."""
    variables = range(len(network.domains))
    scopes = [*([variable] for variable in variables), *map(network.scope, network.constraints())]
    owned, sources, work = defaultdict(list), list[list[int]](), 0
    for function, own in enumerate(scopes):
        owned[own[-1]].append(function)
    senders = []
    for variable in reversed(variables):
        for members, scope in _mini_buckets(network, owned[variable], scopes, width):
            work += _size(network, scope) * len(members)
            owned[max(scope - {variable}, default=ROOT)].append(len(scopes))
            scopes.append(sorted(scope - {variable}))
            sources.append(members)
            senders.append(variable)
    budget.spend(20 * PYTHON_STEPS * sum(map(len, scopes)))
    bound = _step_bound(network, scopes, sources, senders)
    if work > min(MOST_ENTRIES, budget.memory // 100) or bound is None:
        return None
    budget.spend(work)
    tables: Tables = {
        "domains": clause_rows(network.domains),
        "parents": int32s(parent + 1 for parent in network.parents),
        "scopes": rows(scopes),
        "sources": rows(sources),
        "entries": entries,
    }
    facts = {"method": "buckets", "entries": work, "splits": len(sources) - len(variables)}
    return Plan(network.component, ENGINE, tables, bound, facts)


def _mini_buckets(
    network: Network, functions: Sequence[int], scopes: Sequence[Sequence[int]], width: int
) -> list[tuple[list[int], set[int]]]:
    """The largest function first, each into the mini-bucket that it widens least."""
    parts: list[tuple[list[int], set[int]]] = []
    for function in sorted(functions, key=lambda item: -_size(network, scopes[item])):
        own = set(scopes[function])
        fitting = (
            part for part in parts if own <= part[1] or _size(network, own | part[1]) <= width
        )
        part = min(fitting, key=lambda part: _size(network, own - part[1]), default=None)
        if part is None:
            parts.append(part := ([], set()))
        part[0].append(function)
        part[1].update(own)
    return parts


def _step_bound(
    network: Network,
    scopes: Sequence[Sequence[int]],
    sources: Sequence[Sequence[int]],
    senders: Sequence[int],
) -> int | None:
    """Every message, and the whole search above the split buckets. None if that is too deep."""
    sizes, booleans = list(map(len, network.domains)), network.component.size
    sending = sum(
        4 + _size(network, scope) * sizes[sender] * (len(members) + 4) // 10
        for scope, members, sender in zip(scopes[-len(sources) :], sources, senders, strict=True)
    )
    reading = sum(2 + len(scope) // 4 + max(sizes) // 4 for scope in scopes) + 3 * booleans
    visits, depths = (
        dict.fromkeys(range(ROOT, len(sizes)), 0),
        dict.fromkeys(range(ROOT, len(sizes)), 0),
    )
    split = {one for one, other in pairwise(senders) if one == other}
    for variable in reversed(range(len(sizes))):
        if variable in split or visits[variable]:
            parent = network.parents[variable]
            visits[parent] += sizes[variable] * (1 + visits[variable])
            depths[parent] = max(depths[parent], depths[variable] + 1)
    return sending + (2 + 2 * visits[ROOT]) * (reading + 4) if depths[ROOT] <= MAX_DEPTH else None
