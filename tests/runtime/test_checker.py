"""The checker passes true results, and names what is wrong with false ones."""

from array import array

import pytest
from commands import SAMPLES
from fuzz.damage import with_table

import mincc


@pytest.fixture(scope="module")
def cooling():
    return mincc.compile(SAMPLES / "cooling" / "cooling.lgc")


def test_true_results_pass(cooling):
    for fixing, remove, costs in [
        ({}, None, None),
        ({"broken(main)": True}, ["night", "sensor_ok"], {"sensor_ok": (1, 2), "flow": "1/3"}),
        ({"running(backup)": True}, None, None),
    ]:
        cooling.check(cooling.solve(fixing, remove, costs=costs), fixing, remove, costs=costs)


@pytest.mark.parametrize(
    ("solved", "checked", "message"),
    [
        ({}, {"fixing": {"flow": False}}, "ignores that 'flow' is fixed false"),
        ({}, {"remove": "night"}, "ignores that 'night' is removed"),
        ({"remove": "night"}, {}, "removes 'night', and the instance does not"),
        ({}, {"costs": {"flow": 1}}, "costs 3.5, not 2.5"),
        ({"costs": {"sensor_ok": (9, 4)}}, {}, "costs 2.5, not 6.5"),
    ],
)
def test_the_answer_to_another_instance_fails(cooling, solved, checked, message):
    with pytest.raises(mincc.CheckError, match=message):
        cooling.check(cooling.solve(**solved), **checked)


@pytest.mark.parametrize(
    ("table", "content", "message"),
    [
        ("/kernel/base", [1, 0], "breaks 'clause 1'"),
        ("/kernel/offset", [-1], "costs 2, not 1"),
        ("/kernel/components/0/costs", [1, 1], "costs 2, not 1"),
    ],
)
def test_a_fault_in_the_kernels_tables_is_caught(table, content, message):
    sound = mincc.compile(mincc.Formula([(1, 2)], {1: 2, 2: 2}), engine="enumerate")
    faulty = mincc.Program.from_bytes(with_table(sound.to_bytes(), table, array("q", content)))
    with pytest.raises(mincc.CheckError, match=message):
        faulty.check(faulty.solve())


def test_a_result_of_another_program_is_refused(cooling):
    other = mincc.compile(mincc.Formula([(1, 2)]))
    for result in (other.solve(), None):
        with pytest.raises(mincc.OptionError, match="a result of this program"):
            cooling.check(result)
