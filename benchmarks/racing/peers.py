"""The other solvers. Each is set up once for a class, and then gives an instance's least cost."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.metadata import PackageNotFoundError, version
from typing import Any, NamedTuple

from racing.classes import Fixing, Model, Optimum

Solve = Callable[[Fixing], Optimum]


class Peer(NamedTuple):
    package: str
    module: str
    set_up: Callable[[Model], Solve]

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
        backend.add_minimize(0, list(model.costs.items()))

    def solve(fixing: Fixing) -> Optimum:
        last: list[list[int]] = []
        control.solve(fixing, on_last=lambda found: last.append(found.cost))
        return sum(last[0]) if last else None

    return solve


def _hermax(name: str, model: Model) -> Solve:
    solver = getattr(import_module("hermax.incremental"), name)()
    for clause in model.clauses:
        solver.add_clause(clause)
    for literal, cost in model.costs.items():
        solver.add_soft_unit(-literal, cost)
    return lambda fixing: solver.get_cost() if solver.solve(fixing) else None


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
            return None if solver.compute() is None else int(solver.cost)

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
    problem.minimize(sum(cost * terms[literal] for literal, cost in model.costs.items()))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2

    def solve(fixing: Fixing) -> Optimum:
        instance = problem.clone()
        instance.add_bool_and([terms[literal] for literal in fixing])
        solved = solver.solve(instance) == cp_model.OPTIMAL
        return round(solver.objective_value) if solved else None

    return solve


def _highs(model: Model) -> Solve:
    import numpy as np
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    rows = [row for row, clause in enumerate(model.clauses) for _ in clause]
    literals = np.array([literal for clause in model.clauses for literal in clause], dtype=int)
    shape = len(model.clauses), model.variables
    matrix = csr_array((np.sign(literals), (rows, np.abs(literals) - 1)), shape=shape)
    least = [1 - sum(literal < 0 for literal in clause) for clause in model.clauses]
    constraint = LinearConstraint(matrix, least)
    price = model.costs.get
    costs = np.array([price(item, 0) - price(-item, 0) for item in range(1, model.variables + 1)])
    constant = sum(cost for literal, cost in model.costs.items() if literal < 0)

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


PEERS = {
    "clingo-bb": Peer("clingo", "clingo", partial(_clingo, "bb")),
    "clingo-usc": Peer("clingo", "clingo", partial(_clingo, "usc,oll,stratify,disjoint")),
    "CoreTrail": Peer("hermax", "hermax.incremental", partial(_hermax, "CoreTrail")),
    "UWrMaxSat": Peer("hermax", "hermax.incremental", partial(_hermax, "UWrMaxSAT")),
    "EvalMaxSAT": Peer("hermax", "hermax.incremental", partial(_hermax, "EvalMaxSAT")),
    "RC2": Peer("python-sat", "pysat.examples.rc2", _rc2),
    "CP-SAT": Peer("ortools", "ortools.sat.python.cp_model", _cp_sat),
    "HiGHS": Peer("scipy", "scipy.optimize", _highs),
}
