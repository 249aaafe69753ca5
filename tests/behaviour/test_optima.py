"""Status, cost and assignment against brute force."""

import pytest
from behaviour.builds import Build
from behaviour.subjects import COSTS, SHAPES, Instance, random_subject, subject_of


def play(program, subject, rng, instances=60):
    step_bound = program.summary()["step_bound"]
    for turn in range(instances):
        instance = subject.instance(rng, new_costs=turn % 4 == 3)
        result = instance.ask(program.solve)
        subject.judge(result, instance)
        if step_bound is not None and not instance.costs:
            assert result.stats.steps <= step_bound


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_of_class(build, rng, shape):
    for _ in range(1 if shape in ("wide", "diagnosis") else 2):
        subject = random_subject(rng, shape)
        play(build(subject.model), subject, rng)


@pytest.mark.parametrize("kind", COSTS)
def test_each_kind_of_cost(build, rng, kind):
    for shape in ("random", "untidy", "covering", rng.choice(["near-cut", "near-flow", "blocks"])):
        subject = random_subject(rng, shape, kind)
        play(build(subject.model), subject, rng)


def test_every_literal_can_be_fixed_whatever_simplifying_did_to_it(build):
    forced, hidden_forced = [(1,)], [(2, 3), (2, -3)]
    merged = [(4, 5), (-4, -5), (5, -6), (-5, 6)]
    pure_and_dominated = [(7, 3, 4), (7, 8, -4), (8, 3, -6)]
    clauses = forced + hidden_forced + merged + pure_and_dominated
    subject = subject_of(9, clauses, {1: 2, -2: 9, 3: 1, 4: 3, 5: -2, -6: 4, 8: 5})
    program = build(subject.model)
    literals = [*range(-9, 0), *range(1, 10)]
    for instance in (Instance([one, other]) for one in literals for other in literals):
        subject.judge(instance.ask(program.solve), instance)


def test_a_pure_literal_that_costs_something_is_not_simply_set(build):
    clauses = [(1, 2, 3), (1, -2, 4), (1, -3, -4), (2, 3, 4)]
    result = build(subject_of(4, clauses, {1: 10, 2: 1, 3: 2, 4: 1}).model).solve()
    assert (result.cost, result[1]) == (2, False)


def test_a_horn_renaming_that_costs_something_is_not_used(build):
    """Complementing every variable makes these clauses Horn, but their least model is dearest."""
    clauses = [(1, 2, 3), (1, 2, -4), (2, 3, 4), (1, 3, 4)]
    subject = subject_of(4, clauses, {1: 2, 2: 3, 3: 4, 4: 1})
    subject.judge(build(subject.model).solve(), Instance([]))


def test_costs_that_floats_cannot_tell_apart(build):
    base = 2**60
    program = build(subject_of(3, [(1, 2, 3)], {1: base + 2, 2: base + 1, 3: base + 3}).model)
    assert [program.solve(fixing).cost - base for fixing in ([], [-2], [-1, -2])] == [1, 2, 3]


def test_the_generators_reach_each_form(rng):
    forms = set()
    for shape in ("horn", "cut", "flow") * 4:
        summary = Build("enumerate", False)(random_subject(rng, shape).model).summary()
        assert not any(component["enumerated"] for component in summary["components"])
        forms |= {component["form"] for component in summary["components"]}
    assert forms == {"horn", "network"}
