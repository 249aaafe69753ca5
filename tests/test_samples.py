"""Each sample's instances get the answers that CP-SAT gives."""

import runpy
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pytest
from formula_solutions import all_solutions, least_cost, optimum_by_cp_sat

import mincc
from mincc.lang.instances.files import read_instances
from mincc.lang.models import read_model
from mincc.runtime.query import all_literals, by_variable

SAMPLES = Path(__file__).parent.parent / "samples"
pytestmark = pytest.mark.filterwarnings("error::mincc.MinccWarning")


def model_of(name):
    return SAMPLES / name / f"{name}.lgc"


def instances_of(name, formula):
    (path,) = (SAMPLES / name).glob("instances.*")
    return list(read_instances(path, formula.vocabulary))


def test_the_cooling_model_has_its_known_solutions():
    formula = read_model(model_of("cooling"))
    broken = {"broken(main)": True}
    assert len(all_solutions(formula)) == 256
    assert least_cost(formula) == Fraction(5, 2)
    assert least_cost(formula, broken) == 50
    assert least_cost(formula, broken, ["night"]) == Fraction(85, 2)


def assert_optimal(program, formula, fix, remove=(), costs=None):
    """CP-SAT gets one objective, in which each priority weighs far more than the one below."""
    vocabulary, lowered = formula.vocabulary, formula.lowered()
    weighted = Counter(lowered.costs)
    for name, given in by_variable(vocabulary, costs or {}):
        pair = given if isinstance(given, tuple | list) else [given]
        for sign, cost in zip((1, -1), pair, strict=False):
            if cost is not None:
                weighted[sign * vocabulary.variable(name)] = cost
    for priority, own in formula.priorities.items():
        weighted.update({literal: cost * 10 ** (5 * priority) for literal, cost in own.items()})
    expected = optimum_by_cp_sat(lowered, all_literals(vocabulary, fix, remove), weighted)
    found = program.solve(fix, remove=remove, costs=costs).costs
    assert (found and sum(cost * 10 ** (5 * at) for at, cost in found.items())) == expected


@pytest.mark.parametrize(
    "name", ["cooling", "configurator", "diagnosis", "traffic", "exposure", "roster"]
)
def test_answers_match_cp_sat(name):
    formula = read_model(model_of(name))
    program = mincc.compile(model_of(name), budget=1)
    instances = instances_of(name, formula)
    assert len(instances) >= 5
    for instance in instances:
        assert_optimal(program, formula, instance.fix, instance.remove, instance.costs)


def test_the_menu_is_built_from_a_data_frame(capsys):
    model = runpy.run_path(SAMPLES / "menu/menu.py", run_name="__main__")["model"]
    assert capsys.readouterr().out.startswith("price 26.40, repeated dishes 1\nmon: ")
    fix = {"meatless(mon)": True, "serve(wed, beef stew)": True}
    assert_optimal(mincc.compile(model, budget=0.2), model.formula(), fix)


def test_the_sound_adder_adds():
    formula = read_model(model_of("diagnosis"))
    fix = {name: False for name in formula.vocabulary.numbers if name.startswith("faulty")}
    first, second = 0xABCDEF, 0x7654FF
    for bit in range(24):
        fix |= {f"a({bit + 1})": first >> bit & 1, f"b({bit + 1})": second >> bit & 1}
    ((true, _),) = all_solutions(formula, fix | {"carry(0)": False})
    bits = [f"sum({bit})" for bit in range(1, 25)] + ["carry(24)"]
    assert sum(2**place for place, name in enumerate(bits) if name in true) == first + second
