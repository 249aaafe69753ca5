"""Every answer, on every engine, with and without learning, against trying every assignment."""

import warnings
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from random import Random

import oracles
import pytest
from worded_models import WordedModel

import mincc
from mincc.lang.models import read_lgc_text
from mincc.questions import consequences, listing

WORDED_MODELS = 14
NUMBERED_MODELS = 5


@pytest.fixture(params=["enumerate", "circuit", "search"])
def engine(request):
    return request.param


@pytest.fixture(params=[False, True], ids=["compiled", "learned"])
def learned(request):
    return request.param


def compiled(formula, engine, learned):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mincc.MinccWarning)
        program = mincc.compile(formula, engine=engine, budget=0.05)
        return mincc.learn(program, budget=0.05) if learned else program


@cache
def worded_cases(engine, learned):
    cases = []
    for seed in range(WORDED_MODELS):
        model = WordedModel(Random(seed))
        program = compiled(read_lgc_text(model.text()), engine, learned)
        cases += [(model, program, *model.instance(most)) for most in (0, 1, 2, 3, 5, 7)]
    return cases


@pytest.fixture
def cases(engine, learned):
    return worded_cases(engine, learned)


def true_names(values):
    return [name for name, value in values.items() if value]


def test_solutions_come_cheapest_first_and_each_once(cases):
    for model, program, fixing, remove, costs in cases:
        expected = [
            (model.cost(values, remove, costs), true_names(values))
            for values in model.solutions(fixing, remove)
        ]
        found = [(item.cost, item.true) for item in program.solutions(fixing, remove, costs=costs)]
        assert sorted(found) == sorted(expected)
        assert found == sorted(found, key=lambda item: item[0])
        for margin in (0, Fraction(5, 4)):
            within = program.solutions(fixing, remove, costs=costs, within=margin)
            near = [item for item in expected if item[0] <= found[0][0] + margin]
            assert sorted((item.cost, item.true) for item in within) == sorted(near)


def test_paid_names_each_cost_and_broken_preference(cases):
    broken = 0
    for model, program, fixing, remove, costs in cases:
        for result in program.solutions(fixing, remove, costs=costs, limit=6):
            values = {name: result[name] for name in model.names if name not in remove}
            paid = result.paid
            assert {item.name: item.cost for item in paid} == model.payments(values, remove, costs)
            assert sum(item.cost for item in paid) == result.cost
            assert all(item.value == values.get(item.name, False) for item in paid)
            assert all((item.rule is None) == (item.name in values) for item in paid)
            broken += any(item.rule for item in paid)
    assert broken > 10


def test_counts(cases):
    for model, program, fixing, remove, _ in cases:
        expected = len(model.solutions(fixing, remove))
        assert program.count(fixing, remove) == expected
        assert program.count(fixing, remove, rule="moms") == expected


@pytest.mark.parametrize("pricing_steps", [10**6, -(10**9)], ids=["by prices", "by SAT"])
def test_consequences(cases, pricing_steps, monkeypatch):
    monkeypatch.setattr(consequences, "PRICING_STEPS", pricing_steps)
    for model, program, fixing, remove, _ in cases:
        every = model.solutions(fixing, remove)
        shared = set.intersection(*(set(values.items()) for values in every)) if every else ()
        assert program.consequences(fixing, remove) == (dict(shared) if every else None)


def test_price_tags(cases):
    for model, program, fixing, remove, costs in cases:
        every = [
            (model.cost(item, remove, costs), item) for item in model.solutions(fixing, remove)
        ]
        expected = {
            name: tuple(
                min((cost for cost, values in every if values[name] is value), default=None)
                for value in (True, False)
            )
            for name in model.names
            if name not in remove
        }
        assert program.prices(fixing, remove, costs=costs) == (expected if every else None)


def without(fixing, names):
    return {name: value for name, value in fixing.items() if name not in names}


def test_explanations_are_minimal(cases):
    explained = 0
    for model, program, fixing, remove, _ in cases:
        explanation = program.explain(fixing, remove)
        assert explanation.feasible == bool(model.solutions(fixing, remove)) != bool(explanation)
        if explanation.feasible:
            assert (explanation.fixings, explanation.rules, explanation.give_up) == ({}, [], {})
            continue
        explained += 1
        conflict, rules = explanation.fixings, {rule.name for rule in explanation.rules}
        assert conflict.items() <= fixing.items()
        assert not model.solutions(conflict, remove, rules)
        assert all(model.solutions(without(conflict, [name]), remove) for name in conflict)
        assert all(model.solutions(conflict, remove, rules - {name}) for name in rules)
        lines = model.text().splitlines()
        assert all(f"rule {rule.name}:" in lines[rule.line - 1] for rule in explanation.rules)
        if explanation.give_up is None:
            assert not model.solutions({}, remove)
            continue
        assert model.solutions(without(fixing, explanation.give_up), remove)
        for fewer in combinations(fixing, len(explanation.give_up) - 1):
            assert not model.solutions(without(fixing, fewer), remove)
    assert explained > 20


@cache
def numbered_model(seed):
    """Three-literal clauses, which propagation alone seldom refutes, and two unused variables."""
    rng = Random(seed)
    signed = lambda variable: rng.choice((variable, -variable))  # noqa: E731
    clauses = [list(map(signed, rng.sample(range(1, 11), 3))) for _ in range(20 + 5 * seed)]
    costs = {signed(variable): rng.randint(0, 4) for variable in range(1, 12)}
    fixings = [list(map(signed, rng.sample(range(1, 13), size))) for size in (0, 1, 2, 4, 9, 12)]
    return clauses, costs, fixings, oracles.solutions(12, clauses)


@pytest.mark.parametrize("seed", range(NUMBERED_MODELS))
def test_questions_in_signed_numbers(engine, learned, seed, monkeypatch):
    monkeypatch.setattr(listing, "KEPT_TAGS", 3)
    monkeypatch.setattr(listing, "CALL_STEPS", 10**6)  # so that solutions get their own tags
    clauses, costs, fixings, every = numbered_model(seed)
    program = compiled(mincc.Formula(clauses, costs, variables=12), engine, learned)
    for fixing in fixings:
        left = [item for item in every if set(fixing) <= set(item)]
        assert program.count(fixing) == len(left)
        found = [(item.cost, tuple(item.literals)) for item in program.solutions(fixing)]
        assert sorted(found) == sorted((oracles.cost_of(item, costs), item) for item in left)
        assert found == sorted(found, key=lambda item: item[0])
        if every and not left:
            give_up = program.explain(fixing).give_up
            assert len(give_up) == min(len(set(fixing) - set(item)) for item in every)
            assert any(set(fixing) - set(give_up) <= set(item) for item in every)


def satisfiable(clauses):
    """By splitting on one variable after another."""
    if not clauses or not all(clauses):
        return not clauses
    chosen = min(clauses, key=len)[0]
    return any(
        satisfiable([[x for x in clause if x != -true] for clause in clauses if true not in clause])
        for true in (chosen, -chosen)
    )


def check_clause_numbers(explanation, clauses):
    units = [[literal] for literal in explanation.fixings]
    named = [clauses[int(rule.name.split()[1]) - 1] for rule in explanation.rules]
    assert not satisfiable(units + named)
    assert all(satisfiable(units + list(x)) for x in combinations(named, len(named) - 1))
    for place in range(len(units)):
        assert satisfiable(clauses + units[:place] + units[place + 1 :])


@pytest.mark.parametrize("seed", range(12))
def test_clause_numbers_are_minimal_where_propagation_does_not_refute(seed):
    clauses, _, fixings, _ = numbered_model(seed)
    program = compiled(mincc.Formula(clauses, variables=12), "search", False)
    for fixing in fixings:
        explanation = program.explain(fixing)
        assert explanation.feasible == satisfiable(clauses + [[literal] for literal in fixing])
        if explanation:
            check_clause_numbers(explanation, clauses)


@cache
def tight_model(seed, size=32):
    """Large enough for learning to keep lemmas and cost pairs, and with many ties in cost."""
    rng = Random(seed)
    signed = lambda variable: rng.choice((variable, -variable))  # noqa: E731
    clauses = [set(map(signed, rng.sample(range(1, size + 1), 3))) for _ in range(7 * size // 2)]
    costs = {variable: rng.randint(1, 3) for variable in range(1, size + 1)}

    def extensions(values, left):
        if not all(left):
            return
        if len(values) == size:
            yield tuple(sorted(values, key=abs))
            return
        unset = set(range(1, size + 1)).difference(map(abs, values))
        variable = abs(min(min(left, key=len))) if left else min(unset)
        for true in (variable, -variable):
            yield from extensions([*values, true], [x - {-true} for x in left if true not in x])

    fixings = [list(map(signed, rng.sample(range(1, size + 1), k))) for k in (0, 1, 2, 2, 3, 6)]
    return list(map(sorted, clauses)), costs, fixings, list(extensions([], clauses))


def test_what_was_learned_changes_no_answer(engine):
    clauses, compiled_costs, fixings, every = tight_model(seed=0)
    program = mincc.compile(mincc.Formula(clauses, compiled_costs), engine=engine, budget=0.1)
    program = mincc.learn(program, budget=0.5)
    summary = program.summary()
    assert engine != "enumerate" or (summary["lemmas"] and summary["cost_pairs"])
    for fixing, new_costs in product(fixings, [{}, dict.fromkeys(range(1, 33, 2), -1)]):
        costs = compiled_costs | new_costs
        left = sorted((oracles.cost_of(x, costs), x) for x in every if set(fixing) <= set(x))
        near = program.solutions(fixing, within=3, costs=new_costs)
        found = [(item.cost, tuple(item.literals)) for item in near]
        assert sorted(found) == [item for item in left if item[0] <= left[0][0] + 3]
        assert found == sorted(found, key=lambda item: item[0])
        assert program.count(fixing) == len(left)
        if not left:
            check_clause_numbers(program.explain(fixing), clauses)
            continue
        least = {literal: cost for cost, literals in reversed(left) for literal in literals}
        tags = {str(item): (least.get(item), least.get(-item)) for item in range(1, 33)}
        assert program.prices(fixing, costs=new_costs) == tags
        forced = {name: tag[1] is None for name, tag in tags.items() if None in tag}
        assert program.consequences(fixing) == forced
