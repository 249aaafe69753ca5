import random
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest
from oracles import satisfies, solutions
from search_cases import (
    check,
    optimum_by_highs,
    price,
    random_component,
    random_literals,
    random_plan,
)

from mincc.compiler.budget import Budget
from mincc.compiler.component import Component, CostPair
from mincc.compiler.maxsat.build import build
from mincc.compiler.maxsat.variable_addition import with_added_variables
from mincc.compiler.plan.plan import Branching, Request
from mincc.compiler.plan.trial import Trial
from mincc.learning.selectors.perceptron import STARTS, perceptron_selector


def with_true_pairs(rng, component, found):
    pairs = []
    for _ in range(4):
        clause = random_literals(rng, component.size, rng.randint(1, 3))
        violating = [price(each, component.costs) for each in found if set(clause).isdisjoint(each)]
        pairs.append(CostPair(clause, min(violating, default=2**62)))
    return replace(component, pairs=tuple(pairs))


@pytest.mark.parametrize("seed", range(4))
def test_agrees_with_brute_force(seed):
    rng = random.Random(seed)
    for _ in range(100):
        component = random_component(rng, rng.randint(1, 10))
        if component.size >= 9 and rng.random() < 0.5:
            component = multiplied_out(rng, component)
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


def multiplied_out(rng, component):
    """Adds the clauses of a disjunction of three conjunctions."""
    literals = random_literals(rng, component.size, 9)
    clauses = tuple(product(literals[:3], literals[3:6], literals[6:]))
    return replace(component, clauses=component.clauses[::3] + clauses)


def test_variable_addition_keeps_the_solutions():
    rng = random.Random(0)
    for _ in range(10):
        component = multiplied_out(rng, random_component(rng, 9))
        shorter = with_added_variables(component, Budget(10**7))
        assert len(shorter.clauses) < len(component.clauses) - 8
        kept = {each[:9] for each in solutions(shorter.size, shorter.clauses)}
        assert kept == set(solutions(9, component.clauses))


def three_sat(rng, size, ratio):
    clauses = tuple(random_literals(rng, size, 3) for _ in range(int(ratio * size)))
    costs = tuple(rng.randint(1, 20) for _ in range(size))
    return Component(tuple(range(1, size + 1)), costs, clauses)


def pigeons(holes):
    """One pigeon too many, and each may stay out at a cost of 1."""
    rows = [range(p * (holes + 1) + 1, (p + 1) * (holes + 1) + 1) for p in range(holes + 1)]
    apart = [(-a[h], -b[h]) for a in rows for b in rows if a[0] < b[0] for h in range(holes)]
    costs = ((0,) * holes + (1,)) * (holes + 1)
    return Component(tuple(range(1, len(costs) + 1)), costs, (*map(tuple, rows), *apart))


def test_agrees_with_highs_whatever_the_parameters():
    rng = random.Random(1)
    for _ in range(8):
        component = three_sat(rng, 40, rng.choice((2, 3, 3.8)))
        trials = [Trial(random_plan(rng, component)) for _ in range(8)]
        for _ in range(3):
            fixing = random_literals(rng, component.size, 3)
            best = optimum_by_highs(component, fixing)
            for trial in trials:
                check(trial.solve(fixing), component, fixing, component.costs, best)


def test_a_perceptron_changes_the_search_but_not_the_cost():
    rng = random.Random(5)
    component = three_sat(rng, 40, 3.5)
    branching = Branching(selector=perceptron_selector(STARTS["activity"]))
    guided = Trial(build(component, Request(Budget(10**7), branching=branching)))
    plain = Trial(build(component, Request(Budget(10**7))))
    steps = Counter()
    for least in (0, 0, 0, -9, -9) * 2:
        fixing, costs = random_literals(rng, 40, 2), [rng.randint(least, 9) for _ in range(40)]
        outcome, expected = guided.solve(fixing, costs), plain.solve(fixing, costs)
        check(outcome, component, fixing, costs, expected.cost)
        assert outcome == guided.solve(fixing, costs)
        steps.update(guided=outcome.steps, plain=expected.steps)
    assert steps["guided"] != steps["plain"]


def test_proof_long_enough_for_restarts_and_deletion():
    component = pigeons(7)
    outcome = Trial(build(component, Request(Budget(0)))).solve()
    check(outcome, component, (), component.costs, 1)
    assert outcome.nodes > 2000


def test_no_solve_depends_on_those_before_it():
    rng = random.Random(2)
    component = three_sat(rng, 60, 3)
    fixings = [random_literals(rng, 60, 6) for _ in range(8)]
    for _ in range(6):
        plan = random_plan(rng, component)
        used = Trial(plan)
        for fixing in fixings:
            used.solve(fixings[0], step_limit=rng.randrange(20_000))
            used.solve(fixing, [rng.randint(-1, 3) for _ in range(60)], 20_000)
            assert used.solve(fixing) == Trial(plan).solve(fixing)


def test_limit_gives_a_solution_and_a_bound():
    rng = random.Random(3)
    component = three_sat(rng, 70, 3)
    best = optimum_by_highs(component, ())
    trial = Trial(build(component, Request(Budget(0))))
    outcomes = {limit: trial.solve(step_limit=limit) for limit in range(0, 300_000, 10_000)}
    assert {"unknown", "feasible"} <= {outcome.status for outcome in outcomes.values()}
    for limit, outcome in outcomes.items():
        assert outcome.bound <= best
        assert outcome.steps < limit + 20_000
        if outcome.cost is not None:
            assert satisfies(outcome.literals, component.clauses)
            assert price(outcome.literals, component.costs) == outcome.cost >= best


def chains(count):
    """Rows of four variables that imply one another, tied together by one long clause."""
    links = [(-v, v + 1) for v in range(1, 4 * count) if v % 4]
    size = 4 * count
    return Component(tuple(range(1, size + 1)), (3,) * size, (*links, tuple(range(-size, 0, 4))))


def test_work_stays_near_the_fixing():
    small, large = (Trial(build(chains(n), Request(Budget(10**8)))).solve([1]) for n in (10, 3000))
    assert small.cost == large.cost == 12
    assert large.steps < small.steps + 50


def test_tuning_keeps_to_its_budget_and_repeats_itself():
    rng = random.Random(4)
    component = three_sat(rng, 80, 3)
    samples = [random_literals(rng, 80, 5) for _ in range(30)]
    plans = []
    for _ in range(2):
        whole = Budget(10**12)
        plans.append(build(component, Request(whole.share(at_most=20_000_000), samples)))
        assert 10**12 - whole.left < 22_000_000
    assert plans[0] == plans[1]
