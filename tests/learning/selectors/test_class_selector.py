from dataclasses import replace
from random import Random

import pytest
from form_generators import component_of

import mincc
from mincc.compiler.branching import branching_tables
from mincc.compiler.budget import Budget
from mincc.compiler.enumerate.build import build, rebranched
from mincc.compiler.plan.plan import Branching, Request
from mincc.compiler.plan.trial import Trial
from mincc.learning.selectors import value_function as vf
from mincc.learning.selectors.class_selector import learn_selector
from mincc.runtime.routines import run_routine
from mincc.runtime.tables import clause_rows

BUDGET = 200_000_000


def samples(seed, count=12):
    rng = Random(seed)
    return [tuple(rng.choice((x, -x)) for x in rng.sample(range(1, 41), 2)) for _ in range(count)]


@pytest.fixture(scope="module")
def plan():
    clauses = mincc.generate("random-3cnf", variables=40, clauses=130).clauses
    costs = {variable: Random(variable).randint(1, 9) for variable in range(1, 41)}
    return build(component_of(40, clauses, costs), Request(Budget(10**6)))


@pytest.fixture(scope="module")
def poor_plan(plan):
    return rebranched(plan, Branching("first-order"))


def test_a_selector_that_wins_on_fresh_instances_is_kept_and_changes_no_optimum(poor_plan):
    learned = learn_selector(poor_plan, Request(Budget(BUDGET), samples(0)), samples(1))
    assert mincc.Selector(learned.facts["selector"])["method"] == "lstd"
    before, after = Trial(poor_plan), Trial(learned)
    assert sum(after.measure(samples(2))) < sum(before.measure(samples(2)))
    assert [after.solve(x).cost for x in samples(2)] == [before.solve(x).cost for x in samples(2)]


def test_a_selector_that_gains_nothing_on_fresh_instances_is_dropped(poor_plan):
    nothing_to_choose = [tuple(range(1, 41))] * 5
    request = Request(Budget(BUDGET), samples(0))
    assert learn_selector(poor_plan, request, nothing_to_choose) is poor_plan


def test_a_named_rule_is_left_in_place(poor_plan):
    request = Request(Budget(BUDGET), samples(0), Branching("first-order"))
    assert learn_selector(poor_plan, request, samples(1)) is poor_plan


@pytest.mark.parametrize("steps", [0, 10**6, 10**7])
def test_training_keeps_to_its_budget(poor_plan, steps):
    whole = Budget(10**12)
    learn_selector(poor_plan, Request(whole.share(at_most=steps), samples(0)), samples(1))
    assert 10**12 - whole.left <= 1.2 * steps


def test_the_engines_transitions_form_its_tree_and_carry_its_steps(plan):
    watched = replace(
        plan,
        tables={
            **plan.tables,
            "branching": {**branching_tables(Branching(), "bohm"), "reports": 1},
        },
    )
    tables = {
        "component": watched.kernel_tables(),
        "fixings": clause_rows([()]),
        "step_limit": 10**9,
    }
    run = run_routine("engine_episodes", {**tables, "transitions": {"rules": 1, "quota": 64}})
    rows = vf.transitions_of(run.tables["transitions"], 40)
    assert (rows[:, [vf.FIRST.start, vf.SECOND.start]] > 0).sum() == len(rows) - 1 > 5
    assert rows[:, vf.COST].sum() == pytest.approx(run.steps, rel=0.1)
