import pickle
import signal
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import combinations
from random import Random

import numpy as np
import oracles
import pytest
from commands import SAMPLES
from form_generators import random_clauses

import mincc


def facts(result):
    return result.status, result.cost, result.bound, result.literals, result.stats


def random_fixings(size, count, longest=4):
    rng = Random(count)
    return [
        [rng.choice((1, -1)) * rng.randint(1, size) for _ in range(rng.randint(0, longest))]
        for _ in range(count)
    ]


def padded(fixings, dtype=np.int32):
    return np.array([[*fixing, *[0] * (4 - len(fixing))] for fixing in fixings], dtype)


@pytest.fixture(scope="module")
def cooling():
    return mincc.compile(SAMPLES / "cooling/cooling.lgc")


@pytest.fixture(scope="module")
def endless():
    """Variable 1 puts 13 pigeons into 12 holes."""
    places = [range(2 + 12 * pigeon, 14 + 12 * pigeon) for pigeon in range(13)]
    apart = [(-a, -b) for hole in zip(*places, strict=True) for a, b in combinations(hole, 2)]
    formula = mincc.Formula([*([-1, *row] for row in places), *apart], {1: 1})
    return mincc.compile(formula, engine="search", budget=0)


@pytest.mark.parametrize("engine", ["enumerate", "circuit", "search"])
def test_threads_give_the_answers_of_single_solves(engine):
    formula = mincc.Formula(*random_clauses(Random(3), 70, 2.6))
    program = mincc.compile(formula, engine=engine, budget=2)
    fixings = random_fixings(len(program.variables), 200)
    expected = [facts(program.solve(fixing)) for fixing in fixings]
    assert {status for status, *_ in expected} == {"optimal", "infeasible"}
    for jobs in (1, 3):
        assert list(map(facts, program.solve_many(iter(fixings), jobs))) == expected
    results = program.solve_many(padded(fixings), jobs=2)
    assert list(map(facts, results)) == expected
    assert [(np.flatnonzero(row) + 1).tolist() for row in results.values] == [
        [literal for literal in literals if literal > 0] for *_, literals, _ in expected
    ]
    with ThreadPoolExecutor(3) as threads:
        assert list(map(facts, threads.map(program.solve, fixings))) == expected
    assert list(map(facts, pickle.loads(pickle.dumps(program)).solve_many(fixings))) == expected


def test_arrays_match_brute_force():
    clauses, costs = random_clauses(Random(5), 8, 1.5)
    costs = {literal: Fraction(cost - 7, 3) for literal, cost in costs.items()}
    program, fixings = mincc.compile(mincc.Formula(clauses, costs)), random_fixings(8, 80)
    optima = [oracles.optimum(8, clauses, costs, fixing) for fixing in fixings]
    results = program.solve_many(np.asfortranarray(padded(fixings, np.int8)), 2)
    assert results.has_solution.tolist() == [cost is not None for cost in optima]
    assert ((results.status == mincc.Status.OPTIMAL) == results.has_solution).all()
    assert results.scaled_cost.tolist() == [(cost or 0) * results.scale for cost in optima]
    rounded = [np.nan if cost is None else float(cost) for cost in optima]
    np.testing.assert_array_equal([results.cost, results.bound], [rounded, rounded])
    assert [*zip(results.nodes, results.steps, strict=True)] == [it.stats for it in results]
    assert facts(results[2:][-1]) == facts(pickle.loads(pickle.dumps(results))[79])


def test_a_long_run_of_quick_instances_loses_none(cooling):
    fixings = padded(random_fixings(12, 500))
    results = cooling.solve_many(np.tile(fixings, (200, 1)), jobs=4)
    np.testing.assert_array_equal(results.cost, np.tile(cooling.solve_many(fixings).cost, 200))


def test_columns_may_be_variables(cooling):
    columns = ["broken(main)", "flow"]
    table = np.array([[1, np.nan], [1, 1], [np.nan, 0], [np.nan, np.nan]])
    for array in (table, np.ma.array(np.nan_to_num(table).astype(bool), mask=np.isnan(table))):
        results = cooling.solve_many(array, variables=columns, remove=iter(["night"]))
        assert results.cost.tolist() == [42.5, 42.5, 10, 2.5]
        assert results["running(backup)"][:3].tolist() == [True, True, False]
    assert cooling.solve_many(results.values, remove="night").cost.tolist() == [42.5, 42.5, 10, 2.5]


@pytest.mark.parametrize("costs", [{"flow": (Fraction(1, 7), -3)}, {"flow": (10**30, 10**30 + 1)}])
def test_names_removals_and_new_costs_hold_for_every_instance(cooling, costs):
    fixings = [{"broken(main)": True}, ["open(main,2)"], None, (3, -11)]
    terms = {"remove": ["night", "sensor_ok"], "costs": costs}
    expected = [facts(cooling.solve(fixing, **terms)) for fixing in fixings]
    assert list(map(facts, cooling.solve_many(fixings, 2, **terms))) == expected
    results = cooling.solve_many(np.array([[3]]), **terms)
    assert Fraction(int(results.scaled_cost[0]), results.scale) == expected[0][1]


def test_the_quick_path_for_removals_matches_the_general_one(cooling):
    for remove in ("night", ["sensor_ok"], ("night", "sensor_ok"), []):
        for fixing in random_fixings(11, 40):
            general = cooling.solve(fixing, remove, time_limit=1e6)
            assert facts(cooling.solve(fixing, remove)) == facts(general)
    for remove in (["sensor_ok"], ["nigth"], [["night"]]):
        with pytest.raises(mincc.InstanceError):
            cooling.solve({"sensor_ok": True}, remove)


def test_nothing_gives_nothing(cooling):
    assert cooling.solve_many([], 2) == []
    assert cooling.solve_many(np.zeros((0, 3), int), 2).values.shape == (0, 12)
    assert cooling.solve_many(np.zeros((2, 0), int), 2).cost.tolist() == [2.5, 2.5]


@pytest.mark.parametrize(
    ("fixings", "options", "message"),
    [
        ([[], ["flwo"]], {}, r"fixings\[1\]: unknown variable 'flwo'; did you mean 'flow'"),
        ([3, -7], {}, r"fixings\[0\]: a fixing"),
        ({"flow": True}, {}, "a list of fixings"),
        ([[12]], {"remove": "sensor_ok"}, "removed"),
        ([[1]], {"variables": ["flow"]}, "NumPy"),
        ([[1]], {"jobs": 0}, "jobs"),
        ([[1]], {"time_limit": -1}, "time limit"),
        (np.array([3, -7]), {}, "shape"),
        (np.array([[1, 0], [2, -13]]), {}, r"fixings\[1, 1\] is -13"),
        (np.array([[2**32 + 1]]), {}, "1 to 12"),
        (np.array([[1.0]]), {}, "variables"),
        (np.array([["flow"]]), {}, "numbers"),
        (np.array([[12]]), {"remove": "sensor_ok"}, "removed"),
        (np.array([[-1]]), {"variables": ["flow"]}, "0 for false"),
        (np.array([[1, 0]]), {"variables": ["flow"]}, "2 columns"),
    ],
)
def test_bad_input_says_where(cooling, fixings, options, message):
    with pytest.raises(mincc.MinccError, match=message):
        cooling.solve_many(fixings, **options)


def test_values_mistaken_for_numbers_get_a_warning(cooling):
    with pytest.warns(mincc.MinccWarning, match="variables"):
        cooling.solve_many(np.array([[1, 0, -1]]))


def test_a_rule_in_python_is_asked_in_batches_too():
    asked = []

    def rule(node):
        asked.append(node)
        return node.variables[-1]

    formula = mincc.Formula(*random_clauses(Random(3), 25, 2.5))
    program = mincc.compile(formula, engine="enumerate", rule=rule)
    fixings = random_fixings(25, 20)
    expected = [facts(program.solve(fixing)) for fixing in fixings]
    assert asked
    for given in (fixings, padded(fixings)):
        assert list(map(facts, program.solve_many(given, 2))) == expected


def test_the_time_limit_is_for_each_instance(endless):
    results = endless.solve_many([[1], [-1], [1], [1]], 2, time_limit=0.02)
    assert [result.status for result in results] == ["unknown", "optimal", "unknown", "unknown"]


@pytest.mark.parametrize("fixings", [[[1]] * 4, [[-1], [1]]])
def test_an_interrupt_ends_every_thread(endless, fixings):
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
    try:
        with pytest.raises(KeyboardInterrupt):
            endless.solve_many(fixings, 2)
    finally:
        signal.signal(signal.SIGVTALRM, before)
    assert [result.cost for result in endless.solve_many([[2], [-1]], 2)] == [0, 0]
