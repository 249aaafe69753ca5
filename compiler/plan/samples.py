"""Sample instances, on which the planner weighs one engine against another."""

from collections import defaultdict
from collections.abc import Sequence
from random import Random

from mincc.compiler.budget import Budget
from mincc.compiler.cadical import SatOracle
from mincc.compiler.component import Component, Fixing

SAMPLE_COUNT = 64
ENOUGH_SAMPLES = 16
"""A component that fewer of the user's instances touch gets made-up ones as well."""
MOST_FIXED = 12
SAMPLED_SOLUTIONS = 8


def with_defaults(fixing: Sequence[int], defaults: Fixing) -> Fixing:
    fixed = set(map(abs, fixing))
    return (*(literal for literal in defaults if abs(literal) not in fixed), *fixing)


def samples_by_component(
    components: Sequence[Component], samples: Sequence[Fixing]
) -> list[list[Fixing]]:
    """For each component, its part of each sample that touches it."""
    owners = {
        abs(literal): place
        for place, component in enumerate(components)
        for literal in component.literals
    }
    shares: list[list[Fixing]] = [[] for _ in components]
    for sample in samples:
        parts = defaultdict(list)
        for literal in sample:
            if abs(literal) in owners:
                parts[owners[abs(literal)]].append(literal)
        for place, part in parts.items():
            shares[place].append(tuple(part))
    return shares


def made_up_samples(
    component: Component, defaults: Fixing, fixable: Sequence[int], budget: Budget, seed: int
) -> list[Fixing]:
    """Half fix a few variables at random, and half as some solution has them.

    `defaults` fill up every sample, and `fixable` lists the formula's variables to choose from.
    """
    random = Random(seed)
    count = min(SAMPLE_COUNT, 2 * len(fixable))
    solutions = _solutions(component, defaults, random, budget) if count == SAMPLE_COUNT else []
    samples = []
    for place in range(count):
        chosen = random.sample(fixable, random.randint(1, min(MOST_FIXED, len(fixable) // 2 + 1)))
        if solutions and place % 2:
            solution = random.choice(solutions)
            fixing = [variable if variable in solution else -variable for variable in chosen]
        else:
            fixing = [variable * random.choice((1, -1)) for variable in chosen]
        samples.append(with_defaults(fixing, defaults))
    return samples or [defaults]


def _solutions(
    component: Component, defaults: Fixing, random: Random, budget: Budget
) -> list[set[int]]:
    solutions = []
    (assumptions,) = component.fixings([defaults])
    variables = range(1, component.size + 1)
    with SatOracle(component.clauses, budget.share(0.02)) as oracle:
        for _ in range(SAMPLED_SOLUTIONS):
            oracle.prefer([item if random.getrandbits(1) else -item for item in variables])
            if not oracle.satisfiable(assumptions):
                break
            values = zip(component.literals, oracle.solution(), strict=False)
            solutions.append({literal if value > 0 else -literal for literal, value in values})
    return solutions
