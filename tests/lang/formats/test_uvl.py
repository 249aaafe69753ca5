import io
import operator
from itertools import product
from random import Random

import pytest
from commands import run_mincc
from formula_solutions import all_solutions

import mincc
from mincc.lang.models import read_model
from mincc.runtime.display import Group

pytestmark = pytest.mark.filterwarnings("error")
OPERATORS = {"<=>": operator.eq, "=>": operator.le, "|": operator.or_, "&": operator.and_}
GROUPS = {
    "mandatory": all,
    "optional": lambda _: True,
    "or": any,
    "alternative": lambda chosen: sum(chosen) == 1,
    "[2]": lambda chosen: sum(chosen) == 2,
    "[0..1]": lambda chosen: sum(chosen) <= 1,
    "[2..*]": lambda chosen: sum(chosen) >= 2,
    "[1..2]": lambda chosen: 1 <= sum(chosen) <= 2,
}
SIZE = 8
TREE = "features\n R\n  optional\n   A {Price 2, Note 'x'}\n   B {Price 0.5, Box {kg 3}}\n"


def read(text, **options):
    return read_model(io.BytesIO(text.encode()), **options)


def random_constraint(rng, depth, binding=0):
    """Its text, with only the brackets that it needs, and its meaning."""
    if not depth:
        number = rng.randrange(SIZE)
        if rng.random() < 0.15:
            return f"sum(w) > {number}", lambda on: sum(i * it for i, it in enumerate(on)) > number
        return f'"f{number}"', lambda on: on[number]
    if rng.random() < 0.2:
        text, inner = random_constraint(rng, depth - 1, len(OPERATORS))
        return f"!{text}", lambda on: not inner(on)
    own, symbol = rng.choice([*enumerate(OPERATORS)])
    (first, left), (second, right) = (random_constraint(rng, depth - 1, own + it) for it in (0, 1))
    text = f"{first} {symbol} {second}"
    return f"({text})" if own < binding else text, lambda on: OPERATORS[symbol](left(on), right(on))


def tree_text(feature, groups, margin):
    text = f"{margin}f{feature} {{w {feature}}} // a note\n"
    for parent, kind, children in groups:
        if parent == feature:
            text += f"{margin}\t{kind}\n\n"
            text += "".join(tree_text(child, groups, margin + "\t\t") for child in children)
    return text


def test_random_models_agree_with_brute_force():
    rng = Random(0)
    for _ in range(200):
        groups, size = [], 1
        while size < SIZE:
            children = range(size, min(SIZE, size + rng.randint(1, 4)))
            groups.append((rng.randrange(size), rng.choice([*GROUPS]), children))
            size = children.stop
        constraint, holds = random_constraint(rng, rng.randint(0, 3))
        text = "features\n" + tree_text(0, groups, "\t") + f"constraints\n  {constraint}"
        expected = []
        for on in product([True], *[(False, True)] * (SIZE - 1)):
            parts = [(on[parent], kind, [on[it] for it in own]) for parent, kind, own in groups]
            if holds(on) and all(GROUPS[by](it) if up else not any(it) for up, by, it in parts):
                chosen = [number for number in range(SIZE) if on[number]]
                expected.append(([f"f{number}" for number in chosen], sum(chosen)))
        assert all_solutions(read(text, costs="w")) == sorted(expected), text


def test_the_tree_and_the_lines_are_kept():
    formula = read(f"/* a\nb */\nnamespace N\n{TREE}  [1..*]\n   C {{constraint C => (A |\n B)}}")
    assert formula.name == "N"
    assert formula.groups == [Group(1, "optional", (2, 3), 0, 2), Group(1, "[1..*]", (4,), 1, 1)]
    assert {("A needs R", 7), ("constraint 1", 10)} <= {rule[::2] for rule in formula.rules}


def test_attributes_as_costs(tmp_path):
    assert read(TREE, costs="Box.kg").costs == {3: 3}
    with pytest.raises(mincc.ModelError, match="4: 'x' is not a cost"):
        read(TREE, costs="Note")
    with pytest.raises(mincc.ModelError, match="did you mean 'Price'"):
        read(TREE, costs="price")
    (tmp_path / "a.uvl").write_text(TREE + "constraints\n A | B")
    assert "cost 0.5  true: R, B" in run_mincc("run", tmp_path / "a.uvl", "--costs", "Price").stdout


def test_imports(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/wheel.uvl").write_text(TREE + "constraints\n !A | !B")
    top = tmp_path / "top.uvl"
    top.write_text(
        "imports\n parts.wheel as w\n parts.wheel\nfeatures\n R\n  mandatory\n   w.R\n"
        "    optional\n     Bell\n   parts.wheel.R\n"
        "constraints\n w.A <=> parts.wheel.B\n Bell\n w.A"
    )
    chosen = ["Bell", "R", "parts.wheel.B", "parts.wheel.R", "w.A", "w.R"]
    assert all_solutions(read_model(top, costs="Price")) == [(chosen, 2.5)]
    top.write_text("imports\n parts.wheel as w\n spare\nfeatures\n w.R")
    with pytest.warns(mincc.MinccWarning, match="'spare' is not in the tree"):
        assert read_model(top).vocabulary.variable("B") == 3
    for path, feature, message in [
        ("top", "x.R", "imports itself"),
        ("gone", "x.R", "there is no file"),
        ("parts.wheel", "x.A", "the root of 'x' is 'R'"),
        ("parts.wheel", "y.R", "no import is named 'y'"),
        ("parts.wheel", "x.R\n   x.R", "stands twice"),
    ]:
        top.write_text(f"imports\n {path} as x\nfeatures\n R\n  or\n   {feature}")
        with pytest.raises(mincc.ModelError, match=message):
            read_model(top)


def test_the_deepest_nesting_is_read():
    nested = "A <=> (B | (" * 49 + "A" + "))" * 49
    found = all_solutions(read(f"{TREE}constraints\n {nested}"))
    assert [chosen for chosen, _ in found] == [["A", "B", "R"], ["A", "R"], ["R"]]


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("   Integer N", "6:4: typed features, such as Integer 'N'"),
        ("   C cardinality [1..2]", "feature cardinalities"),
        ("constraints\n A.Price + B.Price < 3", "7:10: arithmetic"),
        ("constraints\n sum(Price) < 3 * 2", "arithmetic"),
        ("constraints\n sum(Price) < 3 -2", "arithmetic"),
        ("constraints\n avg(Price) < 3", "aggregates such as this 'avg'"),
        ("constraints\n A.Note", "attributes in constraints"),
        ("constraints\n sum(Prize) < 3", "did you mean 'Price'"),
        ("constraints\n A => b", "7:7: unknown feature 'b'; did you mean 'B'"),
        ("constraints\n A B", "expected the end of the line"),
        ("constraints\n (A", "cut short"),
        ("constraints\n " + "(" * 5000, "deeper than the limit"),
        ("constraints\n " + "A => " * 5000 + "A", "deeper than the limit"),
        ("   A", "6:4: two variables would both be named 'A'"),
        ("    C", "expected 'mandatory'"),
        ("   or", "expected a feature"),
        ("  or", "no features below"),
        ("  [3..2]\n   C", "ends below its start"),
        ("     or\n      C\n    or", "8:5: the indentation"),
        (" S", "one root feature, not 2"),
        ('   "a.b"', "no dot"),
        ("   C {a 1, a 2}", "attribute 'a' twice"),
    ],
    ids=lambda text: text[:30],
)
def test_mistakes_and_refusals(rest, message):
    with pytest.raises(mincc.ModelError, match=message):
        read(TREE + rest)


@pytest.mark.shared
@pytest.mark.parametrize(
    ("name", "count"),
    [("JHipster", 26256), ("MobilePhone", 14), ("Pizzas", 42), ("group_cardinalities", 16)],
)
def test_public_counts(shared, name, count):
    assert mincc.compile(shared / f"data/uvl/{name}.uvl").count() == count


@pytest.mark.shared
@pytest.mark.parametrize(
    ("name", "always", "never"),
    [("automotive01", 100, 195), ("automotive02-v4", 1777, 10), ("pc-richmond", 9, 0)],
)
def test_public_core_and_dead_features(shared, name, always, never):
    program = mincc.compile(shared / f"data/uvl/{name}.uvl", budget=0)
    forced = list(program.consequences().values())
    assert (forced.count(True), forced.count(False)) == (always, never)


@pytest.mark.shared
def test_every_public_file_is_read_or_refused_by_name(shared):
    sizes = []
    for path in (shared / "data/uvl").rglob("*.uvl"):
        try:
            sizes.append(read_model(path).vocabulary.size)
        except mincc.ModelError as error:
            assert "are not supported" in error.cause or "no dot" in error.cause, path
    assert (len(sizes), max(sizes)) == (36, 18616)
