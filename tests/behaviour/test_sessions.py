"""Random sequences of session calls, and `near`, against fresh solves and brute force."""

import json
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import pytest
from behaviour.builds import BUILDS, WHOLE_BUILDS, Build
from behaviour.methods import METHODS, with_method
from behaviour.structured_models import PRIORITIES, structured_model
from behaviour.subjects import random_subject
from oracles import cost_of

BUDGET = 0.3
"""Wide priorities would spend the default on diagrams that come to nothing."""
each_ranking = pytest.mark.parametrize("priorities", PRIORITIES)
each_build = pytest.mark.parametrize("build", [*BUILDS, *WHOLE_BUILDS[::2]], ids=str)


def without(fixing, names):
    return {name: value for name, value in fixing.items() if name not in names}


def assert_conflict(conflict, subject, fixing, terms):
    def best(kept):
        return next(iter(subject.solutions(kept | conflict.click, **terms)), None)

    assert conflict.click == dict(list(fixing.items())[-1:])
    earlier = without(fixing, conflict.click)
    assert conflict.fixings.items() <= earlier.items() and not best(conflict.fixings)
    assert all(best(without(conflict.fixings, [name])) for name in conflict.fixings)
    rules = {rule.name for rule in conflict.rules}
    assert not subject.solutions(conflict.fixings | conflict.click, **terms, rules=rules)
    expected = {}
    for size in range(len(earlier) + 1):
        found = {names: best(without(earlier, names)) for names in combinations(earlier, size)}
        expected = expected or {names: it[1] for names, it in found.items() if it}
    repairs = list(conflict.all_repairs())
    assert len(repairs) == len(expected)
    assert {tuple(give_up): result.costs for give_up, result in repairs} == expected
    totals = [list(result.costs.values()) for _, result in repairs]
    assert totals == sorted(totals)


def assert_reason(session, subject, name, terms):
    values = {at[name] for at, _ in subject.solutions(session.fixing, **terms)}
    reason = session.why(name)
    assert (reason is None) == (len(values) > 1)
    if reason:
        assert {reason.value} == values and reason.fixings.items() <= session.fixing.items()
        inputs = {it: value for it, value in session.fixing.items() if it in subject.inputs}
        rules = {rule.name for rule in reason.rules}
        left = subject.solutions(inputs | reason.fixings, **terms, rules=rules)
        assert {at[name] for at, _ in left} == values


def assert_state(session, program, subject, terms, rng):
    fixing = session.fixing
    subject.judge(session.result, {"fixing": fixing, **terms})
    solutions = subject.solutions(fixing, **terms)
    name = rng.choice([name for name in subject.domains if name not in terms["remove"]])
    value = rng.choice(subject.domains[name])
    switched = subject.solutions(fixing | {name: value}, **terms)
    assert session.cost_if(name, value) == (switched[0][1][0] if switched else None)
    if not solutions:
        assert session.prices is session.consequences is None
        assert_conflict(session.conflict, subject, fixing, terms)
        return
    assert session.conflict is None
    forced = program.consequences(fixing, terms["remove"])
    assert session.consequences.get(name) == forced.get(name)
    tag = {
        value: next((costs[0] for at, costs in solutions if at[name] == value), None)
        for value in subject.domains[name]
    }
    assert session.prices[name] == (tag if name[0] == "c" else (tag[True], tag[False]))
    if rng.random() < 0.5:
        assert session.consequences == forced
        assert session.prices == program.prices(fixing, **terms)
    else:
        assert_reason(session, subject, name, terms)


@each_ranking
@each_build
def test_random_calls(build, rng, priorities):
    for turn in range(2):
        subject = structured_model(rng, priorities)
        program = build(subject.model, budget=BUDGET)
        terms = without(subject.instance(rng, turn and priorities != "below"), ["fixing"])
        session, fixings = program.session(**terms), [{}]
        names = [name for name in subject.domains if name not in terms["remove"]]
        for _ in range(16):
            name, draw, now = rng.choice(names), rng.random(), fixings[-1]
            if session.conflict and session.conflict.repairs and draw < 0.5:
                repair = rng.choice(session.conflict.repairs)
                session.repair(repair)
                fixings.append(without(now, repair.give_up))
            elif draw < 0.7:
                value = rng.choice(subject.domains[name])
                assert session.set(name, value) is session.conflict
                fixings.append(without(now, [name]) | {name: value})
            elif draw < 0.8:
                session.unset(name)
                fixings.append(without(now, [name]))
            elif draw < 0.93:
                assert session.undo() == (len(fixings) > 1)
                fixings = fixings[:-1] or fixings
            else:
                session = program.session(state=json.loads(json.dumps(session.state)))
            assert list(session.fixing.items()) == list(fixings[-1].items())
            assert_state(session, program, subject, terms, rng)


@each_ranking
@each_build
def test_near(build, rng, priorities):
    for _ in range(2):
        subject = structured_model(rng, priorities)
        program = build(subject.model, budget=BUDGET)
        for turn in range(12):
            instance = subject.instance(rng, turn % 3 == 2 and priorities != "below")
            near = program.solve(**subject.instance(rng))
            if turn % 2 or not near.has_solution:
                near = {name: rng.choice(own) for name, own in list(subject.domains.items())[1:]}

            def rank(values, costs, near=near):
                return sum(values[name] != it for name, it in dict(near).items()), *costs.values()

            result, solutions = program.solve(**instance, near=near), subject.solutions(**instance)
            assert result.status == ("optimal" if solutions else "infeasible")
            if solutions:
                assert (dict(result), result.costs) in solutions
                assert rank(dict(result), result.costs) == min(rank(*it) for it in solutions)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("shape", ["diagnosis", "covering", "blocks", "components"])
def test_sessions_in_threads_on_plain_clauses(rng, shape, method):
    subject = random_subject(rng, shape)
    program = with_method(Build("enumerate", False)(subject.model), method, rng)
    variables = range(1, subject.variables + 1)
    clicks = [[it for _ in range(4) for it in subject.instance(rng).fixing] for _ in range(4)]
    ranked = subject.table().ranked

    def least(literals):
        row = next((row for row in ranked if set(literals) <= set(row)), None)
        return row and cost_of(row, subject.costs)

    def walk(literals):
        session = program.session()
        for literal in literals:
            if session.set(abs(literal), literal > 0):
                assert least(program.literals(session.fixing)) is None
                session.undo()
            fixing = program.literals(session.fixing)
            assert session.result.cost == least(fixing)
            for it in variables if ranked else ():
                assert session.prices[it] == (least([*fixing, it]), least([*fixing, -it]))

    with ThreadPoolExecutor(len(clicks)) as pool:
        list(pool.map(walk, clicks))
