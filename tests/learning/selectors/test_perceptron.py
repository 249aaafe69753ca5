from random import Random

import numpy as np
import pytest
from oracles import satisfies
from pysat.solvers import Minisat22
from rule_definitions import DEFINITIONS, occurrences, weight

import mincc
from mincc.compiler.plan.plan import Branching
from mincc.compiler.selector import FEATURES
from mincc.learning.selectors import perceptron
from mincc.learning.selectors.perceptron import STARTS, gradient, perceptron_selector
from mincc.learning.selectors.solvers import Problem, Solver

LOG = {"decisions": {"quota": 4096}}


def decisions(formula, solver, weights):
    branching = Branching(selector=perceptron_selector(weights))
    run = Solver(solver).run(Problem.of(formula), branching, LOG)
    return [np.array(run.tables[name]).reshape(-1, 52) for name in ("path", "retracted")]


def reduced(clauses, x):
    return [[item for item in clause if item != -x] for clause in clauses if x not in clause]


def features_by_definition(clauses, x):
    def of_length(length, literal):
        return occurrences([clause for clause in clauses if len(clause) == length], literal)

    least = min(map(len, clauses))
    found = {
        "is-positive": x > 0,
        "lit-unit-clauses": of_length(1, x),
        "var-unit-clauses": of_length(1, x) + of_length(1, -x),
        "lit-total": occurrences(clauses, x),
        "neg-lit-total": occurrences(clauses, -x),
        "var-total": occurrences(clauses, x) + occurrences(clauses, -x),
        "lit-smallest": of_length(least, x),
        "neg-lit-smallest": of_length(least, -x),
        "jw": weight(clauses, x),
        "jw-neg": weight(clauses, -x),
    }
    for length in (2, 3, 4):
        pair = of_length(length, x), of_length(length, -x)
        values = {
            "lit-counts": pair[0],
            "var-counts": sum(pair),
            "bohm-max": max(pair),
            "bohm-min": min(pair),
        }
        found |= {f"{name}-{length}": value for name, value in values.items()}
    return [float(found.get(name, 0)) for name in FEATURES]


def test_every_feature_matches_its_definition_along_a_search():
    rng = Random(0)
    clauses = [
        [rng.choice((x, -x)) for x in rng.sample(range(1, 13), rng.randint(2, 5))]
        for _ in range(45)
    ]
    path, _ = decisions(mincc.Formula(clauses), "bare-dpll", STARTS["jw2"])
    assert path[:, perceptron.TAKEN].any(axis=0)[:22].all()
    for row in path:
        x = int(row[perceptron.LITERAL])
        assert row[perceptron.TAKEN].tolist() == features_by_definition(clauses, x)
        assert row[perceptron.OPPOSITE].tolist() == features_by_definition(clauses, -x)
        clauses = reduced(clauses, x)


def test_clause_learning_supplies_the_features_of_activity():
    formula = mincc.generate("ferry", cars=3)
    rows = np.vstack(decisions(formula, "search", STARTS["activity"]))[:, perceptron.TAKEN]
    activity, since, has_been = rows[:, -3:].T
    assert activity.max() > 1 and set(has_been) == {0, 1}
    assert since.min() >= 1 and since[has_been == 1].min() < 3 < since.max() <= len(rows)


@pytest.mark.parametrize("rule", sorted(STARTS.keys() & DEFINITIONS.keys()))
def test_starting_weights_imitate_their_rule_but_for_ties(rule):
    weights = np.array([STARTS[rule].get(name, 0) for name in FEATURES])
    clauses = mincc.generate("random-3cnf", variables=20, clauses=50).clauses
    path, _ = decisions(mincc.Formula(clauses), "bare-dpll", STARTS[rule])
    for row in path:
        variables = sorted({abs(x) for clause in clauses for x in clause})
        chosen = DEFINITIONS[rule](mincc.Node(clauses, variables, ()))
        preferred = row[perceptron.OPPOSITE if row[perceptron.IS_SECOND] else perceptron.TAKEN]
        if rule != "bohm" or min(map(len, clauses)) > 1:
            expected = weights @ features_by_definition(clauses, chosen)
            assert weights @ preferred == pytest.approx(expected, abs=1e-4)
        clauses = reduced(clauses, int(row[perceptron.LITERAL]))
    assert len(path) > 5


def is_satisfiable(clauses):
    with Minisat22(bootstrap_with=clauses) as solver:
        return solver.solve()


def test_theorem_3_horn_formulas_take_no_mistake_or_at_most_2n_nodes():
    rng, outcomes = Random(3), []
    for _ in range(60):
        clauses = [[x] for x in rng.sample(range(1, 41), 5)]
        for _ in range(rng.randint(40, 110)):
            head, *body = rng.sample(range(1, 41), rng.randint(2, 4))
            clauses.append([head if rng.random() < 0.9 else -head, *(-x for x in body)])
        done = mincc.dpll(
            mincc.Formula(clauses), solver="bare-dpll", selector=perceptron_selector(STARTS["horn"])
        )
        assert done.satisfiable == is_satisfiable(clauses)
        assert done.mistakes == 0 if done.satisfiable else done.nodes - 1 <= 2 * 40
        outcomes.append(done.satisfiable)
    assert 10 < sum(outcomes) < 50


def test_theorem_4_a_satisfiable_2cnf_never_goes_back_past_its_last_free_choice():
    """Each free choice on the path then fails once at most, after a chain of n units at most."""
    rng, mistakes = Random(4), 0
    for _ in range(80):
        clauses = [[rng.choice((x, -x)) for x in rng.sample(range(1, 61), 2)] for _ in range(65)]
        if not is_satisfiable(clauses):
            continue
        path, retracted = decisions(mincc.Formula(clauses), "bare-dpll", STARTS["2-cnf"])
        units = perceptron.TAKEN.start + FEATURES.index("var-unit-clauses")
        assert satisfies(map(int, path[:, perceptron.LITERAL]), clauses)
        assert (retracted[:, units] == 0).sum() == path[:, perceptron.IS_SECOND].sum()
        assert len(retracted) <= 2 * 60 * path[:, perceptron.IS_SECOND].sum()
        mistakes += len(retracted)
    assert mistakes > 100


def test_the_gradient_uses_the_threshold_with_the_most_misranked_pairs():
    # Scores: positives 1, 2, 9; negatives 0, 3, 5. The threshold 2 gives 2 x 2 pairs.
    positives = np.array([[1.0, 10], [2, 20], [9, 90]])
    negatives = np.array([[0.0, 7], [3, 1], [5, 3]])
    assert gradient(np.array([1.0, 0]), positives, negatives).tolist() == [4 - 1.5, 2 - 15]
    assert not gradient(np.array([1.0, 0]), positives[2:], negatives).any()


def test_mistakes_on_planar_colouring_fall_to_zero_within_40_updates():
    maps = [Problem.of(mincc.generate("planar-colouring", seed=seed)) for seed in range(70)]
    selector, solver, mistakes = perceptron_selector(STARTS["zero"]), Solver("bare-dpll"), []
    for problem in maps:
        step = perceptron.update_from(problem, selector, solver, "scaled")
        selector = perceptron.updated(selector, step, 0.1)
        mistakes.append(step.mistakes)
    assert mistakes[0] > 0 and not any(mistakes[40:])


@pytest.mark.parametrize("update", perceptron.UPDATES)
def test_training_in_the_search_engine_makes_fewer_mistakes_than_its_start(update):
    plans = [mincc.generate("ferry", seed=seed, cars=3, slack=2) for seed in range(4)]
    selectors = {
        str(updates): mincc.train(
            plans, method="perceptron", solver="search", update=update, updates=updates
        )
        for updates in (0, 12)
    }
    found = mincc.compare(plans, selectors=selectors, solver="search", measure="mistakes")
    assert sum(found.values("12")) < sum(found.values("0"))
    for plan, run in zip(plans, found.runs["12"], strict=True):
        assert satisfies(run.literals, plan.clauses)


def test_an_unsatisfiable_formula_changes_no_weight():
    formula = mincc.generate("ferry", cars=2, slack=-1)
    trained = mincc.train(formula, method="perceptron", solver="search", updates=2)
    assert trained["weights"] == STARTS["activity"]


def test_the_number_of_jobs_does_not_change_the_weights():
    maps = [mincc.generate("planar-colouring", seed=seed) for seed in range(6)]
    options = {"method": "perceptron", "solver": "bare-dpll", "start": "zero", "updates": 6}
    trained = mincc.train(maps, **options)
    assert any(trained["weights"].values()) and trained == mincc.train(maps, jobs=2, **options)
