"""Cost pairs cut off ties and belong to one component; neither may show in any answer."""

import random

from behaviour.builds import learn_eagerly
from behaviour.larger_classes import random_class, side_by_side
from behaviour.subjects import subject_of

import mincc


def test_every_tie_is_listed_across_components_with_pairs():
    rng = random.Random(3)
    formula = side_by_side(random_class(rng, 15, 3.2), random_class(rng, 15, 3.2))
    costs = {literal: cost % 2 for literal, cost in formula.costs.items()}
    subject = subject_of(formula.variable_count, formula.clauses, costs)
    program = learn_eagerly(mincc.compile(subject.model, engine="enumerate"), budget=0.2)
    assert sum(bool(part["cost_pairs"]) for part in program.summary()["components"]) == 2
    table, ties = subject.table(), 0
    for fixing in (subject.instance(rng).fixing for _ in range(40)):
        best = table.optimum(fixing)
        optima = [row for row in table.solutions(fixing) if table.cost(row) == best]
        listed = [tuple(result.literals) for result in program.solutions(fixing, within=0)]
        assert sorted(listed) == sorted(optima)
        ties += len(optima) > 1
    assert ties > 10


def test_the_suite_meets_programs_that_have_learned(build, rng):
    formulas = (random_class(rng, 15, 3.2) for _ in range(3 if build.learned else 1))
    summaries = [build(formula).summary() for formula in formulas]
    assert any(summary["lemmas"] for summary in summaries) == build.learned
    has_pairs = any(summary["cost_pairs"] for summary in summaries)
    assert has_pairs == (build.learned and build.engine != "circuit")
