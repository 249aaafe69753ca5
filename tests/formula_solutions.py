"""The solutions of a formula that a reader made, found by other solvers than mincc."""

from fractions import Fraction
from math import lcm

from pysat.solvers import Minisat22


def switch_literals(formula, removed=()):
    vocabulary = formula.vocabulary
    off = {place for name in removed for place in vocabulary.switches_named(name)}
    return [
        -switch.variable if place in off else switch.variable
        for place, switch in enumerate(vocabulary.switches)
    ]


def all_solutions(formula, fix=None, removed=(), clauses=None):
    """Sorted (true names, cost), once for each solution over the helpers too."""
    vocabulary = formula.vocabulary
    fixing = [vocabulary.variable(name) * (1 if on else -1) for name, on in (fix or {}).items()]
    found = []
    with Minisat22() as solver:
        for clause in formula.clauses if clauses is None else clauses:
            solver.add_clause(clause)
        for variable in range(1, formula.variable_count + 1):
            solver.add_clause([variable, -variable])
        for model in solver.enum_models(fixing + switch_literals(formula, removed)):
            true = sorted(vocabulary.name(it) for it in model if 0 < it <= vocabulary.size)
            found.append((true, sum(formula.costs.get(literal, 0) for literal in model)))
            if not model:
                break
    return sorted(found)


def least_cost(formula, fix=None, removed=()):
    return min((cost for _, cost in all_solutions(formula, fix, removed)), default=None)


def optimum_by_cp_sat(formula, fixing=(), costs=None):
    """`fixing` holds literals, those of the switches too. `costs` replace the formula's."""
    from ortools.sat.python import cp_model

    costs = formula.costs | (costs or {})
    scale = lcm(*(cost.denominator for cost in costs.values()))
    model = cp_model.CpModel()
    literals = {}
    for variable in range(1, formula.variable_count + 1):
        literals[variable] = model.new_bool_var("")
        literals[-variable] = ~literals[variable]
    for clause in [*formula.clauses, *([literal] for literal in fixing)]:
        model.add_bool_or(literals[literal] for literal in clause)
    total = sum(int(cost * scale) * literals[literal] for literal, cost in costs.items())
    model.minimize(total)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    status = solver.solve(model)
    assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return Fraction(solver.value(total), scale) if status == cp_model.OPTIMAL else None
