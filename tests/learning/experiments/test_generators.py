import re
from itertools import combinations

import networkx
import pytest
from pysat.solvers import Minisat22

import mincc
from mincc.learning.experiments.generators import FAMILIES


def is_satisfiable(formula):
    with Minisat22(bootstrap_with=formula.clauses) as solver:
        return solver.solve()


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_is_satisfiable_and_follows_its_seed(family):
    first, again, other = (mincc.generate(family, seed=seed) for seed in (1, 1, 2))
    assert first.clauses == again.clauses != other.clauses
    assert is_satisfiable(first)


def test_only_a_planted_3cnf_is_sure_to_have_a_solution():
    made = [mincc.generate("random-3cnf", variables=20, clauses=200, planted=x) for x in (0, 1)]
    assert [is_satisfiable(formula) for formula in made] == [False, True]


def test_rdup_has_the_papers_size_and_chain():
    formula = mincc.generate("rdup")
    assert (formula.variable_count, len(formula.clauses)) == (60, 157)
    assert {(-1, -2, 3), (-38, -39, 40), (2, -3), (38, -39)} < set(formula.clauses[:57])
    assert all(abs(x) > 40 for clause in formula.clauses[57:] for x in clause)


def test_a_networks_count_is_that_of_the_sets_of_links_that_connect_it():
    formula = mincc.generate("reliability", layers=2, width=2)
    names = " ".join(formula.vocabulary.names.values())
    links = re.findall(r"works\((\w+),(\w+)\)", names)

    def connects(working):
        graph = networkx.DiGraph(list(working))
        graph.add_nodes_from(["source", "sink"])
        return networkx.has_path(graph, "source", "sink")

    subsets = (some for size in range(len(links) + 1) for some in combinations(links, size))
    assert mincc.dpll(formula, solver="count").count == sum(map(connects, subsets)) > 0


def test_a_map_is_planar_and_connected():
    for seed in range(10):
        formula = mincc.generate("planar-colouring", seed=seed, regions=12, side=7)
        pairs = [[(-x - 1) // 4 for x in clause] for clause in formula.clauses if len(clause) == 2]
        graph = networkx.Graph([pair for pair in pairs if pair[0] != pair[1]])
        assert len(graph) == 12 and networkx.is_connected(graph) and networkx.is_planar(graph)


@pytest.mark.parametrize(("cars", "ports"), [(1, 3), (2, 4), (3, 2), (3, 4)])
def test_a_ferry_with_no_slack_has_exactly_the_steps_of_the_shortest_plan(cars, ports):
    for seed in range(6):
        made = (
            mincc.generate("ferry", seed=seed, cars=cars, ports=ports, slack=x) for x in (0, -1)
        )
        assert list(map(is_satisfiable, made)) == [True, False]


@pytest.mark.parametrize(
    ("family", "sizes", "message"),
    [
        ("fery", {}, "did you mean 'ferry'"),
        ("ferry", {"car": 3}, "did you mean 'cars'"),
        ("planar-colouring", {"regions": 26}, "from 1 to 25"),
        ("rdup", {"clauses": 1.5}, "whole number"),
    ],
)
def test_bad_sizes_are_named(family, sizes, message):
    with pytest.raises(mincc.OptionError, match=message):
        mincc.generate(family, **sizes)
