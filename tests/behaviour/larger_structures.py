"""Models with choices, tables and sums that are too large for brute force, and CP-SAT's optima."""

from array import array
from itertools import product

from ortools.sat.python import cp_model

from mincc import Formula
from mincc.runtime.constraints import OneOf, Structure, Sum, Table


def _formula(size, costs, constraints, clauses=()):
    formula = Formula(costs=costs, variables=size)
    formula.structure = Structure(size, list(clauses), (), constraints)
    return formula


def _choices(count, values):
    return [tuple(range(at * values + 1, (at + 1) * values + 1)) for at in range(count)]


def _at_most(terms, most):
    return Sum.of([(-weight, literal) for weight, literal in terms], -most)


def network(rng, count=18):
    choices, tables = _choices(count, 3), []
    for at in range(2, count):
        columns = (*rng.sample(choices[max(at - 6, 0) : at], 2), choices[at])
        rows = [row for row in product(range(3), repeat=3) if rng.random() < 0.8]
        cells = array("i", [cell for row in rows for cell in row])
        tables.append(Table(columns, cells, [rng.randint(0, 30) for _ in rows]))
    return _formula(3 * count, {1: 4, 5: -3}, [*map(OneOf, choices), *tables])


def assignment(rng, jobs=9, agents=4):
    choices = _choices(jobs, agents)
    loads = [[(rng.randint(3, 12), own[at]) for own in choices] for at in range(agents)]
    costs = {literal: rng.randint(1, 40) for own in choices for literal in own}
    rules = [*map(OneOf, choices), *(_at_most(terms, 19) for terms in loads)]
    return _formula(jobs * agents, costs, rules)


def knapsacks(rng, size=26):
    items = range(1, size + 1)
    rules = [_at_most([(rng.randint(1, 30), item) for item in items], 150) for _ in range(2)]
    rules.append(Sum.of([(rng.randint(1, 9), item) for item in items], 40))
    clauses = [(-a, b * rng.choice((1, -1))) for a, b in (rng.sample(items, 2) for _ in range(12))]
    return _formula(size, {item: rng.randint(-30, 10) for item in items}, rules, clauses)


def budgeted_network(rng):
    formula = network(rng, 10)
    budget = _at_most([(rng.randint(0, 9), item) for item in range(1, 31)], 38)
    return _formula(30, formula.costs, [*formula.structure.constraints, budget])


STRUCTURES = {item.__name__: item for item in (network, assignment, knapsacks, budgeted_network)}


def cp_sat_optimum(formula, costs, fixing):
    structure, model = formula.structure, cp_model.CpModel()
    literals = {v: model.new_bool_var("") for v in range(1, structure.variable_count + 1)}
    literals |= {-variable: ~literal for variable, literal in literals.items()}
    paid = [cost * literals[item] for item, cost in costs.items()]
    for clause in [*structure.clauses, *zip(fixing)]:
        model.add_bool_or([literals[item] for item in clause])
    for rule in structure.constraints:
        if isinstance(rule, OneOf):
            model.add_exactly_one(literals[item] for item in rule.literals)
        elif isinstance(rule, Sum):
            model.add(sum(weight * literals[item] for weight, item in rule.terms()) >= rule.least)
        else:
            taken = [model.new_bool_var("") for _ in rule.costs]
            model.add_exactly_one(taken)
            for row, chosen, cost in zip(rule.rows(), taken, rule.costs, strict=True):
                cells = [literals[own[at]] for own, at in zip(rule.columns, row, strict=True)]
                model.add_bool_and(cells).only_enforce_if(chosen)
                paid.append(cost * chosen)
    model.minimize(sum(paid))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    status = solver.solve(model)
    assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return round(solver.objective_value) if status == cp_model.OPTIMAL else None
