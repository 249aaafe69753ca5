import random
from dataclasses import replace
from pathlib import Path

import pytest
from search_cases import RandomNetlist, check, optimum_by_highs, random_literals

import mincc
from mincc.compiler.budget import Budget
from mincc.compiler.diagnosis.build import netlist_tables
from mincc.compiler.maxsat.build import build
from mincc.compiler.plan.plan import Request
from mincc.compiler.plan.trial import Trial


def built(netlist):
    samples = [netlist.observation(2) for _ in range(3)]
    plan = build(netlist.component, Request(Budget(10**7), samples))
    assert plan.facts["method"] == "simulation"
    return plan


def with_simulation_steps(plan, steps):
    parameters = {**plan.tables["tactics"], "simulation_steps": steps}
    return replace(plan, tables={**plan.tables, "tactics": parameters})


def without_simulation(plan):
    return replace(plan, tables={k: v for k, v in plan.tables.items() if k != "network"})


@pytest.mark.parametrize("costs", [(1,), (2, 3), range(1, 50), (1, 2**50)])
def test_agrees_with_clause_learning(costs):
    rng = random.Random(len(costs))
    for _ in range(25):
        netlist = RandomNetlist(rng, rng.randint(1, 8), rng.choice((8, 30, 100, 250)), costs)
        plan = built(netlist)
        trials = [Trial(with_simulation_steps(plan, steps)) for steps in (10**7, 300)]
        learning = Trial(without_simulation(plan))
        observations = [netlist.observation(rng.randrange(7)) for _ in range(10)]
        for fixing in plan.component.fixings(observations):
            if rng.random() < 0.3:
                fixing = [item for item in fixing if rng.random() < 0.9]
            best = learning.solve(fixing).cost
            for trial in trials:
                check(trial.solve(fixing), plan.component, fixing, plan.component.costs, best)


def test_any_wire_or_gate_may_still_be_fixed():
    """Leaving out dominated gates is sound only while just sources and observed signals are."""
    rng = random.Random(5)
    netlist = RandomNetlist(rng, 5, 25, (1, 2))
    plan = built(netlist)
    trial, component = Trial(plan), plan.component
    for (observed,) in (component.fixings([netlist.observation(3)]) for _ in range(40)):
        extra = random_literals(rng, component.size, rng.randrange(4))
        fixing = list({abs(item): item for item in (*extra, *observed)}.values())
        best = optimum_by_highs(component, fixing)
        check(trial.solve(fixing), component, fixing, component.costs, best)


def test_new_costs_set_the_dominators_aside():
    rng = random.Random(6)
    netlist = RandomNetlist(rng, 5, 25)
    plan = built(netlist)
    for fixing in plan.component.fixings(netlist.observation(3) for _ in range(10)):
        costs = tuple(cost * rng.randint(1, 9) for cost in plan.component.costs)
        best = optimum_by_highs(replace(plan.component, costs=costs), fixing)
        check(Trial(plan).solve(fixing, costs), plan.component, fixing, costs, best)


def test_takes_far_fewer_steps_than_clause_learning():
    netlist = RandomNetlist(random.Random(7), 20, 300)
    plan = built(netlist)
    samples = [netlist.observation(3) for _ in range(20)]
    simulated, learned = (sum(Trial(p).measure(samples)) for p in (plan, without_simulation(plan)))
    assert 10 * simulated < learned


def test_a_gate_that_lacks_a_clause_is_no_gate():
    component = RandomNetlist(random.Random(8), 4, 12).component
    assert netlist_tables(component, [])
    for place in range(len(component.clauses)):
        clauses = component.clauses[:place] + component.clauses[place + 1 :]
        assert not netlist_tables(replace(component, clauses=clauses), [])


def test_gates_that_cannot_break():
    rng = random.Random(9)
    simulated = 0
    for _ in range(80):
        netlist = RandomNetlist(rng, 6, 20, (1, 2, 5), solid=0.25)
        samples = [netlist.observation(3) for _ in range(5)]
        plan = build(netlist.component, Request(Budget(10**6), samples[:1]))
        simulated += plan.facts["method"] == "simulation"
        for fixing in plan.component.fixings(samples):
            best = Trial(without_simulation(plan)).solve(fixing).cost
            check(Trial(plan).solve(fixing), plan.component, fixing, plan.component.costs, best)
    assert simulated > 10


def test_the_sample_adder_is_simulated():
    folder = Path(__file__).parents[3] / "samples/diagnosis"
    program = mincc.compile(folder / "diagnosis.lgc", engine="search", budget=1)
    pins = {f"{name}({bit})": False for name in ("a", "b", "sum") for bit in range(1, 25)}
    result = program.solve(pins | {"carry(0)": False, "carry(24)": False, "sum(7)": True})
    assert [name for name in result.true if "faulty" in name] == ["faulty(sum_xor, 7)"]
    assert result.stats.steps < 1000
