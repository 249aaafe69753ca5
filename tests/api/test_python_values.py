"""Each kind of Python value, passed to each public call that takes it.

A role, such as "fixing", has calls and values. Every value says what the role's first one says in
plain Python, so every call must give the same for it. The values of `refused` must raise.
"""

import math
from collections import ChainMap, OrderedDict, namedtuple
from decimal import Decimal
from enum import IntEnum, StrEnum
from fractions import Fraction
from functools import cache
from itertools import product
from types import MappingProxyType
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest

import mincc
from mincc.runtime.query import all_literals

pytestmark = pytest.mark.filterwarnings("error::mincc.MinccWarning")

FORMULA = mincc.read_lgc_text("""
    var kettle cost 1
    var stove cost 10
    var oven cost 100
    choice fuel in {gas, wood} cost {gas: 1000, wood: 2000}
    var hood cost 10000
    rule cooks: kettle or stove or oven
    rule wired: oven -> fuel == gas
    optional rule vented: hood
    optional rule tea: kettle
    prefer quiet cost 0.5: not stove
""")
Word = StrEnum("Word", ["kettle", "stove", "oven", "fuel", "wood", "tea", "vented"])
Number = IntEnum("Number", ["kettle", "stove", "oven"])
MISSING = {"None": None, "NaN": math.nan, "float32 NaN": np.float32("nan"), "NA": pd.NA}


@cache
def program():
    return mincc.compile(FORMULA)


@cache
def stoveless():
    return mincc.compile(mincc.Formula([[-2, 3]], names=dict(enumerate(program().variables, 1))))


class Role(NamedTuple):
    """Values are made anew for each call, since a generator serves once."""

    calls: dict
    values: dict
    refused: dict
    other: object
    """A plain value with another meaning: no call may give the same for it."""


def mappings(plain, spare):
    """The ways to hold a mapping. `spare` is a further key, for which nothing is given."""
    record = namedtuple("Record", reversed(plain))
    return {
        "dict": lambda: dict(plain),
        "ordered dict": lambda: OrderedDict(plain),
        "read-only mapping": lambda: MappingProxyType(plain),
        "chain map": lambda: ChainMap({}, plain),
        "items": plain.items,
        "named tuple": lambda: record(**plain),
        "series": lambda: pd.Series(plain),
        "series of objects": lambda: pd.Series(plain, dtype=object),
        "NumPy keys": lambda: {np.str_(key): value for key, value in plain.items()},
        "enum keys": lambda: {Word(key): value for key, value in plain.items()},
        "NumPy values": lambda: {key: np.array([value])[0] for key, value in plain.items()},
        **{f"with {name}": lambda it=it: plain | {spare: it} for name, it in MISSING.items()},
        "series with NaN": lambda: pd.Series(plain | {spare: math.nan}),
    }


def lists(plain):
    return {
        "list": lambda: list(plain),
        "tuple": lambda: tuple(plain),
        "generator": lambda: (item for item in plain),
        "keys": lambda: dict.fromkeys(plain).keys(),
        "array": lambda: np.array(plain),
        "NumPy items": lambda: list(np.array(plain)),
        "index": lambda: pd.Index(plain),
        "column": lambda: pd.Series(plain),
        "nullable array": lambda: pd.array(plain),
    }


def unordered(plain):
    gaps = {f"list with {name}": lambda it=it: [*plain, it] for name, it in MISSING.items()}
    return lists(plain) | gaps | {"set": lambda: set(plain), "frozenset": lambda: frozenset(plain)}


def wholes(number):
    kinds = (int, np.int64, np.int16, np.uint8)
    return {kind.__name__: lambda kind=kind: kind(number) for kind in kinds}


def reals(text):
    kinds = (float, np.float64, np.float32, Fraction, Decimal)
    return {kind.__name__: lambda kind=kind: kind(text) for kind in kinds}


def given(**values):
    return {name.replace("_", " "): lambda it=it: it for name, it in values.items()}


def seen(result):
    return result.cost, result.literals


def passes_check(result, *arguments, **options):
    try:
        program().check(result, *arguments, **options)
    except mincc.CheckError:
        return False
    return True


def clicked(act):
    session = program().session({"stove": False}, "tea")
    return act(session), session.fixing, session.result.cost


def instance_calls(argument, plain, **rest):
    """Every call that takes an instance, with the value as this argument of it."""

    def each(call):
        return lambda value: call(**rest, **{argument: value})

    calls = {
        "solve": lambda **it: seen(program().solve(**it)),
        "solve with a limit": lambda **it: seen(program().solve(**it, time_limit=60)),
        "solve near": lambda **it: seen(program().solve(**it, near={"hood": False})),
        "solve_many": lambda fixing=(), **it: list(map(seen, program().solve_many([fixing], **it))),
        "check": lambda **it: passes_check(program().solve(**rest, **{argument: plain}), **it),
        "solutions": lambda **it: list(map(seen, program().solutions(**it))),
        "prices": lambda **it: program().prices(**it),
        "session": lambda **it: seen(program().session(**it).result),
    }
    if argument != "fixing":
        frame, array = pd.DataFrame({"oven": [0]}), np.array([[-3]])
        calls["solve_many frame"] = lambda **it: program().solve_many(frame, **it).cost[0]
        calls["solve_many array"] = lambda **it: program().solve_many(array, **it)[0].cost
    if argument != "costs":
        calls["consequences"] = lambda **it: program().consequences(**it)
        calls["count"] = lambda **it: program().count(**it)
        calls["mincc.count"] = lambda **it: mincc.count(FORMULA, **it)
        calls["dpll"] = lambda **it: mincc.dpll(FORMULA, **it, solver="count").count
    return {name: each(call) for name, call in calls.items()}


def built(state):
    """The solutions of a small `Model`, once `state` has added to it."""
    model = mincc.Model()
    state(model, model.var("x", ["a", "b", "c"]))
    return sorted(map(seen, mincc.compile(model, engine="search", budget=0).solutions()))


def switches(state):
    state(model := mincc.Model())
    return model.formula().vocabulary.switches


def samples(call, *arguments, **options):
    """What `compile` or `learn` makes of its instances, which no answer shows."""
    read = []

    def noted(*instance):
        read.append(sorted(all_literals(*instance)))
        return read[-1]

    with patch("mincc._compile.all_literals", noted):
        call(*arguments, budget=0, **options)
    return read


FIXING = {"stove": 1, "oven": 0}
ROW = pd.DataFrame([FIXING], index=[7])
COSTS = {"kettle": 50.25, "stove": 0.1}
BATCH = [{"stove": 1}, {"oven": 1, "stove": 0}]
TABLE = pd.DataFrame(BATCH, index=["p", "q"])
WEIGHTS = {"kettle": 3, "stove": 1.5, "oven": 2}
NO_CONTAINER = given(number=2, float=2.5, truth=True, bytes=b"\x01\x02", object=object())
NO_NUMBER = given(word="soon", list=[1, 2], series=pd.Series([1, 2]), array=np.array([1, 2]))

ROLES = {
    "fixing": Role(
        instance_calls("fixing", FIXING)
        | {
            "explain": lambda it: len(stoveless().explain(it).rules),
            "literals": lambda it: sorted(program().literals(it)),
            "near": lambda it: seen(program().solve(near=it)),
            "compile's instances": lambda it: samples(mincc.compile, FORMULA, instances=[it]),
        },
        mappings(FIXING, "kettle")
        | unordered([2, -3])
        | {
            "pairs": lambda: zip(FIXING, FIXING.values(), strict=True),
            "names and numbers": lambda: ["stove", -3],
            "row": lambda: ROW.iloc[0],
            "row of floats": lambda: ROW.astype(float).iloc[0],
            "row of nullable truths": lambda: pd.Series(FIXING | {"hood": None}, dtype="boolean"),
            "row of itertuples": lambda: next(ROW.itertuples()),
            "record": lambda: ROW.to_records(index=False)[0],
            "frame of one row": lambda: ROW,
            "frame of one column": lambda: ROW.T,
            "series by number": lambda: pd.Series({2: 1, 3: 0}),
            "NumPy numbers as keys": lambda: {np.int64(2): np.True_, np.uint8(3): np.False_},
            "enum numbers as keys": lambda: {Number.stove: True, Number.oven: False},
            "masked array": lambda: np.ma.array([2, 1, -3], mask=[0, 1, 0]),
        },
        NO_CONTAINER
        | given(
            text="stove",
            frame_of_two_rows=TABLE,
            matrix=np.array([[2, -3], [1, 2]]),
            truths_in_order=[True, False],
            floats_in_order=np.array([1.0, np.nan, 1.0]),
            zeros_and_ones=[0, 1, 0],
            half={"stove": 0.5},
            word_for_truth={"stove": "no"},
            series_for_truth={"stove": pd.Series([1])},
            truth_as_key={True: True},
            misspelt_and_not_given={"stvoe": None},
        ),
        {"hood": 0},
    ),
    "choice's value": Role(
        instance_calls("fixing", {"fuel": "wood"}),
        mappings({"fuel": "wood"}, "oven")
        | given(
            enum_value={"fuel": Word.wood},
            tuple_key={("fuel", "wood"): True},
            category=pd.Series({"fuel": "wood"}, dtype="category"),
        ),
        given(truth={"fuel": True}, several={"fuel": ["wood"]}, unknown={"fuel": "coal"}),
        {"hood": 0},
    ),
    "earlier result": Role(
        instance_calls("fixing", [1, 2, -3, -4, 5, 6])
        | {"near": lambda it: seen(program().solve({"oven": True}, near=it))},
        {
            "list": lambda: [1, 2, -3, -4, 5, 6],
            "result": lambda: program().solve([2, 5]),
            "its dict": lambda: dict(program().solve([2, 5])),
            "of another program": lambda: mincc.compile(FORMULA, budget=0).solve([2, 5]),
            "of a batch": lambda: program().solve_many(np.array([[2, 5]]))[0],
            "of a frame": lambda: program().solve_many(pd.DataFrame({2: [1], 5: [1]})).iloc[0],
            "its values": lambda: program().solve_many(np.array([[2, 5]])).values[0],
        },
        {
            "infeasible": lambda: program().solve([-1]),
            "infeasible row": lambda: program().solve_many(pd.DataFrame({"kettle": [0]})),
        },
        {"stove": 0},
    ),
    "nothing": Role(
        instance_calls("fixing", ()) | {"near": lambda it: program().solve(near=it).cost},
        given(tuple=(), dict={}, series=pd.Series(dtype=float), array=np.array([]), **MISSING),
        {},
        {"stove": 1},
    ),
    "removal": Role(
        instance_calls("remove", ["tea", "vented"])
        | {"explain": lambda it: program().explain({"hood": False}, it).feasible},
        unordered(["tea", "vented"])
        | mappings({"tea": True, "vented": True}, "oven")
        | given(with_false={"tea": 1, "vented": 1, "oven": 0}, enums=[Word.tea, Word.vented]),
        NO_CONTAINER | given(frame=TABLE, words={"tea": "no"}, unknown=pd.Series({"stove": 1})),
        None,
    ),
    "costs": Role(
        instance_calls("costs", COSTS)
        | {
            "compile": lambda it: seen(mincc.compile(FORMULA, costs=it, budget=0).solve([2])),
        },
        mappings(COSTS, "oven")
        | {
            f"{name} costs": lambda kind=kind: {key: kind(str(it)) for key, it in COSTS.items()}
            for name, kind in {"text": str, "exact": Fraction, "decimal": Decimal}.items()
        }
        | {"pairs": lambda: zip(COSTS, COSTS.values(), strict=True)}
        | given(
            narrow_floats=pd.Series(COSTS, dtype="float32"),
            computed={"kettle": 50.25, "stove": 0.3 - 0.2},
            both_sides={"kettle": np.array([50.25, np.nan]), "stove": (0.1, pd.NA)},
            frame_by_index=pd.DataFrame({"price": COSTS}),
            frame_by_column=pd.DataFrame({"else": None, "name": [*COSTS], "cost": COSTS.values()}),
        ),
        given(
            number=2,
            truth=True,
            bytes=b"ab",
            in_order=[1, 2, 3, 4, 5, 6],
            array=np.arange(6.0),
            unlabelled_series=pd.Series([1.0, 2.0]),
            infinite={"stove": math.inf},
            complex={"stove": 1j},
            triple={"stove": (1, 2, 3)},
            twice=pd.Series([1, 2], ["stove", "stove"]),
            untitled_frame=pd.DataFrame({"a": COSTS, "b": COSTS}),
        ),
        None,
    ),
    "instances": Role(
        {
            "solve_many": lambda it: [
                cost if np.isscalar(cost) else cost.cost
                for answers in [program().solve_many(it)]
                for cost in (answers.cost if isinstance(answers, pd.DataFrame) else answers)
            ],
            "compile": lambda it: samples(mincc.compile, FORMULA, instances=it),
            "learn": lambda it: samples(mincc.learn, program(), it),
        },
        {
            "list": lambda: BATCH,
            "generator": lambda: iter(BATCH),
            "rows": lambda: (row for _, row in TABLE.iterrows()),
            "itertuples": TABLE.itertuples,
            "dicts with NaN": lambda: TABLE.to_dict("records"),
        }
        | given(
            frame=TABLE,
            nullable_frame=TABLE.astype("boolean"),
            frame_of_words=pd.DataFrame({"Stove": ["x", "no"], "oven": ["", "TRUE"]}),
            frame_of_categories=TABLE.astype("category"),
            frame_by_number=TABLE.set_axis([2, 3], axis=1),
            records=TABLE.to_records(index=False),
            series_of_dicts=pd.Series(BATCH),
            array_of_dicts=np.array(BATCH),
            padded_array=np.array([[2, 0], [3, -2]]),
            masked_array=np.ma.array([[2, 1], [3, -2]], mask=[[0, 1], [0, 0]]),
        ),
        NO_CONTAINER
        | given(one_fixing=FIXING, one_row=ROW.iloc[0], numbers=[2, -3], floats=TABLE.to_numpy())
        | {"one result": lambda: program().solve(), "halves": lambda: TABLE / 2},
        BATCH[::-1],
    ),
    "columns": Role(
        {"solve_many": lambda it: list(program().solve_many(np.eye(2), variables=it).cost)},
        lists(["stove", "oven"]) | given(numbers=np.array([2, 3])),
        given(set={"stove", "oven"}, text="so", row=ROW.iloc[0], number=2),
        ["oven", "stove"],
    ),
    "names": Role(
        {
            "prices": lambda it: program().prices(names=it),
            "consequences": lambda it: program().consequences([2, 3], names=it),
        },
        unordered(["stove", "oven"])
        | given(numbers=np.array([2, 3]), mapping=FIXING, row=ROW.iloc[0] * 0 + 1),
        given(bytes=b"\x02\x03", truth=True, float=2.5, frame=pd.DataFrame([["stove", "oven"]])),
        ["kettle"],
    ),
    "name": Role(
        {
            "result": lambda it: program().solve([2])[it],
            "number": lambda it: program().number(it),
            "names": lambda it: program().prices(names=it),
            "set": lambda it: clicked(lambda session: session.set(it)),
            "unset": lambda it: clicked(lambda session: session.unset(it)),
            "cost_if": lambda it: clicked(lambda session: session.cost_if(it)),
            "why": lambda it: clicked(lambda session: str(session.why(it))),
            "tag": lambda it: clicked(lambda session: session.prices[it]),
        },
        given(text="stove", NumPy_text=np.str_("stove"), enum=Word.stove) | wholes(2),
        given(truth=True, half=2.5, zero=0),
        "oven",
    ),
    "click": Role(
        {
            "set": lambda it: clicked(lambda session: session.set("stove", it)),
            "cost_if": lambda it: clicked(lambda session: session.cost_if("stove", it)),
        },
        given(truth=True, NumPy_truth=np.True_) | wholes(1) | reals("1"),
        NO_NUMBER | given(two=2),
        False,
    ),
    "no click": Role(
        {
            "set": lambda it: clicked(lambda session: session.set("stove", it)),
            "cost_if": lambda it: clicked(lambda session: session.cost_if("stove", it)),
        },
        given(**MISSING),
        {},
        True,
    ),
    "not optional": Role(
        {
            "var": lambda it: switches(lambda model: model.var("y", optional=it)),
            "add": lambda it: switches(lambda model: model.add(True, "y", optional=it)),
        },
        given(truth=False, NumPy_truth=np.False_, zero=0, **MISSING),
        NO_NUMBER,
        True,
    ),
    "whole option": Role(
        {
            "limit": lambda it: len(list(program().solutions(limit=it))),
            "seed": lambda it: mincc.generate("random-3cnf", seed=it).clauses,
            "size": lambda it: mincc.generate("planar-colouring", regions=it, side=5).clauses,
            "jobs": lambda it: mincc.Workers(it).jobs,
            "variables": lambda it: mincc.Formula(variables=it).variable_count,
            "priority": lambda it: list(priced(it).solve().costs),
            "priority of prices": lambda it: priced(3).prices(priority=it),
        },
        wholes(3),
        NO_NUMBER | given(half=2.5, NA=pd.NA),
        0,
    ),
    "seconds": Role(
        {
            "time_limit": lambda it: program().solve(time_limit=it).status,
            "time_limit of a batch": lambda it: program().solve_many([[]], time_limit=it)[0].status,
            "time_limit of a question": lambda it: program().count(time_limit=it),
            "budget": lambda it: mincc.compile(FORMULA, budget=it).to_bytes(),
            "budget of solve": lambda it: mincc.solve(FORMULA, budget=it).cost,
        },
        reals("60.5"),
        NO_NUMBER | given(negative=np.float64(-1), NaN=math.nan, NA=pd.NA),
        -1,
    ),
    "one cost": Role(
        {
            "within": lambda it: len(list(program().solutions(within=it))),
            "true_cost": lambda it: mincc.compile(mincc.Formula([[1]]), true_cost=it).solve().cost,
            "Formula": lambda it: mincc.Formula([], {1: it}).costs,
            "var": lambda it: built(lambda model, x: model.var("y", cost=it)),
            "prefer": lambda it: built(lambda model, x: model.prefer(x["a"], it)),
            "minimize": lambda it: built(lambda model, x: model.minimize(x["a"] * it)),
        },
        reals("10.6") | given(computed=10.7 - 0.1, array=np.array(10.6)),
        given(word="dear", infinite=math.inf, complex=1j),
        1,
    ),
    "keys": Role(
        {
            "var": lambda it: list(map(str, mincc.Model().var("y", it))),
            "choice": lambda it: built(lambda model, x: model.minimize(model.choice("y", it))),
            "isin": lambda it: built(lambda model, x: model.add(x.sum().isin(it))),
        },
        lists([1, 2]) | given(set={2, 1}, range=range(1, 3), frame=pd.DataFrame({0: [1, 2]})),
        given(text="12", bytes=b"\x01\x02", number=2, with_NaN=[1, math.nan], with_NA=[1, pd.NA]),
        [1, 3],
    ),
    "numbers by key": Role(
        {
            "var": lambda it: built(lambda model, x: model.var("y", [*WEIGHTS], cost=it)),
            "input": lambda it: built(lambda model, x: model.input("y", [*WEIGHTS], else_cost=it)),
            "choice": lambda it: built(lambda model, x: model.choice("y", [*WEIGHTS], cost=it)),
            "product": lambda it: built(
                lambda model, x: model.minimize((model.var("y", [*WEIGHTS]) * it).sum())
            ),
        },
        mappings(WEIGHTS, "hood")
        | {kind: it for kind, it in lists([*WEIGHTS.values()]).items() if kind != "column"}
        | given(frame=pd.DataFrame({"kg": WEIGHTS}), reversed=pd.Series(WEIGHTS)[::-1]),
        given(set={3, 1.5, 2}, too_few=[1, 2], unlabelled=pd.Series([3, 1.5, 2]), bytes=b"abc"),
        [1, 2, 3],
    ),
    "lookup": Role(
        {
            "lookup": lambda it: built(
                lambda model, x: model.minimize(model.lookup(it, model.choice("y", [*WEIGHTS])))
            )
        },
        mappings(WEIGHTS, "hood"),
        NO_CONTAINER | given(list=[3, 1.5, 2]),
        dict.fromkeys(WEIGHTS, 1),
    ),
    "rows": Role(
        {"table": lambda it: built(lambda model, x: model.add(model.table([x["a"], x["b"]], it)))},
        given(
            list=[(True, False), (True, True)],
            set={(1, 0), (1, 1)},
            array=np.array([[1, 0], [1, 1]]),
            array_of_truths=np.array([[1, 0], [1, 1]], bool),
            frame=pd.DataFrame([[1, 0], [1, 1]]),
            frame_by_name=pd.DataFrame({"x(b)": [0, 1], "x(a)": [1, 1]}),
        )
        | {"generator": lambda: product([1], [0, 1])},
        NO_CONTAINER | given(mapping={1: 0}, dicts=[{1: 1, 0: 0}], with_NaN=[(1, math.nan)]),
        [(0, 0)],
    ),
    "formulas": Role(
        {
            "add": lambda hold: built(lambda model, x: model.add(hold([*x]))),
            "prefer": lambda hold: built(lambda model, x: model.prefer(hold([x["a"]] * 3), 0.5))[0],
            "any": lambda hold: built(lambda model, x: model.add(model.any(hold([*x])))),
            "at_most": lambda hold: built(lambda model, x: model.add(model.at_most(1, hold([*x])))),
            "min": lambda hold: built(lambda model, x: model.minimize(model.min(hold([*x])))),
        },
        given(
            list=list,
            generator=iter,
            series=pd.Series,
            mapping=lambda each: dict(enumerate(each)),
            array=lambda each: pd.Series(each).to_numpy().reshape(1, 3),
            frame=lambda each: pd.Series(each).to_frame(),
        ),
        given(text=lambda each: "abc", bytes=lambda each: b"\x01", NA=lambda each: [pd.NA]),
        lambda each: [~each[0]],
    ),
    "clauses": Role(
        {"Formula": lambda it: sorted(map(sorted, mincc.Formula(it).clauses))},
        given(
            lists=[[1, -2], [2, 3]],
            sets={frozenset([1, -2]), frozenset([2, 3])},
            array=np.array([[1, -2], [2, 3]]),
            series=pd.Series([[1, -2], [2, 3]]),
        ),
        NO_CONTAINER | given(frame=pd.DataFrame([[1, -2]]), floats=[[1.5]], mappings=[{1: False}]),
        [[1]],
    ),
}


def priced(priority):
    model = mincc.Model()
    model.var("x", cost=2, priority=priority)
    return mincc.compile(model, budget=0)


@pytest.mark.parametrize(
    ("role", "name"), [(role, name) for role in ROLES for name in ROLES[role].calls]
)
def test_each_kind_of_value_is_read_as_meant_or_refused(role, name):
    calls, values, refused, other = ROLES[role]

    def outcome(value):
        try:
            return calls[name](value)
        except mincc.MinccError as error:
            return f"refused: {error}"
        except Exception as error:
            return f"crashed: {error!r}"

    right = calls[name](next(iter(values.values()))())
    wrong = {kind: got for kind, make in values.items() if (got := outcome(make())) != right}
    for kind, make in refused.items():
        if not str(got := outcome(make())).startswith("refused"):
            wrong[kind] = got
    assert not wrong, "\n".join(f"{kind}: {got!s:.150}" for kind, got in wrong.items())
    assert outcome(other) != right
