"""The forms that an instance may take, and the errors for those that it may not."""

from decimal import Decimal
from fractions import Fraction
from types import MappingProxyType

import numpy as np
import pytest
from commands import SAMPLES

import mincc


@pytest.fixture(scope="module")
def cooling():
    return mincc.compile(SAMPLES / "cooling" / "cooling.lgc")


def test_every_form_of_a_fixing_means_the_same(cooling):
    number = cooling.number("broken(main)")
    forms = [
        {"broken(main)": True},
        {"broken( main )": 1},
        {number: True},
        {str(number): np.True_},
        MappingProxyType({"broken(main)": True}),
        ["broken(main)"],
        [number] * 1000,
        (number,),
        {number},
        iter([number]),
        np.array([number]),
    ]
    assert [cooling.solve(form).cost for form in forms] == [50] * len(forms)
    assert cooling.solve(None).cost == cooling.solve({}).cost == Fraction(5, 2)


def test_a_variable_fixed_both_ways_is_infeasible(cooling):
    number = cooling.number("flow")
    for fixing in ([number, -number], {"flow": True, number: False}):
        assert cooling.solve(fixing).status == "infeasible"


@pytest.mark.parametrize(
    ("fixing", "message"),
    [
        ({"flwo": True}, "unknown variable 'flwo'; did you mean 'flow'"),
        ({"flow": "false"}, "True or False, not to 'false'"),
        ({"flow": 2}, "True or False, not to 2"),
        ({"flow": np.array([1, 0])}, "True or False"),
        ({-1: True}, "no variable -1"),
        ({True: True}, "name or number, not by True"),
        ([0], "no variable 0"),
        ([13], "no variable 13: the variables are 1 to 12"),
        ([-(2**70)], "no variable"),
        ([2**32 + 1], "no variable"),
        ([1.0], "name or number, not by 1.0"),
        ([True], "name or number, not by True"),
        ([[1]], "name or number"),
        ("flow", "a fixing maps names"),
        (3, "a fixing maps names"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_fixing(cooling, fixing, message):
    with pytest.raises(mincc.InstanceError, match=message):
        cooling.solve(fixing)


@pytest.mark.parametrize(
    ("remove", "message"),
    [
        (["nigth"], "did you mean 'night'"),
        ("flow", "does not mark it optional"),
        (["delivers"], "no optional rule or variable is named 'delivers'"),
        (3, "lists names"),
    ],
)
def test_a_bad_removal(cooling, remove, message):
    with pytest.raises(mincc.InstanceError, match=message):
        cooling.solve(remove=remove)


def test_a_removed_variable_cannot_be_fixed_true(cooling):
    assert not cooling.solve({"sensor_ok": False}, "sensor_ok")["sensor_ok"]
    with pytest.raises(mincc.InstanceError, match="'sensor_ok' is removed"):
        cooling.solve({"sensor_ok": True}, "sensor_ok")


def test_removing_twice_is_removing_once(cooling):
    assert cooling.solve(["broken(main)"], ["night", "night"]).cost == Fraction(85, 2)


@pytest.mark.parametrize("cost", [0.1, "0.1", "1/10", Fraction(1, 10), Decimal("0.1")])
def test_a_new_cost_is_exact(cooling, cost):
    assert cooling.solve(costs={"running(main)": cost}).cost == Fraction(1, 10)
    assert cooling.solve(costs={"flow": (None, cost)}).cost == Fraction(1, 10)


@pytest.mark.parametrize(
    ("costs", "message"),
    [
        ({"flwo": 1}, "did you mean 'flow'"),
        ({"flow": (1, 2, 3)}, r"\(if true, if false\)"),
        ({"flow": "dear"}, "not a cost"),
        ({"flow": float("inf")}, "not a cost"),
        ({"flow": float("inf")}, "not a cost"),
        ([5, 3], "costs map names"),
    ],
)
def test_bad_new_costs(cooling, costs, message):
    with pytest.raises(mincc.InstanceError, match=message):
        cooling.solve(costs=costs)


def test_a_result_with_no_solution_has_no_values(cooling):
    result = cooling.solve({"running(backup)": True})
    assert (result.cost, result.bound, result.true, result.literals) == (None, None, [], [])
    with pytest.raises(mincc.InstanceError, match="the result is infeasible"):
        result["flow"]
