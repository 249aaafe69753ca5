"""Each sample's instances get the answers that CP-SAT gives."""

from fractions import Fraction
from pathlib import Path

import pytest
from formula_solutions import all_solutions, least_cost, optimum_by_cp_sat, switch_literals

import mincc
from mincc.lang.instances.files import read_instances
from mincc.lang.models import read_model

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


@pytest.mark.parametrize("name", ["cooling", "configurator", "diagnosis", "traffic", "exposure"])
def test_answers_match_cp_sat(name):
    formula = read_model(model_of(name))
    number = formula.vocabulary.variable
    program = mincc.compile(model_of(name), budget=0.2)
    instances = instances_of(name, formula)
    assert len(instances) >= 5
    for fix, remove, identifier, costs, _ in instances:
        fixing = [number(it) if fix[it] else -number(it) for it in fix]
        literal_costs = {
            sign * number(it): cost
            for it, pair in (costs or {}).items()
            for sign, cost in zip((1, -1), pair, strict=True)
        }
        expected = optimum_by_cp_sat(
            formula, fixing + switch_literals(formula, remove), literal_costs
        )
        assert program.solve(fix, remove=remove, costs=costs).cost == expected, identifier


def test_the_sound_adder_adds():
    formula = read_model(model_of("diagnosis"))
    fix = {name: False for name in formula.vocabulary.numbers if name.startswith("faulty")}
    first, second = 0xABCDEF, 0x7654FF
    for bit in range(24):
        fix |= {f"a({bit + 1})": first >> bit & 1, f"b({bit + 1})": second >> bit & 1}
    ((true, _),) = all_solutions(formula, fix | {"carry(0)": False})
    bits = [f"sum({bit})" for bit in range(1, 25)] + ["carry(24)"]
    assert sum(2**place for place, name in enumerate(bits) if name in true) == first + second
