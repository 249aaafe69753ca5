"""The branching rules as the papers define them, worked out afresh from a node's clauses."""

from fractions import Fraction
from itertools import combinations

from mincc.compiler.selector import RULE_NAMES, new_selector


def occurrences(clauses, literal):
    return sum(literal in clause for clause in clauses)


def weight(clauses, literal):
    return sum(Fraction(1, 2 ** len(clause)) for clause in clauses if literal in clause)


def best_literal(variables, score):
    return max((sign * variable for variable in variables for sign in (1, -1)), key=score)


def best_variable(variables, score):
    variable = max(variables, key=lambda item: score(item) + score(-item))
    return best_literal([variable], score)


def shortest(node):
    held = [clause for clause in node.clauses if any(abs(x) in node.variables for x in clause)]
    return [clause for clause in held if len(clause) == min(map(len, held))]


def maxo(node):
    return best_variable(node.variables, lambda x: occurrences(node.clauses, x))


def moms(node):
    short = shortest(node)
    return best_variable(node.variables, lambda x: occurrences(short, x))


def mams(node):
    short = shortest(node)
    return best_variable(
        node.variables, lambda x: occurrences(node.clauses, x) + occurrences(short, -x)
    )


def jw(node):
    return best_literal(node.variables, lambda x: weight(node.clauses, x))


def jw2(node):
    return best_variable(node.variables, lambda x: weight(node.clauses, x))


def first_order(node):
    return best_literal(
        node.variables, lambda x: weight(node.clauses, x) - weight(node.clauses, -x)
    )


def second_order(node):
    edges = [
        (one, other)
        for one, other in combinations(node.clauses, 2)
        if set(map(abs, one)) & set(map(abs, other))
    ]

    def score(x):
        gained = sum(2.0 ** -len(a) + 2.0 ** -len(b) for a, b in edges if x in a or x in b)
        both_ways = edges + [edge[::-1] for edge in edges]
        return gained - sum(2.0 ** -len(a) for a, b in both_ways if -x in a and x not in b)

    return best_literal(node.variables, score)


def in_positive_clauses(node):
    held = {x for clause in node.clauses if min(clause) > 0 for x in clause}
    return node._replace(variables=[x for x in node.variables if x in held] or node.variables)


def bohm(node, dear=()):
    """`dear` holds the variables that cost something, once a solution has been found."""
    near = [c for c in node.clauses if sum(abs(x) not in node.variables for x in c) <= 1]

    def vector(variable):
        by_length = ([c for c in near if len(c) == length] for length in range(1, 9))
        pairs = ((occurrences(some, variable), occurrences(some, -variable)) for some in by_length)
        return [max(pair) + 2 * min(pair) for pair in pairs]

    variable = max(node.variables, key=vector)
    leads = occurrences(near, variable) > occurrences(near, -variable)
    return variable if leads and variable not in dear else -variable


DEFINITIONS = {
    "bohm": bohm,
    "maxo": maxo,
    "moms": moms,
    "mams": mams,
    "jw": jw,
    "jw2": jw2,
    "reverse-jw": lambda node: -jw(node),
    "first-order": first_order,
    "second-order": second_order,
    "positive-jw": lambda node: jw(in_positive_clauses(node)),
    "positive-jw2": lambda node: jw2(in_positive_clauses(node)),
}

SELECTORS = {
    "by-size": new_selector(
        "lstd", state="size", degree=2, scale=10, weights={"gup": [2, -2], "moms": [1, 0]}
    ),
    "rich": new_selector(
        "lstd",
        state="rich",
        degree=1,
        scale=10,
        weights={"bohm": [0, 3, 0, 0, 0, 0, 0, 0], "positive-jw2": [0, 0, 1, 0, 0, 0, 0, 0]},
    ),
    "any-rule": new_selector("random", rules=list(RULE_NAMES)),
    "perceptron": new_selector("perceptron", weights={"jw": 1, "bohm-min-2": 0.5, "lit-total": -1}),
}
WAYS_TO_BRANCH = {
    **{name: {"rule": name} for name in RULE_NAMES},
    **{name: {"selector": selector} for name, selector in SELECTORS.items()},
    "function": {"rule": lambda node: -node.variables[-1]},
}
"""Every kind of value for `rule=` and `selector=`."""
