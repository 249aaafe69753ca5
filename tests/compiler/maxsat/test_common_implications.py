from random import Random

from behaviour.truth_table import solutions_of

from mincc.compiler.budget import Budget
from mincc.compiler.component import Component
from mincc.compiler.maxsat.common_implications import common_implications


def lemmas_of(size, clauses):
    component = Component(tuple(range(1, size + 1)), (1,) * size, tuple(clauses))
    return common_implications(component, Budget(10**7))


def test_only_the_strongest_is_kept():
    assert lemmas_of(6, [(-1, 2, 3), (-2, 4), (-3, 6), (-6, 4), (-4, 5)]) == [(-1, 4)]


def test_every_solution_obeys_them():
    rng, count = Random(0), 0
    for _ in range(100):
        draws = [rng.sample(range(1, 10), rng.choice((2, 2, 3, 4))) for _ in range(14)]
        clauses = [(-first, *rest) for first, *rest in draws]
        lemmas = lemmas_of(9, clauses)
        count += len(lemmas)
        assert all({*row} & {*it} for row in solutions_of(9, clauses) for it in lemmas)
    assert count > 20
