import random
from itertools import combinations

import oracles
import pytest

from mincc.compiler.lp.cliques import ConflictGraph
from mincc.runtime.constraints import Sum


def meets(literals, demands):
    return all(row.allows(literals) for row in demands)


@pytest.mark.parametrize("seed", range(30))
def test_the_cover_has_the_same_solutions_and_cuts_lose_none(seed):
    rng = random.Random(seed)
    pairs = [
        tuple(-item if rng.random() < 0.2 else item for item in rng.sample(range(1, 8), 2))
        for _ in range(rng.randint(1, 25))
    ]
    graph = ConflictGraph(pairs)
    cover, cuts = graph.cover(), graph.violated([0.5] * 7)
    solutions = oracles.solutions(7, pairs)
    assert [item for item in oracles.solutions(7, []) if meets(item, cover)] == solutions
    assert all(meets(solution, cuts) for solution in solutions)
    assert all(
        len({abs(literal) for literal in row.literals}) == len(row.literals) for row in cover + cuts
    )


def test_at_most_one_becomes_one_row():
    graph = ConflictGraph(combinations(range(-6, 0), 2))
    whole = [Sum((1,) * 6, (-1, -2, -3, -4, -5, -6), 5)]
    assert graph.cover() == graph.violated([0.5] * 6) == whole
    assert graph.violated([1 / 6] * 6) == []
