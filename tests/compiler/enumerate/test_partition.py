import random
from itertools import product

import pytest
from form_generators import FORMS, component_of, near, random_clauses

from mincc.compiler.budget import Budget
from mincc.compiler.component import Component
from mincc.compiler.enumerate.hidden_horn import horn_heads
from mincc.compiler.enumerate.partition import FastRoutine, partition
from mincc.compiler.enumerate.scores import occurrences

ROUTINES = dict(zip(FORMS, FastRoutine, strict=True))


def ample():
    return Budget(10**9)


def is_hidden_horn(component, variables):
    signs = [(v,) if component.costs[v - 1] else (v, -v) for v in variables]
    return any(
        all(len(set(heads).intersection(clause)) <= 1 for clause in component.clauses)
        for heads in product(*signs)
    )


@pytest.mark.parametrize("form", FORMS)
def test_a_pure_form_is_recognised_with_no_budget(form):
    for seed in range(10):
        component = component_of(200, *FORMS[form](random.Random(seed), 200))
        split = partition(component, Budget(0))
        assert (split.routine, split.enumerated) == (ROUTINES[form], ())
        assert split.form == ("horn" if form == "horn" else "network")


@pytest.mark.parametrize("form", FORMS)
def test_a_few_stray_variables_leave_the_rest_easy(form):
    for seed in range(10):
        component = component_of(100, *near(FORMS[form], random.Random(seed), 100, extra=3))
        split = partition(component, ample())
        assert (split.routine, len(split.enumerated) <= 3) == (ROUTINES[form], True)


def test_horn_recognition_agrees_with_brute_force():
    outcomes = set()
    for seed in range(400):
        rng = random.Random(seed)
        clauses, costs = random_clauses(rng, 8, ratio=rng.choice((0.5, 1)))
        component = component_of(8, clauses, dict(list(costs.items())[: rng.randrange(4)]))
        heads = horn_heads(component, occurrences(8, component.clauses))
        assert (heads is not None) == is_hidden_horn(component, range(1, 9))
        assert heads is None or all(len(heads.intersection(c)) <= 1 for c in component.clauses)
        outcomes.add(heads is None)
    assert outcomes == {True, False}


def test_no_enumerated_variable_could_move_back_into_a_horn_part():
    checked = 0
    for seed in range(100):
        rng = random.Random(seed)
        clauses, costs = random_clauses(rng, 10, ratio=2)
        component = component_of(10, clauses, dict(list(costs.items())[:4]))
        split = partition(component, ample())
        if split.form == "horn":
            assert is_hidden_horn(component, split.easy)
            for variable in split.enumerated:
                assert not is_hidden_horn(component, (*split.easy, variable))
                checked += 1
    assert checked > 100


def test_only_a_variable_that_costs_nothing_is_complemented():
    clauses = ((1, 2), (1, 3), (2, 3), (1, 2, 3))
    free = partition(Component((1, 2, 3), (0, 0, 5), clauses), ample())
    assert (free.form, free.enumerated, free.complemented) == ("horn", (), {1, 2})
    assert partition(Component((1, 2, 3), (5, 5, 5), clauses), ample()).enumerated


def test_an_odd_cycle_of_clauses_is_not_a_network():
    def cycle(length):
        clauses = tuple((v, v % length + 1) for v in range(1, length + 1))
        return Component(tuple(range(1, length + 1)), (1,) * length, clauses)

    assert len(partition(cycle(6), ample()).enumerated) == 0
    assert len(partition(cycle(7), ample()).enumerated) == 1
