"""Simplifying and splitting keep every solution, and its cost."""

import random
from fractions import Fraction
from itertools import product

import pytest
from behaviour.subjects import COSTS, random_subject
from oracles import cost_of, solutions

from mincc import Formula
from mincc.compiler.budget import Budget
from mincc.compiler.decompose.split import split
from mincc.compiler.simplify.backbone import forced_literals_and_equivalences
from mincc.compiler.simplify.reduction import simplify


def ample():
    return Budget(10**9)


def cost_by_solution(layout):
    """The class's solutions, put together again from the pieces."""
    reduction = layout.reduction
    pieces = [[((item,), cost), ((-item,), 0)] for item, cost in layout.loose.items()]
    for part in layout.components:
        costs = dict(enumerate(part.costs, 1))
        pieces.append(
            [
                (
                    [x if v > 0 else -x for v, x in zip(row, part.literals, strict=True)],
                    cost_of(row, costs),
                )
                for row in solutions(part.size, part.clauses)
            ]
        )
    truth = {}
    for choice in () if reduction.unsatisfiable else product(*pieces):
        true = {*reduction.backbone, *(item for literals, _ in choice for item in literals)}
        true |= {v if leader in true else -v for v, leader in reduction.merged.items()}
        scaled = reduction.offset + sum(cost for _, cost in choice)
        truth[tuple(sorted(true, key=abs))] = Fraction(scaled, reduction.scale)
    return truth


@pytest.mark.parametrize("deep", [False, True])
@pytest.mark.parametrize("steps", [0, 20_000, 10**9])
def test_the_pieces_have_the_solutions_and_costs_of_the_whole(deep, steps):
    rng = random.Random(steps + deep)
    for shape in ("untidy", "untidy", "components", "cut") * 5:
        subject = random_subject(rng, shape, rng.choice(list(COSTS)))
        layout = split(simplify(subject.model, Budget(steps), deep))
        assert cost_by_solution(layout) == subject.table().cost_by_solution
        assert all(cost >= 0 for part in layout.components for cost in part.costs)


def test_units_and_cycles_of_implications_leave_the_clauses():
    clauses = [(1,), (-1, -2), (2, 3, 4), (-3, -4), (4, 5, 6), (4, 5, 6, 7), (7, -7)]
    simplified = simplify(Formula(clauses), ample())
    assert (simplified.reduction.backbone, simplified.reduction.merged) == ((1, -2), {4: -3})
    assert simplified.clauses == [(-3, 5, 6)]


def test_a_fixing_is_restated_in_the_variables_that_stayed():
    reduction = simplify(Formula([(1,), (2, 3), (-2, -3)]), ample()).reduction
    assert reduction.residual([1, 3, -2]) == (-2,)
    assert reduction.residual([-1]) is reduction.residual([2, 3]) is None


def test_the_largest_component_comes_first_and_free_variables_are_loose():
    layout = split(simplify(Formula([(1, 2), (3, 4), (-4, 5)], {6: -2}), ample()))
    assert [part.literals for part in layout.components] == [(3, 4, 5), (1, 2)]
    assert (layout.loose, layout.reduction.offset) == ({-6: 2}, -2)


def test_the_whole_backbone_and_every_equivalence_are_found():
    rng = random.Random(0)
    for shape in ("untidy", "random") * 15:
        subject = random_subject(rng, shape)
        rows = subject.table().ranked
        reduction = simplify(subject.model, ample(), deep=True).reduction
        assert reduction.unsatisfiable == (not rows)
        columns = [
            tuple(item == column[0] for item in column) for column in zip(*rows, strict=True)
        ]
        varying = [column for column in columns if not all(column)]
        if rows:
            assert len(reduction.backbone) == len(columns) - len(varying)
            assert len(reduction.merged) == len(varying) - len(set(varying))


def test_with_no_budget_the_backbone_claims_nothing():
    assert forced_literals_and_equivalences([(1, 2), (1, -2)], Budget(0)) == []
    assert forced_literals_and_equivalences([(1, 2), (1, -2)], ample()) == [(1,)]
