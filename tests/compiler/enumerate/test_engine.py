import random
from dataclasses import replace

import numpy as np
import oracles
import pytest
from form_generators import FORMS, component_of, near, random_clauses
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import lil_array

from mincc.compiler.branching import RULE_NAMES
from mincc.compiler.budget import Budget
from mincc.compiler.component import CostPair
from mincc.compiler.enumerate.build import build, with_starts
from mincc.compiler.plan.plan import Branching, Request
from mincc.compiler.plan.trial import Trial
from mincc.runtime.errors import ProgramError
from mincc.runtime.tables import int32s, int64s

GENERATORS = {
    **FORMS,
    **{
        f"near {name}": lambda rng, n, form=form: near(form, rng, n) for name, form in FORMS.items()
    },
    "random": random_clauses,
}


def plan_for(kind, rng, size, rule=None):
    component = component_of(size, *GENERATORS[kind](rng, size))
    return build(component, Request(Budget(10**9), branching=Branching(rule)))


def random_fixing(rng, size, most=3):
    return [rng.choice((v, -v)) for v in rng.sample(range(1, size + 1), rng.randint(0, most))]


def check(outcome, component, fixing, costs, expected):
    assert (outcome.status, outcome.cost) == (
        "infeasible" if expected is None else "optimal",
        expected,
    )
    if expected is not None:
        assert oracles.satisfies(outcome.literals, component.clauses, fixing)
        assert oracles.cost_of(outcome.literals, dict(enumerate(costs, 1))) == expected


def check_against_brute_force(plan, rng, instances=12):
    component, trial = plan.component, Trial(plan)
    solutions = oracles.solutions(component.size, component.clauses)
    for number in range(instances):
        fixing = random_fixing(rng, component.size)
        new_costs = [rng.randint(-9, 9) for _ in component.costs] if number % 3 == 1 else None
        costs = new_costs or component.costs
        by_literal = dict(enumerate(costs, 1))
        fitting = (s for s in solutions if set(fixing).issubset(s))
        expected = min((oracles.cost_of(s, by_literal) for s in fitting), default=None)
        outcome = trial.solve(fixing, new_costs)
        check(outcome, component, fixing, costs, expected)
        assert new_costs or outcome.steps <= plan.step_bound


@pytest.mark.parametrize("kind", GENERATORS)
def test_answers_match_brute_force(kind):
    for seed in range(60):
        rng = random.Random(seed)
        check_against_brute_force(plan_for(kind, rng, rng.randint(4, 9)), rng)


@pytest.mark.parametrize("rule", RULE_NAMES)
def test_every_rule_gives_the_optimum_within_the_bound(rule):
    for seed, kind in enumerate(["random", "near cut", "near flow", "near horn"] * 2):
        rng = random.Random(seed)
        check_against_brute_force(plan_for(kind, rng, 9, rule), rng)


def highs_optimum(component, fixing, costs):
    matrix = lil_array((len(component.clauses), component.size))
    for row, clause in enumerate(component.clauses):
        for literal in clause:
            matrix[row, abs(literal) - 1] = np.sign(literal)
    demands = [1 - sum(literal < 0 for literal in clause) for clause in component.clauses]
    lower, upper = np.zeros(component.size), np.ones(component.size)
    for literal in fixing:
        lower[abs(literal) - 1] = upper[abs(literal) - 1] = literal > 0
    found = milp(
        costs,
        constraints=LinearConstraint(matrix.tocsr(), demands),
        integrality=1,
        bounds=Bounds(lower, upper),
        options={"mip_rel_gap": 0},
    )
    return round(found.fun) if found.success else None


@pytest.mark.parametrize("kind", [kind for kind in GENERATORS if kind != "random"])
def test_large_forms_match_highs(kind):
    rng = random.Random(1)
    size = 2000 if kind in FORMS else 300
    plan = plan_for(kind, rng, size)
    assert plan.facts["enumerated"] <= (0 if kind in FORMS else 2)
    component, trial, paid = plan.component, Trial(plan), []
    for number in range(6):
        fixing = random_fixing(rng, size, 12)
        repriced = number == 3 and plan.facts["form"] == "network"
        costs = [rng.randint(-20, 20) for _ in range(size)] if repriced else component.costs
        outcome = trial.solve(fixing, costs if repriced else None)
        check(outcome, component, fixing, costs, highs_optimum(component, fixing, costs))
        assert outcome.steps <= plan.step_bound
        paid.append(outcome.cost)
    assert any(paid)


@pytest.mark.parametrize("kind", ["random", "near cut", "near flow", "cut", "flow"])
def test_a_stopped_solve_gives_true_bounds_and_leaves_no_trace(kind):
    statuses = set()
    for seed in range(12):
        plan = plan_for(kind, random.Random(seed), 40)
        trial = Trial(plan)
        whole = trial.solve()
        for limit in range(1, whole.steps, whole.steps // 25 + 1):
            cut_short = trial.solve(step_limit=limit)
            statuses.add(cut_short.status)
            if whole.cost is not None:
                assert cut_short.bound <= whole.cost <= (cut_short.cost or whole.cost)
            if cut_short.cost is not None:
                assert oracles.satisfies(cut_short.literals, plan.component.clauses)
                costs = dict(enumerate(plan.component.costs, 1))
                assert oracles.cost_of(cut_short.literals, costs) == cut_short.cost
        assert trial.solve() == whole
    assert ("unknown" if kind == "flow" else "feasible") in statuses


def true_pairs(component, rng, count):
    costs = dict(enumerate(component.costs, 1))
    solutions = oracles.solutions(component.size, component.clauses)
    for _ in range(count):
        cube = random_fixing(rng, component.size)
        prices = [oracles.cost_of(s, costs) for s in solutions if set(cube).issubset(s)]
        if cube:
            yield CostPair(tuple(-literal for literal in cube), min(prices, default=None))


@pytest.mark.parametrize("kind", ["random", "near cut", "near flow", "near horn"])
def test_lemmas_pairs_and_starts_change_no_answer(kind):
    """The lemmas break the easy part's form, and the pairs are false under the new costs."""
    for seed in range(30):
        rng = random.Random(seed)
        component = plan_for(kind, rng, 9).component
        learned = list(true_pairs(component, rng, 40))
        component = replace(
            component,
            lemmas=tuple(clause for clause, cost in learned if cost is None),
            pairs=tuple(pair for pair in learned if pair.cost is not None),
        )
        plan = build(component, Request(Budget(10**9)))
        solutions = oracles.solutions(9, plan.component.clauses)[::7]
        starts = [sum(1 << v - 1 for v in solution if v > 0) for solution in solutions]
        check_against_brute_force(with_starts(plan, starts, Branching()), rng)


def test_the_least_horn_model_takes_one_node_and_touches_little():
    steps = []
    for size in 500, 5000:
        plan = plan_for("horn", random.Random(0), size)
        outcome = Trial(plan).solve([1])
        assert (outcome.status, outcome.nodes) == ("optimal", 1)
        steps.append(outcome.steps)
    assert max(steps) < 500


@pytest.mark.parametrize(
    "damage",
    [
        {"enumerated": 0},
        {"enumerated": 99},
        {"routine": 1},
        {"routine": 2},
        {"real_count": 999},
        {"complemented": int32s([20])},
        {"pair_costs": int64s([1])},
        {"starts": int64s([0])},
        {"starts": int64s([-1])},
    ],
)
def test_damaged_tables_are_refused(damage):
    plan = plan_for("random", random.Random(3), 20)
    with pytest.raises((ProgramError, ValueError)):
        Trial(replace(plan, tables={**plan.tables, **damage}))
