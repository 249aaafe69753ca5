"""What `compile` says that a solve will cost, and its limit on memory."""

import random
import warnings

import pytest
from behaviour.larger_classes import endless, fixing_for, random_class
from behaviour.larger_structures import network
from commands import SAMPLES, run_mincc

import mincc
from mincc.compiler.compilation import Compilation


def test_the_forecast_is_what_the_samples_take():
    rng = random.Random(1)
    formula = random_class(rng)
    samples = list(filter(None, (fixing_for(formula, rng) for _ in range(30))))
    with warnings.catch_warnings(action="error"):
        program = mincc.compile(formula, engine="search", instances=samples, budget=0.05)
    steps = [result.stats.steps for result in program.solve_many(samples)]
    forecast = program.summary()["forecast"]
    assert (forecast["samples"], forecast["made_up"]) == (len(samples), False)
    assert forecast["mean_steps"] == pytest.approx(sum(steps) / len(steps), rel=0.05)
    assert forecast["worst_steps"] == pytest.approx(max(steps), rel=0.05)


def test_a_class_that_will_be_slow_is_named_in_a_warning():
    model = endless()
    model = mincc.Formula(model.clauses, model.costs, names={3: "crowded"})
    words = r"2 of 2 sample instances were cut short, mostly in .* around crowded.*raise --budget"
    with pytest.warns(mincc.MinccWarning, match=words):
        program = mincc.compile(model, instances=[[1, -2]] * 5, budget=0.01)
    assert program.summary()["forecast"]["cut_short"] == 2


def test_the_command_ends_with_the_forecast(tmp_path):
    done = run_mincc("compile", SAMPLES / "cooling/cooling.lgc", "-o", tmp_path / "c.mcc")
    forecast = mincc.load(tmp_path / "c.mcc").summary()["forecast"]
    said = "a solve takes {mean_steps:,} steps on average and {worst_steps:,} at worst, over "
    assert said.format(**forecast) + f"{forecast['samples']} made-up instances" in done.stdout


@pytest.mark.parametrize("shape", [random_class, network])
def test_a_method_that_would_pass_the_memory_gives_way(shape):
    formula = shape(random.Random(1))
    roomy, tight = (mincc.compile(formula, budget=0.5, memory=it) for it in (4, 1e-6))
    assert Compilation.of(roomy).plans[0].engine == "circuit"
    assert Compilation.of(tight).plans[0].engine not in ("circuit", "buckets")
    fixings = [[variable] for variable in range(1, 30)]
    first, second = ([it.cost for it in own.solve_many(fixings)] for own in (roomy, tight))
    assert first == second
    with pytest.raises(mincc.BudgetError, match="memory"):
        mincc.compile(formula, engine="circuit", budget=0.5, memory=1e-6)


@pytest.mark.parametrize("memory", [0, -1, float("nan"), "4"])
@pytest.mark.parametrize("function", [mincc.compile, mincc.learn])
def test_a_memory_that_is_no_size_is_refused(function, memory):
    with pytest.raises(mincc.OptionError, match="gigabytes"):
        function(mincc.Formula([(1, 2)]), memory=memory)
