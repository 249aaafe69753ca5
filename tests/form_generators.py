"""Random formulas that have one of the three easy forms, or come near to one.

Each generator takes a `random.Random` and a number of variables, and gives `(clauses, costs)`.
`costs` maps a literal to its cost when true. Every formula of a pure form has a solution.
"""

from mincc.compiler.component import Component


def _disguised(rng, variables, clauses, costs):
    """Complements and renumbers variables at random, costs included."""
    numbers = rng.sample(range(1, variables + 1), variables)
    new = {old: rng.choice((number, -number)) for old, number in enumerate(numbers, 1)}
    new |= {-old: -literal for old, literal in new.items()}
    return (
        [tuple(new[literal] for literal in clause) for clause in clauses],
        {new[literal]: cost for literal, cost in costs.items()},
    )


def _signed_costs(rng, variables):
    return {rng.choice((v, -v)): rng.randint(0, 20) for v in range(1, variables + 1)}


def hidden_horn(rng, variables):
    """Definite rules and a few prohibitions. Half of the variables cost nothing."""
    clauses = []
    for _ in range(2 * variables):
        head, *body = rng.sample(range(1, variables + 1), min(variables, rng.randint(2, 4)))
        clauses.append((head if rng.random() < 0.9 or not body else -head, *(-v for v in body)))
    costs = {v: rng.randint(1, 20) for v in range(1, variables + 1) if rng.random() < 0.5}
    return _disguised(rng, variables, clauses, costs)


def minimum_cut(rng, variables):
    """Implications with few cycles, and costs that pull both ways."""
    clauses = []
    for _ in range(2 * variables if variables > 1 else 0):
        premise, conclusion = rng.sample(range(1, variables + 1), 2)
        if premise > conclusion and rng.random() < 0.95:
            premise, conclusion = conclusion, premise
        clauses.append((-premise, conclusion))
    return _disguised(rng, variables, clauses, _signed_costs(rng, variables))


def minimum_cost_flow(rng, variables):
    """Each variable is an arc between two clauses, whose rows are scaled by random signs."""
    count = max(2, variables * 3 // 5)
    scale = [rng.choice((1, -1)) for _ in range(count)]
    clauses = [[] for _ in range(count)]
    for variable in range(1, variables + 1):
        tail, head = rng.sample(range(count), 2)
        clauses[tail].append(scale[tail] * variable)
        if rng.random() < 0.9:
            clauses[head].append(-scale[head] * variable)
    planted = {rng.choice((v, -v)) for v in range(1, variables + 1)}
    kept = [clause for clause in clauses if len(clause) > 1 and not planted.isdisjoint(clause)]
    # Paying for the literals that satisfy a clause leaves the flow something to do.
    costs = {literal: rng.randint(0, 20) for clause in kept[::2] for literal in clause}
    return _disguised(rng, variables, kept, costs)


def random_clauses(rng, variables, ratio=3.0):
    """No form at all, and perhaps no solution."""
    clauses = []
    for _ in range(int(ratio * variables)):
        chosen = rng.sample(range(1, variables + 1), min(variables, rng.choice((2, 3, 3, 3, 4))))
        clauses.append(tuple(rng.choice((v, -v)) for v in chosen))
    return clauses, _signed_costs(rng, variables)


def near(form, rng, variables, extra=2):
    """The form on all but `extra` variables, which are strewn over its clauses."""
    clauses, costs = form(rng, variables - extra)
    others = range(variables - extra + 1, variables + 1)
    strewn = [
        (*clause, *(rng.choice((v, -v)) for v in others if rng.random() < 0.4))
        for clause in clauses
    ]
    return strewn, costs | {v: rng.randint(0, 20) for v in others}


FORMS = {"horn": hidden_horn, "cut": minimum_cut, "flow": minimum_cost_flow}


def component_of(variables, clauses, costs):
    """The formula as one component: a variable that is dearer when false is complemented."""
    extra = {v: costs.get(v, 0) - costs.get(-v, 0) for v in range(1, variables + 1)}
    literals = tuple(v if extra[v] >= 0 else -v for v in extra)
    return Component(
        literals,
        tuple(map(abs, extra.values())),
        tuple(tuple(x if literals[abs(x) - 1] > 0 else -x for x in clause) for clause in clauses),
    )
