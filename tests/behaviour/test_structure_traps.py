"""Cases of choices, sums, priorities and inputs in which a plausible shortcut answers wrongly."""

import re
from fractions import Fraction
from itertools import product

import pytest

import mincc
from mincc import read_lgc_text


def test_helpers_of_sums_and_tables_do_not_multiply_solutions(build):
    weights = [3, 5, 7, 11, 13, 17, 19]
    total = " + ".join(f"{weight} * x({at})" for at, weight in enumerate(weights))
    text = f"""var x(0..6) choice c, d in 1..3
        rule: {total} <= 40 or (c, d, x(0)) in {{(1, 2, 1), (3, 3, 0)}}
        prefer cost 1: {total} != 31"""
    light = [sum(map(int.__mul__, weights, row)) <= 40 for row in product((0, 1), repeat=7)]
    program = build(read_lgc_text(text))
    assert program.count() == 9 * sum(light) + light.count(False)
    assert len(list(program.solutions({"c": 2, "d": 2}))) == sum(light)


def test_a_sum_is_defined_both_ways(build):
    text = "var x(1..6), big rule: big <-> not sum(i * x(i) for i in 1..6) <= 10"
    program = build(read_lgc_text(text))
    for row in product((False, True), repeat=6):
        fixing = {f"x({at})": value for at, value in enumerate(row, 1)}
        big = sum(at * value for at, value in enumerate(row, 1)) > 10
        assert program.consequences(fixing)["big"] == big


def test_priorities_too_wide_to_fold_are_settled_in_turn(build):
    text = """var a(p in 1..4) cost 1e15 + 1 priority p   var b(p in 1..4) cost 1e15 priority p
        rule: forall p in 1..4: a(p) or b(p)   rule: forall p in 2..4: b(p) -> a(p - 1)"""
    program = build(read_lgc_text(text))
    assert program._image.ranking.stages
    assert program.solve().true == ["a(1)", "a(3)", "b(2)", "b(4)"]


@pytest.mark.parametrize("cost", [5, Fraction(1, 3), 10**9, 2**61, -(2**61)])
def test_a_new_cost_never_outweighs_a_higher_priority(build, cost):
    text = "var risk cost 1 priority 1 var fix cost 2 rule: risk xor fix"
    program = build(read_lgc_text(text))
    assert program.solve(costs={"fix": cost}).costs == {1: 0, 0: cost}
    assert program.solve(costs={"risk": cost}).costs == {1: 0, 0: 2}


def test_new_costs_that_leave_no_room_for_a_lower_priority_are_refused(build):
    program = build(read_lgc_text("var a cost 1e15 + 1 priority -1 var b cost 1 rule: a or b"))
    with pytest.raises(mincc.InstanceError, match="past the limit"):
        program.solve(costs={"b": 10**15})


def test_an_input_is_false_in_every_question_until_it_is_fixed(build):
    program = build(read_lgc_text("input night cost -9 var lamp cost 2 rule r: lamp <-> night"))
    assert (program.solve().cost, program.solve({"night": True}).cost) == (0, -7)
    assert (program.count(), program.count({"night": True})) == (1, 1)
    assert program.prices() == {"night": (None, 0), "lamp": (None, 0)}
    assert program.consequences() == {"night": False, "lamp": False}
    assert len(list(program.solutions())) == 1
    assert program.explain({"lamp": True}).inputs == ["night"]


def test_a_value_is_matched_against_the_choices_own(build):
    program = build(read_lgc_text('choice c in {false, 1, "01", 0} choice d in {1, 2.5}'))
    for given, value in [(False, "false"), ("FALSE", "false"), ("01", "01"), ("1", 1), (0, 0)]:
        assert repr(program.solve({"c": given})["c"]) == repr(value)
    assert [program.solve({"d": it})["d"] for it in (1.0, "01", "2.50")] == [1, 1, 2.5]
    for name, given in [("c", "1.0"), ("c", True), ("d", True)]:
        with pytest.raises(mincc.InstanceError, match=f"the choice '{name}' has no value"):
            program.solve({name: given})


def test_a_removed_variable_counts_as_nothing_in_a_sum(build):
    text = "optional var a var b rule: 2 * a + 2 * (not a) + b <= 2 rule: not (b - a <= 0) or a"
    program = build(read_lgc_text(text))
    assert [result.true for result in program.solutions()] == [["a"]]
    assert [result.true for result in program.solutions(remove="a")] == [["b"]]


@pytest.mark.shared
def test_the_bike_model(build, shared):
    text = re.search(r"(?s)```\n(module bike.*?)```", (shared / "DESIGN.md").read_text("utf-8"))[1]
    program, trip = build(read_lgc_text(text)), {"night": True, "long_ride": True}
    answers = [
        (program.count(it), program.solve(it).costs) for it in ({}, trip, trip | {"frame": "l"})
    ]
    assert answers == [(276, {1: 0, 0: 370}), (26, {1: 0, 0: 447}), (8, {1: 1, 0: 382})]
