from dataclasses import replace
from random import Random

import pytest
from form_generators import component_of, random_clauses
from oracles import cost_of, satisfies, solutions

from mincc.compiler.budget import Budget
from mincc.compiler.circuit.build import STRATEGIES, WITH_LEMMAS, build
from mincc.compiler.circuit.counting import count_solutions
from mincc.compiler.circuit.recording import Recorder
from mincc.compiler.component import Component
from mincc.compiler.plan.plan import Request
from mincc.compiler.plan.trial import Trial
from mincc.runtime.result import Status


def random_fixing(rng, size, most):
    chosen = rng.sample(range(1, size + 1), rng.randint(0, min(size, most)))
    return [rng.choice((variable, -variable)) for variable in chosen]


def band(rng, size, reach):
    """Clauses over nearby variables: many words of a bit set, and yet a small circuit."""
    clauses = []
    for first in range(1, size - reach + 2):
        others = rng.sample(range(first + 1, first + reach), 2)
        clauses.append(tuple(rng.choice((v, -v)) for v in (first, *others)))
    costs = tuple(rng.choice((0, rng.randint(1, 50))) for _ in range(size))
    return Component(tuple(range(1, size + 1)), costs, tuple(clauses))


@pytest.mark.parametrize("strategy", STRATEGIES, ids=range(len(STRATEGIES)))
def test_every_strategy_gives_the_optimum_count_and_prices(strategy):
    rng = Random(1)
    for _ in range(40):
        size = rng.randint(1, 9)
        component = component_of(size, *random_clauses(rng, size, rng.choice((0.5, 2, 4))))
        plan = Recorder(component, Budget(10**9), None).record(strategy, 10**9).plan
        trial, clauses = Trial(plan), plan.component.clauses
        every = solutions(size, clauses)
        for _ in range(8):
            fixing = random_fixing(rng, size, 4)
            new_costs = rng.choice((None, [rng.randint(-9, 9) for _ in range(size)]))
            costs = dict(enumerate(new_costs or plan.component.costs, 1))
            left = {found: cost_of(found, costs) for found in every if set(fixing) <= set(found)}
            outcome = trial.solve(fixing, new_costs)
            assert outcome.cost == min(left.values(), default=None)
            assert not left or left[tuple(outcome.literals)] == outcome.cost
            assert outcome.steps <= plan.step_bound
            assert count_solutions(plan, fixing) == len(left)
            prices = {}
            for found, cost in left.items():
                prices |= {literal: min(cost, prices.get(literal, cost)) for literal in found}
            assert trial.prices(fixing, new_costs) == prices


def test_the_descent_agrees_with_the_plain_pass_on_wide_circuits():
    rng = Random(2)
    for size in (63, 64, 65, 200, 700):
        plan = build(band(rng, size, 8), Request(Budget(10**9)))
        trial, costs = Trial(plan), plan.component.costs
        doubled = [2 * cost for cost in costs]
        for _ in range(150):
            fixing = random_fixing(rng, size, 25)
            descent, plain = trial.solve(fixing), trial.solve(fixing, doubled)
            assert descent.status is plain.status
            assert descent.steps <= plan.step_bound
            if descent.status is Status.OPTIMAL:
                assert 2 * descent.cost == plain.cost
                assert satisfies(descent.literals, plan.component.clauses, fixing)
                assert cost_of(descent.literals, dict(enumerate(costs, 1))) == descent.cost


def test_one_fixing_visits_little_of_a_large_circuit():
    plan = build(band(Random(3), 2000, 6), Request(Budget(10**9)))
    trial = Trial(plan)
    visited = [trial.solve([variable]).nodes for variable in range(1, 2001, 40)]
    assert 0 < sum(visited) / len(visited) < plan.facts["nodes"] / 10


def test_lemmas_feed_the_search():
    rng = Random(4)
    clauses, costs = random_clauses(rng, 12, 2.5)
    component = component_of(12, clauses, costs)
    every = solutions(12, component.clauses)
    literals = [sign * variable for variable in range(1, 13) for sign in (1, -1)]
    lemmas = tuple(
        (one, other)
        for one in literals
        for other in literals
        if abs(one) < abs(other) and all(one in found or other in found for found in every)
    )
    recorder = Recorder(replace(component, lemmas=lemmas), Budget(10**9), None)
    with_lemmas = recorder.record(WITH_LEMMAS[1], 10**9)
    assert with_lemmas.steps != recorder.record(STRATEGIES[1], 10**9).steps
    assert count_solutions(with_lemmas.plan) == len(every) > 0


def test_a_hopeless_circuit_is_dropped_early_unless_it_is_forced():
    rng = Random(5)
    clauses = [[rng.choice((v, -v)) for v in rng.sample(range(1, 301), 3)] for _ in range(700)]
    component = component_of(300, clauses, {})
    budget = Budget(10**10)
    assert build(component, Request(budget, patient=False)) is None
    assert 10**10 - budget.left < 4 * 10**8
    budget = Budget(3 * 10**7)
    assert build(component, Request(budget)) is None
    assert budget.left == 0
