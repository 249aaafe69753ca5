"""What `mincc.Model` adds to the language: keys, data frames, lines and Python's own mistakes."""

import inspect
from datetime import date
from fractions import Fraction
from functools import reduce
from operator import xor

import numpy as np
import pandas as pd
import pytest

import mincc


def test_variables_serve_as_keys():
    model = mincc.Model()
    x = model.var("x", [("a", 1), ("b", 2)], [0.5, date(2030, 1, 2)], cost=[1, 2, 3, 4])
    colour = model.choice("colour", ["red", "blue"], cost={"blue": 2}, default=0)
    spare = model.var("spare", cost=-1, optional=True)
    model.add(x.sum() >= 1)
    program, last = mincc.compile(model, costs={spare: -2}), x["b", 2, date(2030, 1, 2)]
    assert last.name == "x(b, 2, 2030-01-02)"
    instance = {
        "fixing": {colour: "blue"},
        "remove": [spare],
        "costs": {last: 0, colour: {"blue": 9}},
    }
    result = program.solve(**instance)
    program.check(result, **instance)
    assert (result.cost, result[colour], result[last], result[spare]) == (9, "blue", True, False)
    assert result[x["b", :, :]] == {(2, 0.5): False, (2, date(2030, 1, 2)): True}
    assert program.solve([last]).cost == program.solve_many([{last: True}])[0].cost == 2
    assert program.solve_many(np.array([[1]]), variables=[last])[last].tolist() == [True]
    assert list(program.explain(dict.fromkeys(x, False) | {colour: "red"}).fixings) == list(x)


def test_a_maximized_amount_is_a_negative_cost():
    model = mincc.Model()
    take = model.var("take", ["a", "b", "c"])
    model.add(take.sum() <= 2)
    model.maximize((take * [3, 1, 5]).sum())
    result = mincc.compile(model).solve()
    assert (result.cost, result.true) == (-8, ["take(a)", "take(c)"])


def test_a_model_may_grow_after_it_is_compiled():
    model = mincc.Model()
    a, b = model.var("a", optional=True), model.var("b")
    either = (~a & b) | (a & ~b)
    model.add(either + b >= 1)
    assert (mincc.count(model), mincc.count(model, remove="a")) == (3, 1)
    model.add(model.var("c").iff(either))
    model.var("d")
    assert mincc.learn(model, budget=0.01).count() == 6


def test_data_frames():
    parts = pd.DataFrame({"price": [3.1, 5, 4], "kg": [4, 1, 2]}, index=["p", "q", "r"])
    model = mincc.Model()
    pick = model.var("pick", parts.index, cost=parts.price)
    size, colour = model.choice("size", np.arange(2)), model.choice("colour", pd.Series([*"rgr"]))
    model.add(pick.sum() == np.int64(2))
    model.add((parts.kg[::-1] * pick).sum() + np.float64(0.5) * size <= 5)
    model.add(model.table([size, colour], pd.DataFrame({"colour": [*"rg"], "size": [1.0, 0.0]})))
    model.minimize(
        model.lookup(pd.DataFrame({"r": [0, -9], "g": [-1, np.nan]}), size, colour, default=0)
    )
    result = mincc.compile(model).solve()
    assert result.true == ["pick(q)", "pick(r)", "size=1", "colour=r"] and result.cost == 0
    assert mincc.compile(model).solve({size: 0}).cost == Fraction("7.1")


def test_sums_that_share_a_start_stay_apart():
    model = mincc.Model()
    a, b, c = model.var("x", range(3))
    start = a + 2 * b
    longer, other = start + c, start + start
    model.add([longer == 3, other == 4, start == 2, model.max(a, c) == 1, abs(a - b) % 2 == 1])
    assert [result.literals for result in mincc.compile(model).solutions()] == [[-1, 2, 3]]


def test_a_rule_remembers_its_line():
    model = mincc.Model()
    x = model.var("x", ["a", "b"])
    line = inspect.currentframe().f_lineno
    model.add(x["a"] | x["b"])
    model.add({"b": ~x["b"]}, "off", optional=True)
    program = mincc.compile(model)
    rules = program.explain({x["a"]: False}).rules
    assert [(it.name, it.line) for it in rules] == [
        (f"line {line + 1}", line + 1),
        ("off(b)", line + 2),
    ]
    assert rules[0].file.endswith("test_model.py")
    assert program.solve({x["a"]: False}, remove="off").has_solution


MISTAKES = {
    "a & b": lambda m, x, c: x[0] and x[1],
    r"\(a <= x\) & \(x <= b\)": lambda m, x, c: 0 <= x.sum() <= 1,
    "a.isin": lambda m, x, c: c in ["red"],
    "no value 'rde'; its values are red, blue": lambda m, x, c: c == "rde",
    "product of two variables": lambda m, x, c: x[0] * x[1],
    "are no numbers": lambda m, x, c: c + 1,
    "true or false, not 'c'; compare it": lambda m, x, c: m.add(c),
    "true or false, not 3": lambda m, x, c: x[0] | 3,
    "another model": lambda m, x, c: x[0] | mincc.Model().var("y"),
    r"there is no 'x\(2\)'": lambda m, x, c: x[2],
    "is a family": lambda m, x, c: x == 1,
    r"rows\[1\]: .* has 1 values where 2": lambda m, x, c: m.table(
        [c, x[0]], [("red", 1), ("red",)]
    ),
    "a value is missing": lambda m, x, c: m.table([c], pd.DataFrame({"c": ["red", None]})),
    "both be named 'c'": lambda m, x, c: m.var("c"),
    "both be named 'r'": lambda m, x, c: [m.add(x[0], "r"), m.add(x[1], "r")],
    "needs a name": lambda m, x, c: m.add(x[0], optional=True),
    "no number for '1'": lambda m, x, c: m.var("y", range(2), cost={0: 1}),
    "none of the keys": lambda m, x, c: m.var("y", range(2), cost={7: 1}, default=0),
    "list or range of keys, not 5": lambda m, x, c: m.var("y", 5),
    "2,000,000 variables": lambda m, x, c: m.var("y", range(2000), range(2000)),
    "a priority is a whole number": lambda m, x, c: m.minimize(x[0], priority=0.5),
    "nests too deeply": lambda m, x, c: [m.add(reduce(xor, [*x] * 2000)), m.formula()],
}


@pytest.mark.parametrize(("cause", "mistake"), MISTAKES.items())
def test_mistake(cause, mistake):
    model = mincc.Model()
    x, colour = model.var("x", range(2)), model.choice("c", ["red", "blue"])
    with pytest.raises(mincc.ModelError, match=cause):
        mistake(model, x, colour)
