"""What each construct of the language means."""

from fractions import Fraction

import pytest
from formula_solutions import all_solutions, least_cost

from mincc.lang.models import read_lgc_text, read_model
from mincc.runtime.errors import FileError, ModelError
from mincc.runtime.formula import Rule


def names(text):
    return list(read_lgc_text(text).vocabulary.names.values())


def costs(formula):
    """By name; a minus marks the cost of false."""
    name = formula.vocabulary.name
    return {
        "-" * (literal < 0) + name(abs(literal)): cost for literal, cost in formula.costs.items()
    }


@pytest.mark.parametrize(
    ("members", "expected"),
    [
        ("{b, a, b,}", ["b", "a"]),
        ("{}", []),
        ("-1..n - 2", ["-1", "0", "1"]),
        ("3..1", []),
        ('{1..2, 7, "7", "ポンプ 1", Ölpumpe}', ["1", "2", "7", "ポンプ 1", "Ölpumpe"]),
        ("{a, b} + {c} - {a}", ["b", "c"]),
        ("{a} * (1..2) * {z}", ["a, 1, z", "a, 2, z"]),
        ("{(i, i * i) for i in 1..n where i % 2 == 1}", ["1, 1", "3, 9"]),
        ("{j for i in 1..2, j in i..2 * i where j not in {2}}", ["1", "3", "4"]),
        ("{i for i in 2..9 where forall d in 2..i - 1: i % d != 0}", ["2", "3", "5", "7"]),
        ("{table, cost, set}", ["table", "cost", "set"]),
    ],
)
def test_sets(members, expected):
    assert names(f"const n = 3 set S = {members} var x(S)") == [f"x({it})" for it in expected]


@pytest.mark.parametrize(
    ("written", "bracketed"),
    [
        ("not a and b or c", "((not a) and b) or c"),
        ("a or b xor c and d", "a or (b xor (c and d))"),
        ("a -> b -> c", "a -> (b -> c)"),
        ("a -> b <-> c or d", "(a -> b) <-> (c or d)"),
        ("a and exists i in {}: b or c", "a and (exists i in {}: (b or c))"),
        ("atmost 1 (a, b) and c", "(not a or not b) and c"),
        ("forall i in {}: a", "true"),
    ],
)
def test_precedence(written, bracketed):
    first, second = (read_lgc_text(f"var a, b, c, d rule: {it}") for it in (written, bracketed))
    assert all_solutions(first) == all_solutions(second)


def test_costs_are_exact():
    formula = read_lgc_text("""
        set P = {a, b}
        table weight(P) = {a: 0.1, b: -1/3}
        var x cost 0.1 + 0.2 else -2e3
        var y(P) cost weight else {b: 4} default 1
        var z(p in P, i in 1..2 where p == a or i > 1) cost i * weight(p)
        var big cost 4611686018427387903""")
    tenth, third = Fraction(1, 10), Fraction(1, 3)
    assert costs(formula) == {
        **{"x": 3 * tenth, "-x": -2000, "y(a)": tenth, "y(b)": -third, "-y(a)": 1, "-y(b)": 4},
        **{"z(a, 1)": tenth, "z(a, 2)": 2 * tenth, "z(b, 2)": -2 * third, "big": 2**62 - 1},
    }


def test_a_bound_index_in_a_pattern_selects():
    formula = read_lgc_text("""
        set Edge = {(s, u), (s, v), (u, t), (v, t), (u, v)}
        var use(Edge) cost {(s, u): 1, (u, v): 1, (v, t): 1} default 5
        rule leave: exists ("s", b) in Edge: use(s, b)
        rule go_on(e in Edge, (a, b) in {e} where b != t):
            use(e) -> exists (b, c) in Edge: use(b, c)""")
    cheapest = min(all_solutions(formula), key=lambda solution: solution[1])
    assert cheapest == (["use(s, u)", "use(u, v)", "use(v, t)"], 3)


def test_a_condition_guards_what_follows_it():
    formula = read_lgc_text("var x(1..3) rule: forall i in 1..3: i > 1 and x(i) -> x(i - 1)")
    assert formula.clauses == [(-2, 1), (-3, 2)]


def test_a_bound_may_come_from_a_table():
    formula = read_lgc_text("""
        table room(1..2) = {1: 1, 2: 3}
        var spare, x(1..2, 1..3) cost -1
        rule fits(r in 1..2): atmost room(r) (x(r, i) for i in 1..3; spare)""")
    assert least_cost(formula) == -4


def test_each_clause_remembers_its_rule_and_line():
    text = "var x(1..2)\nrule both(i in 1..2):\n  x(i)\n\nrule: x(1) or x(2)\nprefer p cost 1: x(1)"
    formula = read_lgc_text(text, "m.lgc")
    assert [formula.rule_of(clause) for clause in range(4)] == [
        Rule("both(1)", "m.lgc", 2),
        Rule("both(2)", "m.lgc", 2),
        Rule("line 5", "m.lgc", 5),
        None,
    ]
    assert list(formula.preferences.values()) == [Rule("p", "m.lgc", 6)]


def test_one_rule_of_a_family_or_all_can_be_removed():
    formula = read_lgc_text("optional rule on(i in 1..3): x(i)\nvar x(1..3) cost 1")
    assert [least_cost(formula, removed=it) for it in ([], ["on(2)"], ["on"])] == [3, 2, 0]


def test_new_costs_do_not_touch_a_preference(tmp_path):
    (tmp_path / "m.lgc").write_text("var x cost 1 prefer p cost 5: not x rule: x")
    assert least_cost(read_model(tmp_path / "m.lgc", costs={"x": 2})) == 7


def test_a_module_counts_once_and_finds_files_beside_it(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/parts.csv").write_text("Parts\n\nPrice;Part;Note\n1,5;a\n2;b;new\n")
    (tmp_path / "lib/parts.lgc").write_text(
        'set P = csv "parts.csv" (part) var x(P) cost csv "parts.csv" (part, price)'
    )
    (tmp_path / "lib/one.lgc").write_text("import parts rule one: exactly 1 (x(p) for p in P)")
    (tmp_path / "main.lgc").write_text('module shop import "lib/one" import "lib\\parts.lgc"')
    formula = read_model(tmp_path / "main.lgc")
    assert formula.name == "shop"
    assert formula.rules[0].file.endswith("one.lgc")
    assert all_solutions(formula) == [(["x(a)"], Fraction(3, 2)), (["x(b)"], 2)]


def test_numbered_columns_read_a_file_with_no_header(tmp_path):
    (tmp_path / "e.csv").write_text("1,2,7\n2,3,8\n")
    text = 'set E = csv "e.csv" (2, 1) var x(E) cost csv "e.csv" (2, 1, 3) rule: x(2, 1)'
    assert costs(read_lgc_text(text, str(tmp_path / "m.lgc"))) == {"x(2, 1)": 7, "x(3, 2)": 8}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("part,price\na,1\nbb,2\n", r"t.csv:3:1: there is no 'x\(bb\)'; did you mean 'b'"),
        ("part,price\na,1\n", r"no cost for 'x\(b\)'"),
        ("part,price\na,1\nb,2,5\n", "t.csv:3:5: the row has 3 cells"),
        ("part,price\na,1\nb,2\na,3\n", r"t.csv:4:1: 'x\(a\)' has two different values"),
        ("part,prize\na,1\n", "has no column 'price'; did you mean 'prize'"),
        ("part,price,price\na,1,2\n", "two columns are titled 'price'"),
        ("part,price\n,1\n", "t.csv:2: column 1 is empty"),
    ],
)
def test_a_faulty_table_is_blamed_by_its_own_line(tmp_path, table, message):
    (tmp_path / "t.csv").write_text(table)
    with pytest.raises(ModelError, match=message):
        read_lgc_text('var x({a, b}) cost csv "t.csv" (part, price)', str(tmp_path / "m.lgc"))


def test_a_missing_file_is_blamed_on_its_statement(tmp_path):
    (tmp_path / "pumps.lgc").touch()
    with pytest.raises(FileError, match=r"m.lgc:2:8: there is no file .*did you mean 'pumps.lgc'"):
        read_lgc_text("\nimport pump", str(tmp_path / "m.lgc"))
