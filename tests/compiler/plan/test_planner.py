from random import Random

import pytest
from oracles import optimum

import mincc


def random_3cnf(rng, variables, count):
    return [[rng.choice((v, -v)) for v in rng.sample(variables, 3)] for _ in range(count)]


def with_costs(rng, clauses):
    size = max(abs(literal) for clause in clauses for literal in clause)
    return mincc.Formula(clauses, {v: rng.randint(1, 9) for v in range(1, size + 1)})


def flower(rng, petals, size):
    """Dense petals that share variable 1 alone."""
    clauses = []
    for petal in range(petals):
        own = range(2 + petal * size, 2 + (petal + 1) * size)
        clauses += random_3cnf(rng, [1, *own], 3 * size)
    return clauses


def test_each_component_gets_its_own_engine_and_a_reason():
    rng = Random(0)
    covering = [rng.sample(range(1, 201), 8) for _ in range(90)]
    formula = with_costs(rng, covering + random_3cnf(rng, range(201, 231), 100))
    large, small = mincc.compile(formula, budget=3).summary()["components"]
    assert (large["engine"], small["engine"]) == ("search", "circuit")
    assert "no circuit" in large["why"]
    assert small["why"].startswith("mean steps: circuit")
    assert small["easy"] + small["enumerated"] == small["variables"]


def test_blocks_add_up_where_the_whole_would_multiply():
    rng = Random(1)
    program = mincc.compile(with_costs(rng, flower(rng, 8, 14)), engine="enumerate")
    summary = program.summary()
    assert len(summary["components"]) >= 8
    assert summary["step_bound"] < 2 ** sum(item["enumerated"] for item in summary["components"])
    assert program.solve([1]).stats.steps <= summary["step_bound"]


def test_blocks_agree_with_brute_force():
    rng = Random(2)
    split = 0
    for _ in range(25):
        formula = with_costs(rng, flower(rng, 2, 6))
        program = mincc.compile(formula, engine="enumerate")
        split += any("shared" in item for item in program.summary()["components"])
        for fixing in ([1], [-1, 3], [2, -9]):
            expected = optimum(formula.variable_count, formula.clauses, formula.costs, fixing)
            assert program.solve(fixing).cost == expected
    assert split >= 5


def test_max_steps_is_a_guarantee_or_an_error():
    rng = Random(3)
    formula = with_costs(rng, random_3cnf(rng, range(1, 31), 90))
    bound = mincc.compile(formula, max_steps=10**9).summary()["step_bound"]
    program = mincc.compile(formula, max_steps=bound)
    assert program.summary()["step_bound"] <= bound
    assert all(program.solve([v, -v - 1]).stats.steps <= bound for v in range(1, 30))
    with pytest.raises(mincc.BudgetError, match=r"10 steps: component 1 .* best bound of [\d,]+"):
        mincc.compile(formula, max_steps=10)
    with pytest.raises(mincc.BudgetError, match="no step bound"):
        mincc.compile(formula, engine="search", max_steps=10**9)


def test_max_steps_replaces_a_quicker_engine_that_has_no_bound():
    rng = Random(4)
    formula = with_costs(rng, [rng.sample(range(1, 201), 8) for _ in range(90)])
    assert mincc.compile(formula, budget=1).summary()["step_bound"] is None
    assert mincc.compile(formula, budget=1, max_steps=2**200).summary()["step_bound"] <= 2**200


def test_a_forced_circuit_that_cannot_be_built_is_refused():
    formula = with_costs(Random(5), random_3cnf(Random(5), range(1, 301), 700))
    with pytest.raises(mincc.BudgetError, match="circuit of a component with"):
        mincc.compile(formula, engine="circuit", budget=0.2)


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"engine": "circiut"}, "did you mean 'circuit'"),
        ({"budget": -1}, "number of seconds"),
        ({"max_steps": 1.5}, "whole number"),
        ({"instances": 3}, "list of fixings"),
    ],
)
def test_bad_options(option, message):
    with pytest.raises(mincc.OptionError, match=message):
        mincc.compile(mincc.Formula([[1, 2]]), **option)
