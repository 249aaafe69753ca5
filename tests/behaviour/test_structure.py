"""Every question about models with choices, tables, sums, priorities and inputs, by brute force."""

from itertools import combinations

import pytest
from behaviour.builds import BUILDS, WHOLE_BUILDS, Build
from behaviour.structured_models import PRIORITIES, structured_model

import mincc

each_ranking = pytest.mark.parametrize("priorities", PRIORITIES)


def assert_lists(program, subject, instance):
    expected = subject.solutions(**instance)
    listed = [(dict(result), result.costs) for result in program.solutions(**instance, limit=12)]
    assert [costs for _, costs in listed] == [costs for _, costs in expected[:12]]
    assert all(item in expected and listed.count(item) == 1 for item in listed)


def assert_prices(program, subject, instance, priority):
    solutions, prices = subject.solutions(**instance), program.prices(**instance, priority=priority)
    if not solutions:
        assert prices is None
        return

    def price(name, value):
        return next((costs[priority] for at, costs in solutions if at[name] == value), None)

    assert prices == {
        name: {value: price(name, value) for value in values}
        if name[0] == "c"
        else (price(name, True), price(name, False))
        for name, values in subject.domains.items()
        if name not in instance["remove"]
    }


def assert_consequences(program, subject, instance):
    solutions, forced = subject.solutions(**instance), {}
    for name in (name for name in subject.domains if name not in instance["remove"]):
        left = {values[name] for values, _ in solutions}
        if len(left) == 1:
            forced[name] = left.pop()
        elif name[0] == "c":
            gone = [value for value in subject.domains[name] if value not in left]
            forced |= {f"{name}={str(value).replace('1/2', '0.5')}": False for value in gone}
    assert program.consequences(**instance) == (forced if solutions else None)


def assert_explains(program, subject, instance):
    why, (fixing, remove) = program.explain(**instance), instance.values()

    def without(given, names):
        return {name: value for name, value in given.items() if name not in names}

    assert why.feasible == bool(subject.solutions(**instance))
    if why.feasible:
        return
    rules = {rule.name for rule in why.rules}
    assert why.fixings.items() <= fixing.items()
    assert not subject.solutions(why.fixings, remove, rules=rules)
    assert all(subject.solutions(without(why.fixings, [name]), remove) for name in why.fixings)
    if not subject.inputs:
        assert all(subject.solutions(why.fixings, remove, rules=rules - {name}) for name in rules)
    helping = [
        set(names)
        for size in range(len(fixing) + 1)
        for names in combinations(fixing, size)
        if subject.solutions(without(fixing, names), remove)
    ]
    if helping:
        assert set(why.give_up) in helping and len(why.give_up) == len(helping[0])
    else:
        assert why.give_up is None


@pytest.mark.parametrize(
    "priorities",
    [
        pytest.param(name, marks=pytest.mark.slow) if name == "staged" else name
        for name in PRIORITIES
    ],
)
@pytest.mark.parametrize("build", [*BUILDS, *WHOLE_BUILDS], ids=str)
def test_every_question(build, rng, priorities):
    for turn in range(4):
        subject = structured_model(rng, priorities)
        program = build(subject.model if turn % 2 else subject.formula())
        for number in range(12):
            instance = subject.instance(rng, number % 3 == 2 and priorities != "below")
            result = program.solve(**instance)
            subject.judge(result, instance)
            program.check(result, **instance)
            for priority, cost in (result.costs or {}).items():
                assert sum(payment.cost for payment in result.paid_at(priority)) == cost
            if number < 3:
                assert_lists(program, subject, instance)
                assert_prices(program, subject, instance, rng.choice(sorted(subject.used)))
            if number < 5 and "costs" not in instance:
                assert program.count(**instance) == len(subject.solutions(**instance))
                assert_consequences(program, subject, instance)
                assert_explains(program, subject, instance)
        instances = [subject.instance(rng) | {"remove": []} for _ in range(6)]
        results = program.solve_many([instance["fixing"] for instance in instances], jobs=2)
        for result, instance in zip(results, instances, strict=True):
            subject.judge(result, instance)


@each_ranking
def test_the_language_and_python_give_the_same_formula(rng, priorities):
    def content(formula):
        *_, constraints = structure = formula.structure
        return structure[:2], constraints, formula.levels, formula.vocabulary

    for _ in range(25):
        subject = structured_model(rng, priorities)
        first = content(subject.model.formula())
        assert first == content(subject.formula()), subject.text
        assert first == content(subject.model.formula())


@each_ranking
def test_a_model_is_counted_and_solved_with_no_program(rng, priorities):
    for _ in range(5):
        subject = structured_model(rng, priorities)
        solutions = subject.solutions({}, [])
        assert mincc.count(subject.model) == len(solutions)
        assert mincc.solve(subject.model).cost == (solutions[0][1][0] if solutions else None)


def test_the_generator_reaches_each_kind_of_constraint_and_ranking(rng):
    constraints, rankings = set(), set()
    for priorities in [*PRIORITIES] * 4:
        formula = structured_model(rng, priorities).formula()
        for item in formula.structure.constraints:
            constraints.add((type(item).__name__, bool(getattr(item, "costs", None))))
        ranking = Build("search", False)(formula, budget=0)._image.ranking
        rankings.add(ranking and (bool(ranking.stages), 0 in ranking.compiled))
    assert constraints == {("OneOf", False), ("Sum", False), ("Table", False), ("Table", True)}
    assert rankings == {None, (False, True), (True, True), (True, False)}
