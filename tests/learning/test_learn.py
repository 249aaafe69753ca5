import random
from dataclasses import replace
from functools import cache

import oracles
import pytest
from form_generators import minimum_cost_flow, minimum_cut, near
from verifying import verified

import mincc
from mincc.compiler.budget import Budget
from mincc.compiler.compilation import Compilation
from mincc.compiler.component import Component, CostPair
from mincc.compiler.enumerate.build import build
from mincc.compiler.plan.plan import Request
from mincc.compiler.plan.trial import Trial
from mincc.compiler.plan.tuning import Tuning
from mincc.learning import component as component_learning
from mincc.learning.lemmas.dominance import with_lemmas, with_pairs
from mincc.learning.lemmas.stopping import Stop, WorstCases

pytestmark = pytest.mark.filterwarnings("ignore::mincc.MinccWarning")


def three_cnf(seed, variables, ratio, dearest=9):
    rng = random.Random(seed)
    clauses = [
        [rng.choice((v, -v)) for v in rng.sample(range(1, variables + 1), 3)]
        for _ in range(int(ratio * variables))
    ]
    return clauses, {v: rng.randint(1, dearest) for v in range(1, variables + 1)}


def fixings(seed, variables, count, most=5):
    rng = random.Random(seed)
    chosen = (rng.sample(range(1, variables + 1), rng.randint(0, most)) for _ in range(count))
    return [[rng.choice((v, -v)) for v in sample] for sample in chosen]


def compiled(clauses, costs, **options):
    return mincc.compile(mincc.Formula(clauses, costs), engine="enumerate", **options)


@cache
def middling():
    """A class on which both steps pay: the program before and after."""
    program = compiled(*three_cnf(1, 60, 3.6))
    return program, mincc.learn(program, budget=0.7)


def total_steps(program, instances):
    return sum(program.solve(fixing).stats.steps for fixing in instances)


@pytest.fixture
def eager(monkeypatch):
    """Learns even from tiny trees, and keeps it all, so that brute force can check it."""
    for name in "component", "lemmas.state":
        monkeypatch.setattr(f"mincc.learning.{name}.FEW_ENUMERATED", 0)
    monkeypatch.setattr("mincc.learning.lemmas.cost_pairs.WORTH_A_PAIR", 1)
    monkeypatch.setattr("mincc.learning.lemmas.lemmas.WORTH_A_LEMMA", 1)
    monkeypatch.setattr("mincc.learning.sampling.ROUND_SIZE", 12)
    monkeypatch.setattr("mincc.learning.experiments.curves.ROUND_SIZE", 1)
    monkeypatch.setattr(Tuning, "winner", lambda self, candidates: candidates[0])


def small_classes():
    for seed in range(9):
        yield three_cnf(seed, 12, (2.5, 3.3, 4.0)[seed % 3])
    for seed in range(4):
        yield near((minimum_cut, minimum_cost_flow)[seed % 2], random.Random(seed), 12, extra=4)


@pytest.mark.parametrize("deep", [True, False], ids=["direct backbone", "lemmas alone"])
def test_lemmas_are_minimal_pairs_valid_and_no_optimum_changes(eager, monkeypatch, deep):
    if not deep:
        monkeypatch.setattr(component_learning, "decomposed", lambda *_, **__: None)
    lemma_count = pair_count = forced_count = 0
    for seed, (clauses, costs) in enumerate(small_classes()):
        solutions = list(map(set, oracles.solutions(12, clauses)))
        before = mincc.compile(mincc.Formula(clauses, costs, variables=12), engine="enumerate")
        program = mincc.learn(before, seed=seed)
        for fixing in fixings(seed, 12, 25):
            prices = (oracles.cost_of(s, costs) for s in solutions if s.issuperset(fixing))
            result = program.solve(fixing)
            assert result.cost == min(prices, default=None)
            assert result.cost is None or oracles.satisfies(result.literals, clauses, fixing)
            assert result.stats.steps <= program.summary()["step_bound"]
        forced_count += program.summary()["simplified"]["forced"]
        for component in Compilation.of(program).layout.components:
            outer = dict(enumerate(component.literals, 1))
            outer |= {-variable: -literal for variable, literal in outer.items()}
            own_costs = dict(zip(component.literals, component.costs, strict=True))

            def violators(clause, outer=outer, solutions=solutions):
                return [s for s in solutions if s.isdisjoint(map(outer.get, clause))]

            for lemma in component.lemmas:
                assert len(lemma) <= 3 and not violators(lemma)
                assert all(violators(set(lemma) - {literal}) for literal in lemma)
            for clause, cost in component.pairs:
                assert len(clause) <= 3
                assert min(oracles.cost_of(s, own_costs) for s in violators(clause)) == cost
            lemma_count += len(component.lemmas)
            pair_count += len(component.pairs)
        assert verified(program)
    assert min(lemma_count, pair_count, forced_count) > 5


def test_learning_saves_steps_and_changes_no_answer():
    before, after = middling()
    instances = fixings(7, 60, 200)
    assert [after.solve(f).cost for f in instances] == [before.solve(f).cost for f in instances]
    assert total_steps(after, instances) * 3 < total_steps(before, instances)
    summary = after.summary()
    assert summary["lemmas"] and summary["cost_pairs"]
    assert summary["learning"]["after"]["mean_steps"] < summary["learning"]["before"]["mean_steps"]
    assert {component["engine"] for component in summary["components"]} == {"enumerate"}


def test_active_pairs_prune_the_search():
    component = Compilation.of(middling()[1]).layout.components[0]

    def nodes(pairs):
        plan = build(replace(component, pairs=pairs), Request(Budget(10**9)))
        trial = Trial(plan)
        return sum(trial.solve(f).nodes for f in plan.component.fixings(fixings(3, 60, 100)))

    never_active = tuple(CostPair(clause, 0) for clause, _ in component.pairs)
    assert nodes(component.pairs) < 0.85 * nodes(never_active)


def test_new_costs_switch_the_pairs_off():
    before, after = middling()
    rng = random.Random(0)
    for fixing in fixings(5, 60, 20):
        costs = {v: (rng.randint(-9, 9), 0) for v in rng.sample(range(1, 61), 20)}
        assert after.solve(fixing, costs=costs).cost == before.solve(fixing, costs=costs).cost


def test_a_dominating_lemma_becomes_real_and_a_pair_replaces_nothing():
    component = Component((1, 2, 3, 4), (1, 1, 1, 1), ((1, 2, 3), (1, 2, -3), (3, 4, -1)))
    paired = with_pairs(component, [CostPair((3, 4), 2), CostPair((3,), 2), CostPair((1, 2), 1)])
    assert paired.clauses == component.clauses
    assert paired.pairs == (CostPair((3,), 2), CostPair((1, 2), 1))
    learned = with_lemmas(paired, [(2, 1), (2, 3, 4)])
    assert (learned.clauses, learned.lemmas) == (((1, 2), (3, 4, -1)), ((2, 3, 4),))
    assert learned.pairs == (CostPair((3,), 2),)


def test_sat_only_learns_no_pairs_and_the_result_learns_further():
    before = middling()[0]
    halfway = mincc.learn(before, budget=1, sat_only=True)
    assert halfway.summary()["lemmas"] and not halfway.summary()["cost_pairs"]
    further = mincc.learn(mincc.Program.from_bytes(halfway.to_bytes()), budget=0.5, seed=1)
    assert further.summary()["cost_pairs"]
    instances = fixings(8, 60, 100)
    assert total_steps(further, instances) < total_steps(halfway, instances)
    assert [further.solve(f).cost for f in instances] == [before.solve(f).cost for f in instances]


def test_each_reason_to_stop_is_named(monkeypatch):
    def stop(program, **options):
        return mincc.learn(program, **options).summary()["learning"]["stop"]

    monkeypatch.setattr("mincc.learning.experiments.curves.ROUND_SIZE", 1)
    assert stop(compiled(*three_cnf(2, 40, 4.4))) == Stop.FEW_ENUMERATED
    assert stop(compiled(*three_cnf(1, 40, 3)), sat_only=True) == Stop.NO_IMPROVEMENT
    assert stop(middling()[0], budget=0) == Stop.BUDGET
    rng = random.Random(0)
    covering = [rng.sample(range(1, 61), 8) for _ in range(20)]
    assert stop(compiled(covering, dict.fromkeys(range(1, 61), 1))) == Stop.MANY_CLAUSES


def test_the_worst_case_must_stall_three_times_in_a_row():
    worst_cases = WorstCases()
    stalls = [worst_cases.stall(worst, True) for worst in (90, 95, 80, 85, 80, 81)]
    assert stalls == [False] * 5 + [True]


def test_a_component_that_learning_slows_keeps_its_old_plan(monkeypatch):
    before = middling()[1]

    def slow_plans(state, budget):
        bare = replace(state.component, lemmas=(), pairs=())
        return [build(bare, Request(Budget(10**9)))]

    monkeypatch.setattr(component_learning, "enumerating_plans", slow_plans)
    after = mincc.learn(before, budget=0.3)
    assert Compilation.of(after).layout == Compilation.of(before).layout
    assert after.summary()["learning"]["unchanged_components"] == 1


def test_the_users_traffic_is_learned_from():
    before = compiled(*three_cnf(4, 70, 3.0))
    rng = random.Random(0)
    habit = [v if before.solve().literals[v - 1] < 0 else -v for v in range(1, 9)]
    traffic = [rng.sample(habit, 4) for _ in range(100)]
    general, tailored = (mincc.learn(before, given, budget=0.6) for given in (None, traffic[:60]))
    assert total_steps(tailored, traffic[60:]) < total_steps(general, traffic[60:])
    assert 0 < tailored.summary()["learning"]["fresh_instances"] <= 15


def test_the_seed_and_not_the_number_of_jobs_decides_the_bytes():
    before = middling()[0]
    one, two = (mincc.learn(before, budget=0.2, jobs=jobs).to_bytes() for jobs in (1, 2))
    assert one == two != mincc.learn(before, budget=0.2, seed=1).to_bytes()


@pytest.mark.parametrize("calls", [1, 3, 25])
def test_an_interrupt_keeps_what_was_learned(calls):
    before, messages = middling()[0], []

    def interrupt(message, share):
        messages.append(message)
        assert 0 <= share <= 1
        if len(messages) == calls:
            raise KeyboardInterrupt

    after = mincc.learn(before, progress=interrupt)
    assert after.summary()["learning"]["stop"] == Stop.INTERRUPTED
    assert calls < 25 or after.summary()["lemmas"]
    for fixing in fixings(calls, 60, 20):
        assert after.solve(fixing).cost == before.solve(fixing).cost


@pytest.mark.parametrize("engine", ["auto", "circuit", "search"])
def test_the_other_engines_learn_and_stay_right(monkeypatch, engine):
    monkeypatch.setattr(component_learning, "FAST_STEPS", 0)
    monkeypatch.setattr(Tuning, "winner", lambda self, candidates: candidates[-1])
    clauses, costs = three_cnf(3, 30, 3)
    before = mincc.compile(mincc.Formula(clauses, costs), engine=engine)
    after = mincc.learn(before, fixings(0, 30, 40), budget=0.4)
    summary = after.summary()
    assert summary["engine"] == engine
    assert summary["solutions" if engine == "search" else "lemmas"]
    assert engine == "auto" or summary["components"][0]["engine"] == engine
    for fixing in fixings(1, 30, 50):
        assert after.solve(fixing).cost == before.solve(fixing).cost
    assert after.count() == before.count()


def test_an_interrupt_keeps_what_a_search_plan_has_learned():
    def interrupt(message, share):
        if message == "cost pairs":
            raise KeyboardInterrupt

    before = mincc.compile(mincc.Formula(*three_cnf(1, 60, 3)), engine="search", budget=0.1)
    after = mincc.learn(before, budget=2, progress=interrupt)
    summary = after.summary()
    assert summary["solutions"] and not summary["cost_pairs"]
    assert summary["learning"]["stop"] == Stop.INTERRUPTED
    assert after.solve([1, 2]).cost == before.solve([1, 2]).cost


def test_another_engine_can_be_asked_for():
    learned = mincc.learn(compiled(*three_cnf(3, 30, 3)), engine="circuit", budget=0.3)
    assert {component["engine"] for component in learned.summary()["components"]} == {"circuit"}


def test_a_guarantee_survives_learning():
    clauses, costs = three_cnf(3, 30, 3)
    bound = compiled(clauses, costs).summary()["step_bound"]
    learned = mincc.learn(compiled(clauses, costs, max_steps=bound), budget=0.3)
    assert learned.summary()["step_bound"] <= bound


def test_a_class_with_no_solution_learns_that():
    learned = mincc.learn(compiled(*three_cnf(0, 30, 8)))
    assert (learned.solve().status, learned.summary()["components"]) == ("infeasible", [])
    assert mincc.verify(learned)


@pytest.mark.parametrize(
    "options",
    [{"budget": -1}, {"seed": "x"}, {"engine": "fast"}, {"jobs": 0}, {"true_cost": 1}],
)
def test_bad_options_are_refused(options):
    with pytest.raises(mincc.OptionError):
        mincc.learn(compiled([[1, 2]], {}), **options)
