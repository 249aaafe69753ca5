"""Random .lgc models with optional parts, and an evaluator that never makes a clause.

A removed variable is neither true nor false, here None, and a rule holds only if it is true.
"""

from fractions import Fraction
from itertools import product

from behaviour.subjects import Subject

COSTS = (0, 0, 1, 2, 5, 9, -3, Fraction(5, 2), Fraction(-1, 3))


def negation(value):
    return None if value is None else not value


def _at_least(need, values):
    if values.count(True) >= need:
        return True
    return False if len(values) - values.count(False) < need else None


def _at_most(bound, values):
    return negation(_at_least(bound + 1, values))


CONNECTIVES = {
    "and": lambda one, other: _at_least(2, [one, other]),
    "or": lambda one, other: _at_least(1, [one, other]),
    "->": lambda one, other: _at_least(1, [negation(one), other]),
    "<->": lambda one, other: None if None in (one, other) else one == other,
    "xor": lambda one, other: None if None in (one, other) else one != other,
}
CARDINALITIES = {
    "atleast": _at_least,
    "atmost": _at_most,
    "exactly": lambda n, values: _at_least(2, [_at_least(n, values), _at_most(n, values)]),
}


def _formula(rng, names, depth):
    """Its text, and a function from the variables' values to its own."""
    kind = rng.choice(("not", "or", "count", *CONNECTIVES)) if depth else "name"
    if kind == "name" or rng.random() < 0.1:
        name = rng.choice(names) if rng.random() < 0.96 else rng.choice(("true", "false"))
        return name, lambda values: values.get(name, name == "true")
    if kind == "not":
        text, inner = _formula(rng, names, depth - 1)
        return f"(not {text})", lambda values: negation(inner(values))
    if kind == "count":
        word, size = rng.choice(list(CARDINALITIES)), rng.choice((2, 3, 4, 11))
        bound = rng.randint(0, size) if size < 11 else rng.randint(4, 7)
        parts = [_formula(rng, names, rng.choice((0, 0, depth - 1))) for _ in range(size)]
        text = f"({word} {bound} ({', '.join(text for text, _ in parts)}))"
        return text, lambda values: CARDINALITIES[word](bound, [part(values) for _, part in parts])
    (left_text, left), (right_text, right) = (_formula(rng, names, depth - 1) for _ in range(2))
    text = f"({left_text} {kind} {right_text})"
    return text, lambda values: CONNECTIVES[kind](left(values), right(values))


def random_model(rng, path):
    """Writes a model to `path`."""
    names = [f"v{number}" for number in range(1, rng.randint(4, 7) + 1)]
    lines, costs, optional, rules = [], {}, {}, []
    for number, name in enumerate(names, 1):
        costs[number], costs[-number] = rng.choice(COSTS), rng.choice(COSTS)
        if rng.random() < 0.25:
            optional[name] = number
        prefix = "optional " * (name in optional)
        lines.append(f"{prefix}var {name} cost {costs[number]} else {costs[-number]}")
    for number in range(rng.randint(2, 5)):
        name, (text, holds) = f"r{number}", _formula(rng, names, rng.randint(1, 3))
        price = rng.choice(COSTS) if rng.random() < 0.4 else None
        if rng.random() < 0.5:
            optional[name] = 0
        head = f"rule {name}" if price is None else f"prefer {name} cost {price}"
        lines.append(f"{'optional ' * (name in optional)}{head}: {text}")
        rules.append((name, holds, price))
    path.write_text("\n".join(lines))

    def cost_by_solution(removed):
        truth = {}
        for row in product(*((None,) if name in removed else (False, True) for name in names)):
            values = dict(zip(names, row, strict=True))
            prices = [p for name, holds, p in rules if name not in removed and not holds(values)]
            if None not in prices:
                solution = tuple(v if value else -v for v, value in enumerate(row, 1))
                present = [item for item in solution if names[abs(item) - 1] not in removed]
                truth[solution] = sum(prices) + sum(map(costs.get, present))
        return truth

    return Subject(path, len(names), costs, cost_by_solution, optional)
