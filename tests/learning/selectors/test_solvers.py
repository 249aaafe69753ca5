from itertools import combinations

import pytest
from commands import SAMPLES

import mincc

HARD = mincc.generate("random-3cnf", variables=300, clauses=600)


def test_counting_counts_every_assignment_as_a_node():
    # The root; 1, and 3 by propagation; -1, and 2 by propagation.
    done = mincc.dpll(mincc.Formula([[1, 2], [-1, 3]]), solver="count", rule="maxo")
    assert (done.count, done.nodes) == (4, 5)


def test_counting_charges_a_rule_for_its_trials():
    # UP tries 1 and -1, each with one propagation; 2 alone; -2 with two; 3 alone; -3 with two.
    assert mincc.dpll(mincc.Formula([[1, 2], [-1, 3]]), solver="count", rule="up").nodes == 5 + 12


def test_satisfying_counts_only_the_root_and_the_children_of_branches():
    done = mincc.dpll(mincc.Formula([[1, 2], [1, -2], [-1, 2], [-1, -2]]))
    assert (done.satisfiable, done.nodes, done.mistakes) == (False, 3, 1)


def test_a_positive_clause_branches_once_for_each_of_its_literals():
    def refuting(x):
        return [[-x, 10 * x], [-x, -10 * x]]

    clauses = [[1, 2, 3], *refuting(1), *refuting(2), *refuting(3)]
    assert mincc.dpll(mincc.Formula(clauses), rule="positive-clause").nodes == 1 + 3


def test_the_positive_rules_stop_when_false_satisfies_what_is_left():
    cycle = mincc.Formula([[-1, 2], [-2, 3], [-3, 1]])
    assert [mincc.dpll(cycle, rule=rule).nodes for rule in ("jw", "positive-jw")] == [2, 1]


def test_pure_literals_are_set_to_satisfy_but_never_to_count():
    pure = mincc.Formula(combinations(range(1, 5), 2))
    assert mincc.dpll(pure).nodes == 1
    assert mincc.count(pure, rule="moms") == 5


def test_counts_are_exact_past_64_bits_and_include_unused_variables():
    assert mincc.count(mincc.Formula([[1, 2]], variables=200), [-3], rule="moms") == 3 * 2**197


def test_helper_variables_neither_count_nor_show():
    model = SAMPLES / "cooling/cooling.lgc"
    assert mincc.dpll(model, solver="count").count == 256
    assert mincc.dpll(model, remove=["night"], solver="count").count == 384
    assert len(mincc.dpll(model).literals) == 12


def test_a_time_limit_stops_the_search_and_claims_no_count():
    done = mincc.dpll(HARD, solver="count", time_limit=0)
    assert (done.finished, done.count) == (False, None)
    with pytest.raises(mincc.TimeLimitError):
        mincc.count(HARD, rule="moms", time_limit=0.01)


def test_a_python_rule_sees_the_residual_formula():
    seen = []

    def rule(node):
        seen.append(node)
        return node.variables[0]

    mincc.dpll(mincc.Formula([[-1, 2, -3], [1, 4], [3, 5]]), [1], solver="count", rule=rule)
    assert seen[0] == mincc.Node(((2, -3), (3, 5)), (2, 3, 5), (1,))


@pytest.mark.parametrize("reply", [0, 99_999, "1", None, 1.0])
def test_a_python_rule_must_give_a_literal_of_the_node(reply):
    with pytest.raises(mincc.OptionError, match="not one of"):
        mincc.dpll(HARD, rule=lambda node: reply)


def test_an_error_in_a_python_rule_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        mincc.dpll(HARD, rule=lambda node: 1 // 0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rule": "mom"}, "did you mean 'moms'"),
        ({"rule": "python"}, "unknown branching rule"),
        ({"solver": "cout"}, "did you mean 'count'"),
        ({"solver": "search", "rule": "jw"}, "own rule"),
        ({"rule": "jw", "selector": "any.json"}, "not both"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(mincc.OptionError, match=message):
        mincc.dpll(HARD, **options)
