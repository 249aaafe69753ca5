"""The clauses against a direct evaluation of random formulas, in three-valued logic."""

import random
from itertools import combinations, product
from math import comb

import pytest
from formula_solutions import all_solutions

from mincc.lang.builder import encoding
from mincc.lang.models import read_lgc_text
from mincc.runtime.formula import DEFINITION
from mincc.runtime.lowering import sums

NAMES = "abcde"
OPTIONAL = "de"
# A value is 1 (true), -1 (false) or 0 (removed). A rule must come out as 1.
MEANINGS = {
    "and": min,
    "or": max,
    "xor": lambda values: -values[0] * MEANINGS["xor"](values[1:]) if values[1:] else values[0],
    "->": lambda values: max(-values[0], values[1]),
    "<->": lambda values: values[0] * values[1],
}


def at_least(bound, values):
    return 1 if values.count(1) >= bound else 0 if values.count(-1) <= len(values) - bound else -1


def counted(word, bound, values):
    enough, too_many = at_least(bound, values), at_least(bound + 1, values)
    return {"atleast": enough, "atmost": -too_many, "exactly": min(enough, -too_many)}[word]


def random_formula(rng, depth):
    """Its text, and its value as a function of the variables' values."""
    if not depth or rng.random() < 0.15:
        word = rng.choice([*NAMES * 5, "true", "false"])
        return word, lambda values: {"true": 1, "false": -1, **values}[word]
    word = rng.choice([*MEANINGS, "not", "not", "atleast", "atmost", "exactly"])
    count = {"not": 1, "->": 2, "<->": 2}.get(word) or rng.randint(2, 4 if word in MEANINGS else 7)
    below = [random_formula(rng, rng.randrange(depth)) for _ in range(count)]
    texts, meanings = zip(*below, strict=True)
    if word == "not":
        return f"(not {texts[0]})", lambda values: -meanings[0](values)
    if word in MEANINGS:
        text = f" {word} ".join(texts)
        return f"({text})", lambda values: MEANINGS[word]([it(values) for it in meanings])
    bound = rng.randint(0, count)
    text = f"({word} {bound} ({', '.join(texts)}))"
    return text, lambda values: counted(word, bound, [it(values) for it in meanings])


def assignments(removed):
    for choice in product(*([0] if name in removed else [1, -1] for name in NAMES)):
        yield dict(zip(NAMES, choice, strict=True))


@pytest.fixture(params=["spelled out", "counters", "adders"])
def every_encoding(request, monkeypatch):
    if request.param != "spelled out":
        monkeypatch.setattr(sums, "MAX_SPELLED_OUT_LITERALS", 0)
        monkeypatch.setattr(encoding, "MAX_MULTIPLIED_CLAUSES", 1)
    if request.param == "adders":
        monkeypatch.setattr(sums, "NODES_PER_BIT", 0)
        monkeypatch.setattr(encoding, "MAX_REPEATED_LITERALS", 0)
    return request.param


def test_solutions_and_costs_match_one_to_one(every_encoding):
    rng = random.Random(every_encoding)
    for _ in range(70):
        (rule, rule_holds), (wish, wish_holds) = random_formula(rng, 4), random_formula(rng, 3)
        text = f"""var a, b, c  optional var d cost 2 else 4  optional var e
                   optional rule r: {rule}  optional prefer w cost -16: {wish}"""
        formula = read_lgc_text(text)
        for removed in ([], [name for name in (*OPTIONAL, "r", "w") if rng.random() < 0.5]):
            expected = [
                (
                    [name for name in NAMES if values[name] == 1],
                    {1: 2, -1: 4, 0: 0}[values["d"]]
                    - 16 * ("w" not in removed and wish_holds(values) != 1),
                )
                for values in assignments(removed)
                if "r" in removed or rule_holds(values) == 1
            ]
            assert all_solutions(formula, removed=removed) == sorted(expected), (text, removed)
        owners = zip(formula.clauses, formula.clause_rules, strict=True)
        definitions = [clause for clause, owner in owners if owner == DEFINITION]
        assert len(all_solutions(formula, clauses=definitions)) == 2 ** len(NAMES), text


@pytest.mark.parametrize("word", ["atmost", "atleast", "exactly"])
def test_cardinalities_count_right(every_encoding, word):
    for bound in range(-1, 9):
        formula = read_lgc_text(f"var x(1..7) rule: {word} ({bound}) (x(i) for i in 1..7)")
        sizes = {"atmost": range(bound + 1), "atleast": range(bound, 8), "exactly": [bound]}[word]
        assert len(all_solutions(formula)) == sum(comb(7, size) for size in sizes if size >= 0)


@pytest.mark.parametrize("bound", [1, 2, 24, 25, 40, 79])
def test_large_cardinalities_hold_at_their_bound_only(bound):
    formula = read_lgc_text(f"var x(1..80) rule: exactly {bound} (x(i) for i in 1..80)")
    for count in (bound - 1, bound, bound + 1):
        chosen = random.Random(count).sample(range(1, 81), count)
        fix = {f"x({i})": i in chosen for i in range(1, 81)}
        assert len(all_solutions(formula, fix)) == (count == bound)


@pytest.mark.parametrize(
    ("rule", "clauses"),
    [
        ("a and b -> c or d", [(-1, -2, 3, 4)]),
        ("a or b -> c and d", [(-1, 3), (-1, 4), (-2, 3), (-2, 4)]),
        ("a <-> b and c", [(-1, 2), (-1, 3), (1, -2, -3)]),
        ("a -> (b -> c) and d", [(-1, -2, 3), (-1, 4)]),
        ("atmost 1 (a, b, c, d)", list(combinations((-1, -2, -3, -4), 2))),
        ("a or not a", []),
        ("false", [()]),
    ],
)
def test_clauses_need_no_helper(rule, clauses):
    formula = read_lgc_text(f"var a, b, c, d rule: {rule}")
    assert formula.variable_count == 4
    assert sorted(map(sorted, formula.clauses)) == sorted(map(sorted, clauses))


@pytest.mark.parametrize(
    "rule",
    [
        lambda n: f"exists i in 1..{n}: x(i) and y(i)",
        lambda n: f"(forall i in 1..{n}: x(i)) -> forall i in 1..{n}: y(i)",
        lambda n: f"(exists i in 1..{n}: x(i)) -> forall i in 1..{n}: y(i)",
        lambda n: f"exactly 1 (x(i) for i in 1..{n})",
        lambda n: f"atmost ({n} / 2) (x(i) for i in 1..{n})",
        lambda n: " xor ".join(f"x({i})" for i in range(1, n + 1)),
        lambda n: "(x(1) <-> y(2) or " * (n // 20) + "y(1)" + ")" * (n // 20),
        lambda n: "exactly 2 (x(1), y(2), y(3), " * (n // 20) + "y(1)" + ")" * (n // 20),
    ],
)
@pytest.mark.parametrize("optional", ["", "optional"])
def test_size_is_linear(rule, optional):
    def literals(n):
        formula = read_lgc_text(f"var x(1..{n}) {optional} var y(1..{n}) rule: {rule(n)}")
        return sum(map(len, formula.clauses))

    assert literals(600) < 4.8 * literals(150)


def test_a_removed_variable_leaves_every_clause_in_both_signs():
    formula = read_lgc_text("optional var s cost 5 else 7 var a, b rule: s or a rule: s -> b")
    assert all_solutions(formula, removed=["s"]) == [(["a", "b"], 0)]
