import random
import subprocess
import sys
from dataclasses import replace
from itertools import combinations

import oracles
import pytest
from ortools.sat.python import cp_model

from mincc.compiler.budget import Budget
from mincc.compiler.component import Component
from mincc.compiler.lp.build import build, first_relaxation
from mincc.compiler.plan.plan import Request
from mincc.compiler.plan.trial import Trial
from mincc.runtime.errors import ProgramError
from mincc.runtime.result import Status
from mincc.runtime.tables import int32s, int64s, rows


def component_of(costs, clauses):
    return Component(tuple(range(1, len(costs) + 1)), tuple(costs), tuple(map(tuple, clauses)))


def request(samples=()):
    return Request(Budget(20_000_000), samples)


def signed(rng, size, count, negative=0.5):
    chosen = rng.sample(range(1, size + 1), min(count, size))
    return tuple(-variable if rng.random() < negative else variable for variable in chosen)


def covering(rng, size, count, width, dearest):
    clauses = [signed(rng, size, rng.randint(2, width), 0) for _ in range(count)]
    return component_of([rng.randint(1, dearest) for _ in range(size)], clauses)


def check(outcome, clauses, costs, fixing, optimum):
    if optimum is None:
        assert outcome.status is Status.INFEASIBLE
        return
    assert (outcome.status, outcome.cost, outcome.bound) == (Status.OPTIMAL, optimum, optimum)
    assert oracles.satisfies(outcome.literals, clauses, fixing)
    assert oracles.cost_of(outcome.literals, dict(enumerate(costs, 1))) == optimum


def cp_sat_optimum(clauses, costs, fixing):
    model = cp_model.CpModel()
    variables = [model.new_bool_var("") for _ in costs]
    for clause in [*clauses, *([literal] for literal in fixing)]:
        model.add_bool_or(variables[x - 1] if x > 0 else ~variables[-x - 1] for x in clause)
    model.minimize(sum(cost * variable for cost, variable in zip(costs, variables, strict=True)))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    if solver.solve(model) != cp_model.OPTIMAL:
        return None
    return sum(cost for cost, item in zip(costs, variables, strict=True) if solver.value(item))


COSTS = {
    "small": lambda rng: rng.randint(0, 9),
    "equal": lambda rng: 1,
    "multiples": lambda rng: 6 * rng.randint(0, 4),
    "nearly equal and huge": lambda rng: 2**58 + rng.randint(0, 3),
    "huge beside small": lambda rng: rng.choice([2**58, 2**40, 0]) + rng.randint(0, 3),
}


@pytest.mark.parametrize("kind", COSTS)
@pytest.mark.parametrize("negative", [0, 0.25, 0.6])
def test_agrees_with_brute_force_on_any_clauses_and_costs(kind, negative):
    rng, draw = random.Random(f"{kind} {negative}"), COSTS[kind]
    for _ in range(20):
        size = rng.randint(1, 9)
        lengths = rng.choices([1, 2, 3, 4], [1, 16, 16, 4], k=rng.randint(1, 4 * size))
        clauses = [signed(rng, size, length, negative) for length in lengths]
        component = component_of([draw(rng) for _ in range(size)], clauses)
        relaxation = first_relaxation(component, Budget(10**7))
        solutions = oracles.solutions(size, clauses)
        eager = relaxation.with_settings(aspiration=rng.choice((1, 5)), reliability=2)
        for trial in Trial(relaxation.plan), Trial(eager.plan), Trial(relaxation.keeping([]).plan):
            for _ in range(10):
                fixing = signed(rng, size, rng.randint(0, 4))
                new = [rng.choice((1, 1, -1)) * draw(rng) // 2 for _ in range(size)]
                for given, costs in (None, component.costs), (new, new):
                    prices = dict(enumerate(costs, 1))
                    fitting = [found for found in solutions if set(fixing) <= set(found)]
                    least = min((oracles.cost_of(found, prices) for found in fitting), default=None)
                    check(trial.solve(fixing, given), clauses, costs, fixing, least)


def packing(rng):
    bids = [set(rng.sample(range(30), rng.randint(2, 4))) for _ in range(60)]
    clauses = [(a + 1, b + 1) for a, b in combinations(range(60), 2) if bids[a] & bids[b]]
    return component_of([len(bid) * rng.randint(80, 120) for bid in bids], clauses)


def facilities(rng):
    serves = [[8 + 8 * client + site for site in range(1, 9)] for client in range(12)]
    opened = [(-link, site) for links in serves for site, link in enumerate(links, 1)]
    return component_of([60] * 8 + [rng.randint(1, 50) for _ in range(96)], serves + opened)


KINDS = {
    "weighted cover": lambda rng: covering(rng, 200, 80, 14, 30),
    "equal cover": lambda rng: covering(rng, 40, 90, 5, 1),
    "packing": packing,
    "facilities": facilities,
}


@pytest.mark.parametrize("kind", KINDS)
def test_agrees_with_cp_sat_beyond_brute_force(kind):
    rng = random.Random(kind)
    component = KINDS[kind](rng)
    samples = [signed(rng, component.size, 4) for _ in range(5)]
    plan = build(component, request(samples))
    trial, clauses = Trial(plan), plan.component.clauses
    for turn in range(8):
        fixing = signed(rng, component.size, turn, 0.3)
        new = [cost + rng.randint(-3, 3) for cost in plan.component.costs] if turn % 3 else None
        costs = new or plan.component.costs
        optimum = cp_sat_optimum(clauses, costs, fixing)
        check(trial.solve(fixing, new), clauses, costs, fixing, optimum)


@pytest.fixture(scope="module")
def hard_plan():
    return build(covering(random.Random(1), 120, 300, 9, 3), Request(Budget(4_000_000)))


def test_no_solve_depends_on_those_before_it(hard_plan):
    rng = random.Random(2)
    queries = [
        (signed(rng, 120, 12), costs, limit)
        for costs in (None, [rng.randint(-1, 9) for _ in range(120)])
        for limit in (0, 3000, 100_000, 3_000_000)
        for _ in range(3)
    ]
    alone = [Trial(hard_plan).solve(*query) for query in queries]
    assert {Status.OPTIMAL, Status.FEASIBLE} <= {outcome.status for outcome in alone}
    trial = Trial(hard_plan)
    for place in rng.choices(range(len(queries)), k=60):
        assert trial.solve(*queries[place]) == alone[place]


def test_a_limit_gives_a_solution_and_a_true_bound(hard_plan):
    trial, component = Trial(hard_plan), hard_plan.component
    fixing = signed(random.Random(3), 120, 6)
    full = trial.solve(fixing)
    assert full.status is Status.OPTIMAL
    bounds = []
    for limit in 0, full.steps // 100, full.steps // 10, full.steps // 2:
        outcome = trial.solve(fixing, step_limit=limit)
        assert outcome.status is Status.FEASIBLE
        assert outcome.bound <= full.cost <= outcome.cost
        assert outcome.steps <= limit + 50_000
        assert oracles.satisfies(outcome.literals, component.clauses, fixing)
        assert (
            oracles.cost_of(outcome.literals, dict(enumerate(component.costs, 1))) == outcome.cost
        )
        bounds.append(outcome.bound)
    assert bounds == sorted(bounds) and bounds[-1] > 0.8 * full.cost


def test_a_slow_instance_gets_the_dropped_rows_back():
    rng = random.Random(6)
    whole = first_relaxation(KINDS["weighted cover"](rng), Budget(10**7))
    clauses, costs = whole.plan.component.clauses, whole.plan.component.costs
    bare = Trial(whole.keeping([]).plan)
    for patience in 1, 20_000:
        guarded = whole.with_settings(fallback=whole.plan.tables, patience=patience)
        trial = Trial(guarded.keeping([]).plan)
        for _ in range(3):
            fixing = signed(rng, 200, 4)
            outcome = trial.solve(fixing)
            check(outcome, clauses, costs, fixing, cp_sat_optimum(clauses, costs, fixing))
            assert bare.solve(fixing, step_limit=outcome.steps).status is not Status.OPTIMAL


def test_the_stored_bound_and_solution_do_not_outlive_their_costs():
    plan = build(component_of([5, 7, 9], [(1, 2, 3)]), request())
    assert plan.tables["floor"] == 5
    cheap = [1 if cost == 9 else cost for cost in plan.component.costs]
    assert Trial(plan).solve(costs=cheap).cost == 1


def test_a_poor_root_changes_no_answer():
    rng = random.Random(4)
    plan = build(covering(rng, 60, 40, 6, 20), request())
    for tight, basic in ([], []), (rng.choices(range(40), k=50), rng.choices(range(60), k=50)):
        tables = {"tight": int32s(tight), "basic": int32s(basic)}
        poor = Trial(replace(plan, tables={**plan.tables, **tables, "solution": int32s([])}))
        for _ in range(20):
            fixing = signed(rng, 60, 6)
            assert poor.solve(fixing).cost == Trial(plan).solve(fixing).cost


@pytest.mark.parametrize(
    "damage",
    [
        {"tight": int32s([1])},
        {"basic": int32s([3])},
        {"solution": int32s([3])},
        {"least": int64s([0])},
        {"least": int64s([1, 1])},
        {"weights": int64s([1, 1])},
        {"weights": int64s([2**60, 1, 1])},
        {"rows": rows([[0, 1, 2]])},
        {"rows": rows([[0, 2, 6]])},
        {"aspiration": -1},
        {"floor": -1},
    ],
)
def test_damaged_tables_are_refused(damage):
    plan = build(component_of([5, 7, 9], [(1, 2, 3)]), request())
    with pytest.raises((ProgramError, ValueError)):
        Trial(replace(plan, tables={**plan.tables, **damage}))


def test_the_same_request_gives_the_same_plan():
    component = packing(random.Random(5))
    assert build(component, request([(1, -2)])) == build(component, request([(1, -2)]))


def test_what_does_not_suit_is_declined():
    assert build(component_of([1, 1], []), request()) is None
    assert build(component_of([1], [(1,), (-1,)]), request()) is None
    assert build(component_of([1, 1], [(1, 2)]), Request(Budget(0))) is None


def test_mixed_signs_are_declined_without_importing_scipy():
    script = """
import sys
from mincc.compiler.budget import Budget
from mincc.compiler.component import Component
from mincc.compiler.lp.build import build
from mincc.compiler.plan.plan import Request
component = Component((1, 2, 3), (1, 1, 1), ((1, -2, 3), (-1, 2, 3), (1, 2, -3)))
print(build(component, Request(Budget(10**8))), "scipy" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "None False\n"
