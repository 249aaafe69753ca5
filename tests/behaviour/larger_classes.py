"""Random classes too large for brute force, and classes too hard to finish."""

from itertools import combinations

import form_generators

import mincc


def _signed(rng, variables):
    return tuple(rng.choice((variable, -variable)) for variable in variables)


def random_class(rng, variables=40, ratio=3.4):
    numbers = range(1, variables + 1)
    planted = set(_signed(rng, numbers))
    clauses = []
    while len(clauses) < ratio * variables:
        clause = _signed(rng, rng.sample(numbers, 3))
        if not planted.isdisjoint(clause):
            clauses.append(clause)
    return mincc.Formula(clauses, {item: rng.randint(0, 30) for item in _signed(rng, numbers)})


def covering(rng, columns=30, rows=45):
    numbers = range(1, columns + 1)
    clauses = [rng.sample(numbers, rng.randint(2, 5)) for _ in range(rows)]
    return mincc.Formula(clauses, {column: rng.randint(1, 20) for column in numbers})


def _near(form, variables):
    def generate(rng):
        clauses, costs = form_generators.near(form, rng, variables, extra=3)
        return mincc.Formula(clauses, costs, variables=variables)

    return generate


def blocks(rng, count=5, size=14):
    """Dense blocks that meet only in variables 1 and 2."""
    clauses, variables = [], 2 + count * size
    for first in range(3, variables, size):
        members = [1, 2, *range(first, first + size)]
        clauses += [_signed(rng, rng.sample(members, 3)) for _ in range(5 * size // 2)]
    costs = {item: rng.randint(-5, 30) for item in _signed(rng, range(1, variables + 1))}
    return mincc.Formula(clauses, costs)


def side_by_side(*formulas):
    clauses, costs, shift = [], {}, 0
    for formula in formulas:
        moved = {v: v + shift for v in range(1, formula.variable_count + 1)}
        moved |= {-old: -new for old, new in moved.items()}
        clauses += [[moved[item] for item in clause] for clause in formula.clauses]
        costs |= {moved[item]: cost for item, cost in formula.costs.items()}
        shift += formula.variable_count
    return mincc.Formula(clauses, costs, variables=shift)


LARGER = {
    "random": random_class,
    "covering": covering,
    "horn": _near(form_generators.hidden_horn, 40),
    "cut": _near(form_generators.minimum_cut, 45),
    "flow": _near(form_generators.minimum_cost_flow, 70),
    "blocks": blocks,
    "mixed": lambda rng: side_by_side(random_class(rng, 25), covering(rng, 20, 25), blocks(rng, 2)),
}


def fixing_for(formula, rng):
    return list(_signed(rng, rng.sample(range(1, formula.variable_count + 1), rng.randint(0, 6))))


def pigeonhole(trigger, holes):
    """New variables after `trigger`, and clauses by which it fits one pigeon too many."""
    variables = range(trigger + 1, trigger + 1 + holes * (holes + 1))
    nests = [variables[first : first + holes] for first in range(0, len(variables), holes)]
    clauses = [(-trigger, *nest) for nest in nests]
    for hole in zip(*nests, strict=True):
        clauses += [(-trigger, -one, -other) for one, other in combinations(hole, 2)]
    return variables, clauses


def endless():
    """With variable 1 true, a solution pays 100 for variable 2, and no search can prove it."""
    _, clauses = pigeonhole(3, holes=14)
    return mincc.Formula([(-1, 2, 3), *clauses], {2: 100})
