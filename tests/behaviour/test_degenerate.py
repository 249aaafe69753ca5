"""Formulas with nothing in them, or with nothing possible."""

import pytest
from behaviour.subjects import Instance, subject_of

import mincc

CASES = {
    "no variables": (0, [], {}),
    "no variables and an empty clause": (0, [()], {}),
    "no clauses": (3, [], {1: 2, -2: 3, 3: -1}),
    "an empty clause": (2, [(1, 2), ()], {1: 1}),
    "opposite units": (2, [(1,), (-1,), (1, 2)], {2: 1}),
    "units alone": (2, [(1,), (-2,)], {1: -4, -2: 3}),
    "a tautology": (2, [(1, -1), (2, -2, 1)], {1: 1, -1: 2}),
    "a repeated literal": (2, [(1, 1), (2, 2, -1, -1)], {2: 1}),
    "variables in no clause": (5, [(2, 4)], {1: -1, 2: 2, 4: 3, 5: 4}),
    "weight 0": (2, [(1, 2)], {1: 0, -1: 0, 2: 0}),
    "a variable equal to its negation": (2, [(1, 2), (-1, -2), (1, -2), (-1, 2)], {}),
    "no solution, as only a search shows": (
        5,
        [(a, b, c) for a in (1, -1) for b in (2, -2) for c in (3, -3)] + [(4, 5)],
        {1: 1, 4: 2},
    ),
    "the largest cost": (2, [(1, 2)], {1: 2**62}),
    "the least cost": (2, [(-1, -2)], {1: -(2**62)}),
}


@pytest.mark.parametrize("case", CASES)
def test_every_short_fixing(build, case):
    subject = subject_of(*CASES[case])
    program = mincc.Program.from_bytes(build(subject.model).to_bytes())
    literals = [item for item in range(-subject.variables, subject.variables + 1) if item]
    fixings = [[], *([one, other] for one in literals for other in literals)]
    for instance in map(Instance, fixings):
        subject.judge(instance.ask(program.solve), instance)
    assert program.summary()["variables"] == subject.variables


def test_a_model_with_no_solution_compiles_with_a_warning(build):
    _, clauses, costs = CASES["no solution, as only a search shows"]
    with pytest.warns(mincc.MinccWarning, match="no solution"):
        mincc.compile(mincc.Formula(clauses, costs), engine=build.engine)


@pytest.mark.parametrize("costs", [{1: 2**62, -2: 1}, {1: 2**61, 2: "1/3"}, {1: -(2**62), 2: -1}])
def test_costs_past_the_limit_are_refused_with_a_remedy(costs):
    with pytest.raises(mincc.ModelError, match=r"2\^62; divide them"):
        mincc.compile(mincc.Formula([(1, 2)], costs))


def test_new_costs_up_to_the_limit_are_exact_and_past_it_refused(build):
    program = build(mincc.Formula([(1, 2, 3), (-1, -2)], {1: 1, 2: 2, 3: 3}))
    huge = 2**60
    assert program.solve(costs={1: huge + 1, 2: huge, 3: huge + 2}).cost == huge
    assert program.solve(costs={1: -huge, 2: -huge - 1, 3: (0, -huge)}).cost == -2 * huge - 1
    for costs in ({1: 2**62}, {1: (0, -(2**63))}, {1: f"1/{2**61}"}):
        with pytest.raises(mincc.InstanceError, match=r"2\^62"):
            program.solve(costs=costs)
