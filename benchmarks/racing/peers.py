"""The other solvers. Each is set up once for a class, and then gives an instance's least cost."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.metadata import PackageNotFoundError, version
from typing import Any, NamedTuple

from racing import table_peers
from racing.classes import Fixing, Model, Optimum
from racing.networks import Network
from racing.table_peers import Solve, UnsuitedError, cp_sat_solver

CLAUSES, SUMS, TABLES = "clauses", "sums", "tables"


def structure(model: Model | Network) -> str:
    return TABLES if isinstance(model, Network) else SUMS if model.sums else CLAUSES


class Peer(NamedTuple):
    package: str
    module: str
    set_ups: dict[str, Callable[[Any], Solve]]
    """By the structure of the model."""
    warms_up: bool = True
    """toulbar2 solves a kept network several times slower if it is not its process's first."""

    def set_up(self, model: Model | Network) -> Solve:
        if structure(model) not in self.set_ups:
            raise UnsuitedError
        return self.set_ups[structure(model)](model)

    @property
    def version(self) -> str | None:
        try:
            return version(self.package)
        except PackageNotFoundError:
            return None


def _clingo(strategy: str, model: Model) -> Solve:
    import clingo

    control = clingo.Control([f"--opt-strategy={strategy}", "--warn=none", "0"])
    with control.backend() as backend:
        atoms = [backend.add_atom() for _ in range(model.variables)]
        assert atoms == list(range(1, model.variables + 1))
        backend.add_rule(atoms, choice=True)
        for clause in model.clauses:
            backend.add_rule([], [-literal for literal in clause])
        for weights, least in model.sums:
            missed = [(-literal, weight) for literal, weight in weights.items()]
            backend.add_weight_rule([], sum(weights.values()) - least + 1, missed)
        backend.add_minimize(0, list(model.costs.items()))

    def solve(fixing: Fixing) -> Optimum:
        last: list[list[int]] = []
        control.solve(fixing, on_last=lambda found: last.append(found.cost))
        return sum(last[0]) + model.constant if last else None

    return solve


def _hermax(name: str, model: Model) -> Solve:
    solver = getattr(import_module("hermax.incremental"), name)()
    for clause in model.clauses:
        solver.add_clause(clause)
    for literal, cost in model.costs.items():
        solver.add_soft_unit(-literal, cost)
    return lambda fixing: solver.get_cost() + model.constant if solver.solve(fixing) else None


def _rc2(model: Model) -> Solve:
    from pysat.examples.rc2 import RC2, RC2Stratified
    from pysat.formula import WCNF

    formula = WCNF()
    formula.extend(model.clauses)
    formula.extend([[-literal] for literal in model.costs], list(model.costs.values()))
    kind = RC2Stratified if len(set(model.costs.values())) > 1 else RC2

    def solve(fixing: Fixing) -> Optimum:
        formula.hard[len(model.clauses) :] = [[literal] for literal in fixing]
        with kind(formula, adapt=True, exhaust=True, minz=True) as solver:
            return None if solver.compute() is None else int(solver.cost) + model.constant

    return solve


def _cp_sat(model: Model) -> Solve:
    from ortools.sat.python import cp_model

    problem = cp_model.CpModel()
    terms: dict[int, Any] = {}
    for variable in range(1, model.variables + 1):
        terms[variable] = problem.new_bool_var("")
        terms[-variable] = ~terms[variable]
    for clause in model.clauses:
        problem.add_bool_or([terms[literal] for literal in clause])
    for weights, least in model.sums:
        problem.add(sum(weight * terms[literal] for literal, weight in weights.items()) >= least)
    problem.minimize(sum(cost * terms[literal] for literal, cost in model.costs.items()))
    solver = cp_sat_solver()

    def solve(fixing: Fixing) -> Optimum:
        instance = problem.clone()
        instance.add_bool_and([terms[literal] for literal in fixing])
        solved = solver.solve(instance) == cp_model.OPTIMAL
        return round(solver.objective_value) + model.constant if solved else None

    return solve


def _highs(model: Model) -> Solve:
    import numpy as np
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    sums = model.rows()
    rows = [row for row, (weights, _) in enumerate(sums) for _ in weights]
    literals = np.array([literal for weights, _ in sums for literal in weights], dtype=int)
    entries = np.sign(literals) * [weight for weights, _ in sums for weight in weights.values()]
    matrix = csr_array((entries, (rows, np.abs(literals) - 1)), (len(sums), model.variables))
    least = [low - sum(weights[item] for item in weights if item < 0) for weights, low in sums]
    constraint = LinearConstraint(matrix, least)
    price = model.costs.get
    costs = np.array([price(item, 0) - price(-item, 0) for item in range(1, model.variables + 1)])
    constant = model.constant + sum(cost for literal, cost in model.costs.items() if literal < 0)

    def solve(fixing: Fixing) -> Optimum:
        lower, upper = np.zeros(model.variables), np.ones(model.variables)
        lower[[literal - 1 for literal in fixing if literal > 0]] = 1
        upper[[-literal - 1 for literal in fixing if literal < 0]] = 0
        found = milp(
            costs,
            constraints=constraint,
            integrality=np.ones(model.variables, dtype=int),
            bounds=Bounds(lower, upper),
            options={"mip_rel_gap": 0},
        )
        return None if found.fun is None else round(found.fun) + constant

    return solve


def _linear(set_up: Callable[[Model], Solve]) -> dict[str, Callable[[Any], Solve]]:
    return {CLAUSES: set_up, SUMS: set_up}


PEERS = {
    "clingo-bb": Peer("clingo", "clingo", _linear(partial(_clingo, "bb"))),
    "clingo-usc": Peer("clingo", "clingo", _linear(partial(_clingo, "usc,oll,stratify,disjoint"))),
    "CoreTrail": Peer("hermax", "hermax.incremental", {CLAUSES: partial(_hermax, "CoreTrail")}),
    "UWrMaxSat": Peer("hermax", "hermax.incremental", {CLAUSES: partial(_hermax, "UWrMaxSAT")}),
    "EvalMaxSAT": Peer("hermax", "hermax.incremental", {CLAUSES: partial(_hermax, "EvalMaxSAT")}),
    "RC2": Peer("python-sat", "pysat.examples.rc2", {CLAUSES: _rc2}),
    "toulbar2-kept": Peer("pytoulbar2", "pytoulbar2", {TABLES: table_peers.toulbar2_kept}, False),
    "elimination": Peer("numpy", "numpy", {TABLES: table_peers.elimination}),
    "toulbar2": Peer("pytoulbar2", "pytoulbar2", {TABLES: table_peers.toulbar2}),
    "CP-SAT": Peer(
        "ortools", "ortools.sat.python.cp_model", _linear(_cp_sat) | {TABLES: table_peers.cp_sat}
    ),
    "HiGHS": Peer("scipy", "scipy.optimize", _linear(_highs)),
}
