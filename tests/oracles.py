"""Answers by brute force, sharing no code with the solver."""

from itertools import product


def solutions(variables, clauses, fixing=()):
    """Every solution, as a tuple of signed numbers in the order of the variables."""
    demands = [set(clause) for clause in clauses] + [{literal} for literal in fixing]
    choices = [(-variable, variable) for variable in range(1, variables + 1)]
    return [
        literals
        for literals in product(*choices)
        if not any(demand.isdisjoint(literals) for demand in demands)
    ]


def cost_of(literals, costs):
    """`costs` maps a literal to what it costs when true."""
    return sum(costs.get(literal, 0) for literal in literals)


def optimum(variables, clauses, costs, fixing=()):
    found = solutions(variables, clauses, fixing)
    return min((cost_of(literals, costs) for literals in found), default=None)


def satisfies(literals, clauses, fixing=()):
    true = set(literals)
    return true.issuperset(fixing) and not any(true.isdisjoint(clause) for clause in clauses)
