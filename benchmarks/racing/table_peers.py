"""The solvers that take choices and tables whole."""

from collections.abc import Callable
from itertools import combinations
from math import inf, prod
from typing import Any

from racing.classes import Fixing, Optimum
from racing.networks import Network, Table

Solve = Callable[[Fixing], Optimum]

FRACTION_SCALE = 10**8
MOST_ENTRIES = 10**8


class UnsuitedError(Exception):
    """The peer cannot take this model."""


def _is_whole(network: Network) -> bool:
    return all(isinstance(cost, int) for _, rows in network.tables for cost in rows.values())


def _whole_costs(network: Network) -> tuple[list[Table], Callable[[float], float]]:
    """The tables with integer costs, and the way back from a sum of these."""
    if _is_whole(network):
        return network.tables, round
    tables = [
        Table(scope, {row: round(cost * FRACTION_SCALE) for row, cost in rows.items()})
        for scope, rows in network.tables
    ]
    return tables, lambda total: total / FRACTION_SCALE


def cp_sat(network: Network) -> Solve:
    from ortools.sat.python import cp_model

    problem = cp_model.CpModel()
    tables, unscaled = _whole_costs(network)
    choices = {
        name: problem.new_int_var(0, len(values) - 1, "")
        for name, values in network.choices.items()
    }
    paid = []
    for scope, rows in tables:
        columns = [choices[name] for name in scope]
        if any(rows.values()):
            costs = cp_model.Domain.from_values(sorted(set(rows.values())))
            paid.append(problem.new_int_var_from_domain(costs, ""))
            priced = [(*row, cost) for row, cost in rows.items()]
            problem.add_allowed_assignments([*columns, paid[-1]], priced)
        else:
            problem.add_allowed_assignments(columns, list(rows))
    problem.minimize(sum(paid))
    solver = cp_sat_solver()

    def solve(fixing: Fixing) -> Optimum:
        instance = problem.clone()
        for name, place in network.places(fixing).items():
            instance.add(choices[name] == place)
        solved = solver.solve(instance) == cp_model.OPTIMAL
        return unscaled(solver.objective_value) if solved else None

    return solve


def cp_sat_solver() -> Any:
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    return solver


def _toulbar2_problem(network: Network, tables: list[Table], preprocessing: bool) -> Any:
    from pytoulbar2 import CFN

    problem = CFN(1 + sum(max(rows.values()) for _, rows in tables))
    if not preprocessing:
        problem.NoPreprocessing()
    for name, values in network.choices.items():
        problem.AddVariable(name, list(range(len(values))))
    for scope, rows in tables:
        problem.AddCompactFunction(scope, problem.UbInit, list(rows), list(rows.values()))
    return problem


def toulbar2(network: Network) -> Solve:
    tables, unscaled = _whole_costs(network)

    def solve(fixing: Fixing) -> Optimum:
        fixed = [Table((name,), {(place,): 0}) for name, place in network.places(fixing).items()]
        found = _toulbar2_problem(network, tables + fixed, True).Solve()
        return unscaled(found[1]) if found else None

    return solve


def toulbar2_kept(network: Network) -> Solve:
    tables, unscaled = _whole_costs(network)
    problem = _toulbar2_problem(network, tables, False)
    bound = problem.SolveFirst()

    def solve(fixing: Fixing) -> Optimum:
        places, depth = network.places(fixing), problem.Depth()
        problem.Store()
        try:
            problem.SetUB(bound)
            problem.MultipleAssign(list(places), list(places.values()))
            found = problem.SolveNext()
        except problem.Contradiction:
            problem.ClearPropagationQueues()
            found = None
        problem.Restore(depth)
        return unscaled(found[1]) if found else None

    return solve if bound is not None else lambda _: None


def _minimum_fill_order(network: Network) -> list[str]:
    near = {name: {name} for name in network.choices}
    for scope, _ in network.tables:
        for name in scope:
            near[name].update(scope)

    def rank(name: str) -> tuple[int, int, str]:
        fill = sum(second not in near[first] for first, second in combinations(near[name], 2))
        return fill, prod(len(network.choices[other]) for other in near[name]), name

    ranks, order = {name: rank(name) for name in near}, []
    while ranks:
        _, entries, name = min(ranks.values())
        if entries > MOST_ENTRIES:
            raise UnsuitedError
        order.append(name)
        del ranks[name]
        clique = near.pop(name) - {name}
        for other in clique:
            near[other] = (near[other] | clique) - {name}
        ranks |= {other: rank(other) for other in set().union(*map(near.get, clique))}
    return order


def elimination(network: Network) -> Solve:
    """Min-sum bucket elimination over dense tables, whose axes follow the order."""
    import numpy as np

    order = _minimum_fill_order(network)
    turn = {name: item for item, name in enumerate(order)}
    sizes = [len(network.choices[name]) for name in order]
    factors, number = [], round if _is_whole(network) else float
    for scope, rows in network.tables:
        turns = [turn[name] for name in scope]
        dense = np.full([sizes[item] for item in turns], inf)
        dense[tuple(zip(*rows, strict=True))] = list(rows.values())
        factors.append((sorted(turns), dense.transpose(np.argsort(turns)).copy()))

    def solve(fixing: Fixing) -> Optimum:
        fixed = {turn[name]: place for name, place in network.places(fixing).items()}
        buckets: list[list[Any]] = [[] for _ in range(len(order) + 1)]  # the last has constants
        for scope, dense in factors:
            if not fixed.keys().isdisjoint(scope):
                dense = dense[tuple(fixed.get(item, slice(None)) for item in scope)]
                scope = [item for item in scope if item not in fixed]
            buckets[scope[0] if scope else -1].append((scope, dense))
        for bucket in filter(None, buckets[:-1]):
            joint, total = bucket[0]
            if len(bucket) > 1:
                joint = sorted({item for scope, _ in bucket for item in scope})
                first, *others = (
                    dense.reshape([sizes[item] if item in scope else 1 for item in joint])
                    for scope, dense in sorted(bucket, key=lambda factor: factor[1].size)
                )
                total = sum(others, first)
            buckets[joint[1] if len(joint) > 1 else -1].append((joint[1:], total.min(axis=0)))
        cost = sum(constant for _, constant in buckets[-1])
        return number(cost) if cost < inf else None

    return solve
