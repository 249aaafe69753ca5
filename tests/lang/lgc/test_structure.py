"""Choices, tables, sums, functions and priorities, in each of their spellings."""

from fractions import Fraction

import pytest

import mincc
from mincc.lang.models import read_lgc_text, read_model
from mincc.runtime.constraints import Sum, Table
from mincc.runtime.errors import ModelError

SIZES = """set Size = {s, m, l} table kg(Size) = {s: 1, m: 2.5, l: 4}
table gap(Size, Size) = {(s, l): 7, (l, s): -2} default 0
choice a, b in Size choice n in 0..3 var x, y
"""
KG, GAP = {"s": 1, "m": Fraction(5, 2), "l": 4}, {("s", "l"): 7, ("l", "s"): -2}


def solutions(formula):
    return list(mincc.compile(formula, engine="circuit", budget=1).solutions())


@pytest.fixture(scope="module")
def everything():
    return [dict(result) for result in solutions(read_lgc_text(SIZES))]


@pytest.mark.parametrize(
    ("rule", "holds"),
    {
        "a not in {s, l}": lambda a, **_: a == "m",
        "n in 1..7 and n % 2 == 1": lambda n, **_: n in (1, 3),
        "kg(a) > kg(b)": lambda a, b, **_: KG[a] > KG[b],
        "kg(a) == 2.5 or gap(a, b) + n < 0": lambda a, b, n, **_: (
            a == "m" or (a + b == "ls" and n < 2)
        ),
        "gap(a, a) == gap(s, b)": lambda b, **_: b != "l",
        "abs(n - 2 * x) <= 1": lambda n, x, **_: abs(n - 2 * x) <= 1,
        "max(kg(a), n) < 3": lambda a, n, **_: max(KG[a], n) < 3,
        "x == y and x != false": lambda x, y, **_: x and y,
        "exactly n (x, y, a == s)": lambda n, x, y, a, **_: n == x + y + (a == "s"),
        "atmost size(Size) - 2 (x, y)": lambda x, y, **_: not (x and y),
        "atmost one (x, y)": lambda x, y, **_: not (x and y),
        "atleast 2 * one (x, y)": lambda x, y, **_: x and y,
        "exists i in 2..9: n == i": lambda n, **_: n >= 2,
        "(a, l, not x) in {(s, l, true), (m, s, true)}": lambda a, x, **_: a == "s" and not x,
        "(a, a) in {(s, m), (l, l)}": lambda a, **_: a == "l",
        "(n + x, y) in {(4, 1), (0, 0)}": lambda n, x, y, **_: n + x == 4 * y,
        "sum((i > 1) * x for i in 1..3; y) / 2 >= 1": lambda x, **_: x,
        "n in {0, 3} or (a, b) not in Size * {s}": lambda n, b, **_: n in (0, 3) or b != "s",
        "-x - -y > 0": lambda x, y, **_: y and not x,
    }.items(),
)
def test_rules(everything, rule, holds):
    found = solutions(read_lgc_text(f"{SIZES} const one = 1 rule: {rule}"))
    expected = [values for values in everything if holds(**values)]
    assert len(found) == len(expected) and all(holds(**result) for result in found)


@pytest.mark.parametrize(
    ("statement", "cost"),
    {
        "minimize: gap(a, b) + 2 * n - x + 1": lambda a, b, n, x, **_: (
            GAP.get((a, b), 0) + 2 * n - x + 1
        ),
        "maximize: kg(a) + (x and y)": lambda a, x, y, **_: -KG[a] - (x and y),
        "minimize each(k in Size): kg(k) * (a == k)": lambda a, **_: KG[a],
        "var z cost gap(a, b) else kg(a)": lambda a, b, z, **_: GAP.get((a, b), 0) if z else KG[a],
        "choice c in Size cost gap(a, c)": lambda a, c, **_: GAP.get((a, c), 0),
        "choice c in Size cost kg": lambda c, **_: KG[c],
        "prefer cost n + 1: x": lambda n, x, **_: 0 if x else n + 1,
        "table t(Size, {true, false}) = {(m, true): 3} default 1 minimize: t(a, x)": (
            lambda a, x, **_: 3 if a == "m" and x else 1
        ),
    }.items(),
)
def test_costs_that_depend_on_choices(statement, cost):
    found = solutions(read_lgc_text(SIZES + statement))
    assert len(found) >= 144 and all(result.cost == cost(**result) for result in found)


@pytest.mark.parametrize(
    ("term", "value"),
    {
        "ln(2)": "0.693147181",
        "exp(-1)": "0.367879441",
        "exp(-1e50)": 0,
        "sqrt(2) + sqrt(1/9)": Fraction("1.414213562") + Fraction(1, 3),
        "round(2.5) - round(-0.125, 2)": "3.13",
        "abs(-3) * min(4, 2) + max(kg(k) for k in Size)": 10,
        "size(Size - {s}) + sum(1..4)": 12,
        "kg(first(Size)) + kg(last(Size))": 5,
        "kg(next(s, Size)) * kg(prev(m))": "2.5",
    }.items(),
)
def test_functions(term, value):
    formula = read_lgc_text(f"{SIZES} var z cost {term}")
    assert formula.costs[formula.vocabulary.variable("z")] == Fraction(value)


@pytest.mark.parametrize("word", ["choice", "input", "priority", "minimize", "sum", "size", "next"])
def test_no_new_word_is_reserved(word):
    template = "set S = {{a}} table t(S) = 2 var y var\n{0}(S) cost\nt\nrule\n{0}: y or\n{0}(a)"
    formula = read_lgc_text(template.format(word))
    assert (formula.clauses, formula.costs[2]) == ([(1, 2)], 2)
    assert read_lgc_text(f"const\n{word} = 3 var x cost\n{word} var y").costs == {1: 3}


def test_a_word_that_is_an_element_and_a_variable_stays_an_element_in_a_condition():
    text = "set S = {a, b} var a, b rule: forall s in S: s == a -> b rule: a + b <= 1"
    assert read_lgc_text(text).clauses == [(2,), (-1, -2)]


def test_a_choice_among_tuples():
    text = """set P = {(a, 1), (a, 2), (b, 1)} table t(P) = {(b, 1): 4} default 1
        choice c in P cost t(c)"""
    found = solutions(read_lgc_text(f"{text} rule: c in {{(a, 1), (b, 1)}} and c != (a, 1)"))
    assert [(result["c"], result.cost) for result in found] == [("b, 1", 4)]


def test_tables_and_sums_stay_whole():
    rules = "rule r: (a, b, x) in {(s, m, 1), (l, l, 0)} rule w: kg(a) + n + y <= 5"
    formula = read_lgc_text(SIZES + rules)
    *_, table, total = formula.structure.constraints
    assert isinstance(table, Table) and isinstance(total, Sum) and not formula.structure.clauses
    assert [formula.rules[item.rule].name for item in (table, total)] == ["r", "w"]


def test_a_long_sum_is_no_nesting():
    terms = " + ".join(f"{i} * x({i})" for i in range(1, 301))
    (total,) = read_lgc_text(f"var x(1..300) rule: {terms} >= 999").structure.constraints
    assert total.weights == tuple(range(300, 0, -1))


def test_a_long_list_reads_like_a_short_one():
    rows = [f'({i}, "p {i % 3}", -1.5, k)' for i in range(60)]
    entries = [f"{row}: {i}" for i, row in enumerate(rows)]

    def read(separator, ending=""):
        sets = f"const k = 7 set S = {{{separator.join(rows)}}}"
        return read_lgc_text(
            f"{sets}\nvar x(S) cost {{{separator.join(entries)}{ending}}}\nrule: true"
        )

    quick, plain = read(", # (a, b)\n"), read(", # (a, b)\n", ', (0, ("p 0"), -1.5, k): 0')
    assert (quick.costs, quick.rules) == (plain.costs, plain.rules)
    assert quick.vocabulary.name(60) == "x(59, p 2, -1.5, 7)" and quick.rules[0].line == 121
    with pytest.raises(ModelError, match=r"<model>:120:\d+: there is no 'x\(60, "):
        read(",\n", ', (60, "p 0", -1.5, k): 0')


def test_cells_are_matched_against_the_choices_own_values(tmp_path):
    (tmp_path / "rows.csv").write_text("c;d;x;price\n01;1,50;yes;3\n1;2.0;0;4\nFALSE;2;TRUE;5\n")
    (tmp_path / "m.lgc").write_text(
        """choice c in {"01", 1, false} cost csv "rows.csv" (c, price)
        choice d in {1.5, 2} var x rule: (c, d, x) in csv "rows.csv" (c, d, x)"""
    )
    found = [(*dict(it).values(), it.cost) for it in solutions(read_model(tmp_path / "m.lgc"))]
    assert found == [("01", 1.5, True, 3), (1, 2, False, 4), ("false", 2, True, 5)]
    with (tmp_path / "rows.csv").open("a") as rows:
        rows.write("1;3;0;4\n")
    with pytest.raises(ModelError, match=r"rows.csv:5:3: the choice 'd' has no value '3'"):
        read_model(tmp_path / "m.lgc")
