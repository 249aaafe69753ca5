import random
from dataclasses import replace

import pytest
from oracles import satisfies, solutions

from mincc.compiler.budget import Budget
from mincc.compiler.component import Component, CostPair
from mincc.compiler.search.preparation import Preparation
from mincc.compiler.search.tactics import Tactics
from mincc.compiler.trial import Trial


def random_literals(rng, size, count):
    return tuple(v * rng.choice((1, -1)) for v in rng.sample(range(1, size + 1), min(count, size)))


def random_component(rng, size):
    positive = rng.choice((0.4, 0.6, 0.9))
    lengths = rng.choice(((1, 2, 2, 3, 3, 3, 3, 4, 5), (2, 3), (3, 3, 4)))
    clauses = tuple(
        tuple(
            abs(item) if rng.random() < positive else -abs(item)
            for item in random_literals(rng, size, rng.choice(lengths))
        )
        for _ in range(rng.randrange(4 * size))
    )
    choices = rng.choice(((1,), (0, 1, 2), range(30), (0, 1, 2**55)))
    costs = tuple(rng.choice(choices) for _ in range(size))
    return Component(tuple(range(1, size + 1)), costs, clauses)


def random_tactics(rng):
    core_steps, descent_steps = rng.choice(((10**6, 0), (0, 10**6), (1, 1), (200, 50)))
    return Tactics(
        lazy_steps=rng.choice((0, 1, 150, 10**6, 10**6)),
        core_steps=core_steps,
        descent_steps=descent_steps,
        shrink_steps=rng.choice((0, 1, 1000)),
        stratum_ratio=rng.choice((0, 1, 2)),
        hardens=rng.random() < 0.7,
    )


def random_plan(rng, component):
    """Any tactics, after a reformulation that is absent, cut short or finished."""
    prepared = Preparation.of(component)
    if steps := rng.choice((0, rng.randrange(40 * component.size**2), 10**7, 10**7)):
        prepared = prepared.reformulated(random_tactics(rng), Budget(steps))
    tactics = random_tactics(rng)
    return prepared.plan(tactics if prepared.is_tight else replace(tactics, lazy_steps=0))


def price(literals, costs):
    return sum(costs[literal - 1] for literal in literals if literal > 0)


def with_true_pairs(rng, component, found):
    pairs = []
    for _ in range(4):
        clause = random_literals(rng, component.size, rng.randint(1, 3))
        violating = [price(each, component.costs) for each in found if set(clause).isdisjoint(each)]
        pairs.append(CostPair(clause, min(violating, default=2**62)))
    return replace(component, pairs=tuple(pairs))


def check(outcome, component, fixing, costs, best):
    assert outcome.status == ("infeasible" if best is None else "optimal")
    assert outcome.cost == best
    if best is not None:
        assert satisfies(outcome.literals, component.clauses, fixing)
        assert price(outcome.literals, costs) == best


@pytest.mark.parametrize("seed", range(4))
def test_agrees_with_brute_force(seed):
    rng = random.Random(seed)
    for _ in range(100):
        component = random_component(rng, rng.randint(1, 10))
        found = [set(each) for each in solutions(component.size, component.clauses)]
        if rng.random() < 0.3:
            component = with_true_pairs(rng, component, found)
        for _ in range(3):
            trial = Trial(random_plan(rng, component))
            for _ in range(6):
                fixing = random_literals(rng, component.size, rng.randrange(4))
                signed = [rng.randint(-5, 5) for _ in component.costs]
                given = rng.choice((None, None, None, signed, [0] * component.size))
                costs = given or component.costs
                prices = (price(each, costs) for each in found if each.issuperset(fixing))
                check(
                    trial.solve(fixing, given), component, fixing, costs, min(prices, default=None)
                )
