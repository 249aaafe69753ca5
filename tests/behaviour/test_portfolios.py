"""What the engines that search have learned changes no answer, whichever method uses it."""

from collections import Counter
from dataclasses import replace
from itertools import product

import pytest
from behaviour.builds import Build
from behaviour.larger_classes import LARGER, fixing_for
from behaviour.larger_structures import STRUCTURES, cp_sat_optimum
from behaviour.methods import LEARNED, with_method
from behaviour.random_models import random_model
from behaviour.subjects import COSTS, random_subject, subject_of

import mincc
from mincc.compiler.compilation import Compilation
from mincc.compiler.portfolio.build import Method, Portfolio

each_method = pytest.mark.parametrize("method", LEARNED)


def learned(model, method, rng):
    return with_method(Build("enumerate", False)(model, budget=0), method, rng)


def portfolios_of(program):
    return [Portfolio.of(plan) for plan in Compilation.of(program).plans]


def holdings(program):
    """The kinds of fact and the settings that a program really has."""
    found = Counter()
    for portfolio in portfolios_of(program):
        first = portfolio.plans[0]
        found["solutions"] += len(portfolio.pool.costs)
        found["cost pairs"] += len(portfolio.prices)
        found["selector"] += len(portfolio.methods) > 1
        found.update({name: first.facts.get(name, 0) for name in ("lemmas", "cuts")})
        found.update(
            name for name in ("pseudocosts", "splits", "activities") if name in first.tables
        )
        for name in "plan", "reach", "hardens", "hint_count":
            found[name] += any(getattr(item, name) for item in portfolio.methods)
    return set(+found)


def expected_of(method):
    own = {"cuts", "pseudocosts"} if "duals" in method else {"lemmas", "activities"}
    common = {"solutions", "cost pairs", "selector", "plan", "reach", "hardens", "hint_count"}
    return common | own | ({"splits"} if "sparse" in method else set())


def using(program, *methods):
    compilation = Compilation.of(program)
    plans = (replace(item, methods=methods).plan for item in portfolios_of(program))
    return mincc.Program._of(compilation.with_plans(tuple(plans)))


def ask_everything(program, subject, rng, instances=24):
    for turn in range(instances):
        instance = subject.instance(rng, new_costs=turn % 4 == 3)
        result = instance.ask(program.solve)
        subject.judge(result, instance)
        limit = rng.randint(0, result.stats.steps)
        subject.judge(program._answer(program._query(*instance), step_limit=limit), instance, True)
        if turn % 7 != 3:
            continue
        table, changes = subject.table(instance.remove), subject.changes(instance)
        assert program.count(instance.fixing, instance.remove) == table.count(instance.fixing)
        tags = instance.ask(program.prices)
        assert (tags is not None) == result.has_solution
        for variable, name in enumerate(program.variables if tags else (), 1):
            both = (table.optimum([*instance.fixing, it], changes) for it in (variable, -variable))
            assert name in instance.remove or tags[name] == tuple(both), (name, instance)


@each_method
@pytest.mark.parametrize("kind", COSTS)
def test_each_kind_of_cost(rng, method, kind):
    for shape in "random", "covering", "diagnosis", rng.choice(["blocks", "components", "wide"]):
        subject = random_subject(rng, shape, kind)
        ask_everything(learned(subject.model, method, rng), subject, rng)


@each_method
@pytest.mark.parametrize("divisor", [6, 2**55])
def test_costs_with_a_common_divisor(rng, method, divisor):
    for shape in "random", "covering", "blocks":
        drawn = random_subject(rng, shape)
        costs = {literal: divisor * rng.randint(0, 5) for literal in drawn.costs}
        subject = subject_of(drawn.variables, drawn.model.clauses, costs)
        ask_everything(learned(subject.model, method, rng), subject, rng)


@each_method
def test_optional_rules_and_variables(rng, method, tmp_path):
    for _ in range(6):
        subject = random_model(rng, tmp_path / "model.lgc")
        ask_everything(learned(subject.model, method, rng), subject, rng)


@each_method
def test_larger_classes_hold_every_kind_of_fact_and_agree_with_cp_sat(rng, method):
    held = set()
    for shape in ("random", "covering") * 4:
        formula = LARGER[shape](rng)
        program = learned(formula, method, rng)
        held |= holdings(program)
        for turn in range(5):
            fixing = fixing_for(formula, rng)
            new_costs = {it: rng.randint(-15, 40) for it in range(1, 9) if turn == 4}
            result = program.solve(fixing, costs=new_costs)
            assert result.cost == cp_sat_optimum(formula, formula.costs | new_costs, fixing)
            program.check(result, fixing, costs=new_costs)
    assert held == expected_of(method)


@pytest.mark.parametrize(
    ("method", "shape"), [("learned-short-turns", "random"), ("learned-duals", "covering")]
)
def test_each_setting_changes_the_work_and_no_optimum(rng, method, shape):
    formula = LARGER[shape](rng)
    program = learned(formula, method, rng)
    fixings = [fixing_for(formula, rng) for _ in range(40)]
    optima = [cp_sat_optimum(formula, formula.costs, fixing) for fixing in fixings]

    def work(*methods):
        results = using(program, *methods).solve_many(fixings)
        assert [result.cost for result in results] == optima
        return tuple(result.stats.steps for result in results)

    methods = [Method(0, *settings) for settings in product((0, 1), (0, 1), (0, 8))]
    assert len(set(map(work, methods))) == len(methods)
    # The second is chosen once more than three literals are fixed.
    both = work(methods[0], methods[-1]._replace(weights=(2, -1, 0, 0, 0, 0, 0)))
    first, second = (work(method, method) for method in (methods[0], methods[-1]))
    assert both not in (first, second)
    assert all(steps in alone for steps, *alone in zip(both, first, second, strict=True))


@pytest.mark.parametrize(
    ("engine", "shape"), [("search", "random"), ("branch-and-cut", "assignment")]
)
def test_the_learned_builds_of_the_suite_hold_portfolios(rng, engine, shape):
    programs = [
        Build(engine, True)((LARGER | STRUCTURES)[shape](rng), budget=0.1) for _ in range(6)
    ]
    assert set().union(*map(holdings, programs)) >= {"solutions", "cost pairs", "hardens", "reach"}
