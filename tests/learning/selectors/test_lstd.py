from statistics import fmean

import numpy as np
import pytest
from rule_definitions import SELECTORS

import mincc
from mincc.compiler.plan.plan import Branching
from mincc.compiler.selector import new_selector
from mincc.learning.selectors import value_function as vf
from mincc.learning.selectors.lstd import PAPER_RULES
from mincc.learning.selectors.solvers import Problem, Solver

SMALL = [mincc.generate("random-3cnf", seed=seed, variables=16, clauses=50) for seed in range(4)]


def logged(formula, branching, rules=1, step_limit=None):
    problem, solver = Problem.of(formula), Solver("count", step_limit)
    run = solver.run(problem, branching, {"transitions": {"rules": rules, "quota": 64}})
    rows = np.array(run.tables["transitions"]).reshape(-1, vf.COLUMNS)
    return solver.summary(problem, run), rows


@pytest.mark.parametrize("rule", ["moms", "up"])
def test_the_transitions_costs_add_up_to_the_nodes_of_the_search(rule):
    done, rows = logged(SMALL[0], Branching(rule))
    assert rows[:, vf.COST].sum() == done.nodes - 1
    children = np.vstack([rows[:, vf.FIRST], rows[:, vf.SECOND], [[16, 50, 0]]])
    assert sorted(children[children[:, 0] > 0].tolist()) == sorted(rows[:, vf.STATE].tolist())


def test_an_episode_that_is_cut_short_still_samples_its_root():
    done, rows = logged(mincc.generate("rdup"), Branching("moms"), step_limit=10_000)
    (root,) = rows[rows[:, 0] == 60]
    assert not done.finished
    assert root[vf.FIRST][0] > 0 and root[vf.SECOND][0] > 0


@pytest.mark.parametrize("state", ["size", "rich"])
def test_the_kernel_takes_the_rule_of_least_value(state):
    weights = np.random.default_rng(3).normal(size=(7, vf.Basis(state, 5, 20).size))
    weights -= weights.mean(axis=1, keepdims=True)
    by_rule = dict(zip(PAPER_RULES, weights.tolist(), strict=True))
    selector = new_selector("lstd", state=state, degree=5, scale=14, weights=by_rule)
    rows = np.vstack([logged(item, Branching(selector=selector), 7)[1] for item in SMALL])
    assert len(set(rows[:, vf.RULE])) > 1
    assert (vf.log_values(selector, rows[:, vf.STATE]).argmin(axis=1) == rows[:, vf.RULE]).all()


@pytest.mark.parametrize("scale", [40, 4000])
def test_the_fit_recovers_the_logarithm_of_a_full_tree(scale):
    """Each step down costs 1 and doubles, so Q = 2^steps - 1. Degree 7 holds at any scale."""
    unit = scale // 40
    rows = np.zeros((40, vf.COLUMNS))
    rows[:, 0] = unit * np.arange(1, 41)
    rows[:, vf.FIRST.start] = rows[:, vf.SECOND.start] = rows[:, 0] - unit
    rows[:, vf.COST] = rows[:, vf.WEIGHT] = 1
    fit = vf.LeastSquares(vf.Basis("size", 7, scale), ["jw"])
    fit.absorb(rows, individual=True)
    values = vf.log_values(fit.selector(), rows[:, vf.STATE])[:, 0]
    assert values[9:] == pytest.approx(np.arange(10, 41), rel=0.15)


def test_samples_near_the_root_weigh_more():
    rows = np.zeros((2, vf.COLUMNS))
    rows[:, 0], rows[:, vf.WEIGHT] = [5, 10], [3, 1]
    weights = vf.transitions_of(memoryview(rows.ravel()), 10)[:, vf.WEIGHT]
    assert weights == pytest.approx([3 * (2**0.5 - 1), 1])


def test_on_rdup_the_learned_policy_beats_every_rule():
    formulas = [mincc.generate("rdup", seed=seed) for seed in range(32)]
    selector = mincc.train(formulas[:16], budget=4)
    found = mincc.compare(
        formulas[16:], rules=PAPER_RULES, selectors={"all": selector}, budget=0.03
    )
    best, *others = found.standings()
    assert best.name == "all"
    assert all(other.p_value < 0.05 for other in others)


@pytest.mark.parametrize(
    "options", [{"policy": "ind"}, {"policy": "scr", "state": "rich"}, {"solver": "dpll"}]
)
def test_each_policy_beats_a_random_choice_of_rules(options):
    selectors = {"learned": mincc.train(SMALL, **options), "rnd": mincc.train(SMALL, policy="rnd")}
    found = mincc.compare(SMALL, rules=[], selectors=selectors)
    assert fmean(found.values("learned")) < fmean(found.values("rnd"))


def test_the_seed_matters_and_the_number_of_jobs_does_not():
    one = mincc.train(SMALL, rules=["jw2", "sup"])
    assert one == mincc.train(SMALL, rules=["jw2", "sup"], jobs=2)
    assert one != mincc.train(SMALL, rules=["jw2", "sup"], seed=1)


def test_formulas_that_never_branch_teach_nothing():
    with pytest.raises(mincc.BudgetError, match="nothing to learn"):
        mincc.train([mincc.Formula([[1], [-1, 2]])])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "lstq"}, "did you mean 'lstd'"),
        ({"rate": 0.1}, "unknown lstd option 'rate'"),
        ({"solver": "search"}, "unknown lstd solver"),
        ({"degree": 0}, "from 1 to 12"),
        ({"rules": ["jw"]}, "at least two"),
        ({"rules": "jw"}, "list of names"),
        ({"rules": ["jw", "positive-clause"]}, "two-way"),
        ({"method": "perceptron", "rate": float("nan")}, "rate"),
        ({"method": "perceptron", "start": "jww"}, "did you mean 'jw'"),
        ({"method": "perceptron", "start": SELECTORS["rich"]}, "must be a perceptron"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(mincc.OptionError, match=message):
        mincc.train(SMALL, **options)


@pytest.mark.shared
def test_on_graph_colouring_the_policy_is_near_the_best_rule_and_ahead_of_random(shared):
    files = sorted((shared / "data/satlib/flat50-115").iterdir())
    selectors = {name: mincc.train(files[:30], policy=name, budget=20) for name in ("all", "rnd")}
    found = mincc.compare(files[100:140], rules=["moms", "jw2"], selectors=selectors)
    means = {item.name: item.mean for item in found.standings()}
    assert means["all"] < 1.15 * min(means["moms"], means["jw2"])
    assert means["all"] < means["rnd"] and found.p_value("all", "rnd") < 0.001
