from itertools import combinations
from random import Random

import pytest
from form_generators import random_clauses

from mincc.compiler.budget import Budget
from mincc.compiler.decompose.elimination import elimination_tree


@pytest.mark.parametrize("by_fill", [True, False])
def test_the_bags_form_a_tree_decomposition(by_fill):
    rng = Random(0)
    for size in range(1, 60):
        clauses, _ = random_clauses(rng, size, rng.choice((0.3, 1, 3)))
        tree = elimination_tree(size, clauses, Budget(10**9), by_fill)
        bags = [set(tree.bag(vertex)) for vertex in range(tree.root + 1)]
        for clause in clauses:
            assert any(bag >= {abs(literal) - 1 for literal in clause} for bag in bags)
        for vertex in tree.order[:-1]:
            assert set(tree.separators[vertex]) <= bags[tree.parents[vertex]]
        assert sorted(tree.depth_first_variables()) == list(range(1, size + 1))


def test_known_widths():
    def width(size, clauses):
        return elimination_tree(size, clauses, Budget(10**9)).width

    assert width(50, [(v, v + 1) for v in range(1, 50)]) == 1
    assert width(50, [(v, v % 50 + 1) for v in range(1, 51)]) == 2
    assert width(9, list(combinations(range(1, 10), 2))) == 8
    assert width(500, [tuple(range(1, 501))]) == 1  # a long clause is a vertex, not a clique
