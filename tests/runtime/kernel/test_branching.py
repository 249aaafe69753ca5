from random import Random

import pytest
from form_generators import component_of, random_clauses
from oracles import optimum, satisfies, solutions
from rule_definitions import DEFINITIONS, WAYS_TO_BRANCH, bohm

import mincc
from mincc.compiler.branching import RULE_NAMES, branching_of, branching_tables, choice_steps
from mincc.compiler.budget import Budget
from mincc.compiler.enumerate.build import build, with_starts
from mincc.compiler.plan.plan import Branching, Request
from mincc.compiler.plan.trial import Trial
from mincc.learning.selectors.solvers import Problem, Solver
from mincc.runtime.asked_rule import asker
from mincc.runtime.routines import run_routine
from mincc.runtime.tables import int32s

COUNTED = [[1, -2], [-2, 7], [-3, 4, 5], [-3, -4, 6], [3, -5, -6]]
WEIGHED = [[1, 2], [1, 3], [6, -4], [-6, 5], [-6, 7, 8]]
ONE_POSITIVE = [[-1, 2], [-1, 3], [-1, -4], [4, 5, 6], [-5, 7], [-5, 8], [4, -9], [4, -7, -8, -9]]
CHAINED = [[-1, 2], [-2, 3], [-3, 4], [5, 6, 7], [5, -6, 8], [5, 9, 10]]
LONG_CHAIN = [[-first, first + 1] for first in range(10, 16)]
PROPOSED = [[1, 2], [1, 3], [1, 4], [-5, 6], [-6, 7], [-7, 8], [-8, 9]]
PROPOSED += [[5, first, first + 1] for first in (17, 19, 21, 23)]

WORKED = {
    # 3 occurs three times, twice negated; no other variable more than twice.
    "maxo": (COUNTED, -3),
    # The shortest clauses are the two binary ones, and both hold -2.
    "moms": (COUNTED, -2),
    # 2 scores 0 + 2 and -2 scores 2 + 0: four in all, against three for variable 3.
    "mams": (COUNTED, 2),
    # J(1) = 1/2 is the largest, but J(6) + J(-6) = 1/4 + 3/8 is the largest sum.
    "jw": (WEIGHED, 1),
    "reverse-jw": (WEIGHED, -1),
    "jw2": (WEIGHED, -6),
    # J(1) - J(-1) = 3/4 - 1/2, but J(-7) - J(7) = 1/2.
    "first-order": ([[1, 2], [1, 3], [1, 4], [-1, 5], [-1, 6], [-7, 8], [-7, 9]], -7),
    # The clauses of 3 touch all three edges of the path: 1/2 + 3/8 + 1/4. 8 has only 1/2.
    "second-order": ([[1, 2], [-1, 3], [3, 4, 5], [-5, 6, 7], [8, 9], [8, 10]], 3),
    # Only 4, 5 and 6 qualify. J(-5) = 1/2 is their largest; 4 has the sum 11/16, and 5 has 10/16.
    "positive-jw": (ONE_POSITIVE, -5),
    "positive-jw2": (ONE_POSITIVE, 4),
    "positive-clause": ([[1, 2, 3], [-1, -2], [5, 4]], 5),
    # At length 2, variable 1 scores 4 + 2 * 0 and variable 6 scores 2 + 2 * 1. Length 3 decides.
    "bohm": ([[1, 2], [1, 3], [1, 4], [1, 5], [-6, 7], [-6, 8], [6, 9], [-6, 2, 3]], -6),
    # 1 sets off three propagations; the most frequent variable, 5, sets off none.
    "up": (CHAINED, 1),
    # 9 sets off fewer than 1 does, but ends in a conflict.
    "gup": ([*CHAINED, [-9, 12], [-9, -12]], 9),
    # MAXO proposes 5, with four propagations; the others 1, with three. None proposes 10, with six.
    "sup": (PROPOSED + LONG_CHAIN, 5),
}


def first_choice(clauses, rule, seed=0):
    problem, log = Problem.of(mincc.Formula(clauses)), {"decisions": {"quota": 1}}
    run = Solver("bare-dpll", seed=seed).run(problem, Branching(rule), log)
    literal, is_second = run.tables["path"][:2]
    return -literal if is_second else literal


def untidy_formulas(count):
    """With units, repeated literals, tautologies and unused variables."""
    rng = Random(1)
    for _ in range(count):
        size = rng.randint(1, 9)
        clauses = [
            [
                rng.choice((1, -1)) * rng.randint(1, size)
                for _ in range(rng.choice((1, 2, 3, 3, 3, 4, 5)))
            ]
            for _ in range(rng.randint(0, 3 * size))
        ]
        yield mincc.Formula(clauses, variables=size), len(solutions(size, clauses))


UNTIDY = [*untidy_formulas(60), (mincc.Formula([]), 1), (mincc.Formula([[1], []]), 0)]


@pytest.mark.parametrize("rule", [name for name in RULE_NAMES if name != "random"])
def test_a_rule_makes_the_choice_worked_out_from_its_paper(rule):
    clauses, expected = WORKED[rule]
    assert first_choice(clauses, rule) == expected


def test_only_the_greedy_and_selective_rules_differ_from_up_on_their_examples():
    assert first_choice(WORKED["gup"][0], "up") == 1
    assert first_choice(WORKED["sup"][0], "up") == 10


def test_the_random_rule_draws_every_literal_of_the_formula_and_follows_its_seed():
    draws = [first_choice([[1, 2], [-2, 4]], "random", seed) for seed in range(60)]
    assert set(draws) == {1, -1, 2, -2, 4, -4}
    assert draws == [first_choice([[1, 2], [-2, 4]], "random", seed) for seed in range(60)]


@pytest.mark.parametrize("rule", DEFINITIONS)
def test_incremental_counts_give_the_same_search_as_counting_afresh(rule):
    for seed in range(4):
        formula = mincc.Formula(random_clauses(Random(seed), 13)[0][:26])
        for solver in ("count", "bare-dpll"):
            kernel = mincc.dpll(formula, solver=solver, rule=rule)
            defined = mincc.dpll(formula, solver=solver, rule=DEFINITIONS[rule])
            assert (kernel.nodes, kernel.literals) == (defined.nodes, defined.literals)


@pytest.mark.parametrize("way", WAYS_TO_BRANCH)
def test_counts_and_solutions_match_brute_force(way):
    for formula, count in UNTIDY:
        assert mincc.dpll(formula, solver="count", **WAYS_TO_BRANCH[way]).count == count
        for solver in ("dpll", "bare-dpll"):
            found = mincc.dpll(formula, solver=solver, **WAYS_TO_BRANCH[way])
            assert found.satisfiable == (count > 0)
            assert not count or satisfies(found.literals, formula.clauses)


def priced_cases():
    rng = Random(2)
    for _ in range(8):
        clauses, costs = random_clauses(rng, 10)
        fixings = [(), *([rng.choice((x, -x)) for x in rng.sample(range(1, 11), 2)] for _ in "abc")]
        yield clauses, costs, [(item, optimum(10, clauses, costs, item)) for item in fixings]


PRICED = list(priced_cases())


@pytest.mark.filterwarnings("ignore::mincc.MinccWarning")
@pytest.mark.parametrize(
    ("engine", "way"), [("search", "perceptron"), *(("enumerate", way) for way in WAYS_TO_BRANCH)]
)
def test_optima_match_brute_force_and_no_solve_depends_on_the_one_before(engine, way):
    for clauses, costs, answers in PRICED:
        formula = mincc.Formula(clauses, costs, variables=10)
        program = mincc.compile(formula, engine=engine, budget=0, **WAYS_TO_BRANCH[way])
        results = [program.solve(fixing) for fixing, _ in answers]
        assert [result.cost for result in results] == [cost for _, cost in answers]
        again = [program.solve(fixing).stats.steps for fixing, _ in answers[::-1]]
        assert again[::-1] == [result.stats.steps for result in results]


@pytest.mark.parametrize("rule", ["bohm", "moms", "jw2"])
def test_in_the_enumerate_engine_rules_score_only_the_enumerated_part(rule):
    """With a stored solution to start from, Böhm's rule tries false for a variable that costs."""
    nodes = 0
    for seed in range(6):
        rng = Random(seed)
        clauses = mincc.generate("random-3cnf", seed=seed, variables=18, clauses=50).clauses
        costs = {variable: rng.choice((0, 3, 8, 9)) for variable in range(1, 19)}
        dear = {variable for variable, cost in costs.items() if cost}
        start = mincc.dpll(mincc.Formula(clauses, variables=18)).literals
        plan = build(component_of(18, clauses, costs), Request(Budget(10**6)))
        if min(plan.component.literals) < 0 or not plan.facts["easy"]:
            continue
        bits = sum(1 << at for at, x in enumerate(plan.component.literals) if x in start)
        defined = (
            (lambda node, dear=dear: bohm(node, dear)) if rule == "bohm" else DEFINITIONS[rule]
        )
        kernel = Trial(with_starts(plan, [bits], Branching(rule))).solve()
        asked = Trial(with_starts(plan, [bits], Branching("python")), asker(defined)).solve()
        assert (kernel.nodes, kernel.literals) == (asked.nodes, asked.literals)
        nodes += kernel.nodes
    assert nodes > 50


@pytest.mark.parametrize("way", WAYS_TO_BRANCH)
def test_a_choice_stays_within_its_stated_steps(way):
    """A limit of one step lets the search make exactly one choice."""
    options = WAYS_TO_BRANCH[way]
    function = options["rule"] if way == "function" else None
    for seed in range(5):
        clauses = mincc.generate("random-3cnf", seed=seed, variables=8 + seed, clauses=60).clauses
        problem, branching = Problem.of(mincc.Formula(clauses)), branching_of(**options)
        done = Solver("count", len(clauses) + 1, function=function).solve(problem, branching)
        whole = Solver("count", function=function).solve(problem, branching)
        bound = choice_steps(branching, "jw2", clauses, 8 + seed, 8 + seed)
        assert done.steps <= len(clauses) + bound
        assert whole.steps <= len(clauses) + whole.mistakes * (bound + 2 * (9 * 60 + 24))


def test_clauses_longer_than_the_counts_distinguish_are_handled():
    clauses = [list(range(1, 71)), [-x for x in range(1, 41)]]
    for rule in RULE_NAMES:
        assert (
            mincc.dpll(mincc.Formula(clauses), solver="count", rule=rule).count == 2**70 - 1 - 2**30
        )


@pytest.mark.parametrize(
    "damage",
    [
        {"rules": []},
        {"rules": [{"name": "nope"}]},
        {"rules": [{"name": "jw"}] * 40},
        {"degree": 13},
        {"degree": 3},
        {"scale": 0},
        {"exploration": 1001},
        {"labels": int32s([1])},
        {"labels": int32s([1, 0])},
    ],
)
def test_the_kernel_refuses_damaged_tables(damage):
    def run(branching):
        problem = Problem.of(mincc.Formula([[1, 2]]))
        tables = {"variables": 2, "clauses": problem.rows, "counts": 1, "propagates": 1}
        return run_routine("dpll", {**tables, "branching": branching})

    sound = branching_tables(branching_of(**WAYS_TO_BRANCH["by-size"]), "jw")
    assert run(sound).nodes == 3
    with pytest.raises(mincc.ProgramError):
        run({**sound, **damage})
