import random
from array import array
from collections import Counter
from dataclasses import replace

from search_cases import RandomNetlist, random_component, random_literals, random_plan

from mincc.compiler.budget import Budget
from mincc.compiler.maxsat.build import build
from mincc.compiler.plan.plan import Request
from mincc.compiler.plan.trial import Trial


def damaged(rng, table):
    if isinstance(table, int):
        return rng.choice((0, 1, table + 1, table - 1, 2 * table, 2**62))
    if isinstance(table, dict):
        name = rng.choice([name for name in table for _ in range(9 if name == "network" else 1)])
        return {**table, name: damaged(rng, table[name])}
    items = table.tolist()
    if not items or rng.random() < 0.1:
        return array(table.typecode, rng.choice((items[1:], [*items, 0])))
    place = rng.randrange(len(items))
    largest = 2**31 - 1 if table.typecode == "i" else 2**62
    items[place] = rng.choice((0, -1, largest, items[place] ^ 1, *rng.choices(items, k=3)))
    return array(table.typecode, items)


def test_a_damaged_plan_is_refused_or_harmless():
    rng = random.Random(0)
    fates = Counter()
    for round_ in range(40):
        if round_ % 2:
            netlist = RandomNetlist(rng, 4, 30, (1, 2))
            plan = build(netlist.component, Request(Budget(10**6), [netlist.observation(1)]))
            fixings = plan.component.fixings(netlist.observation(4) for _ in range(3))
        else:
            plan = random_plan(rng, random_component(rng, 20))
            fixings = [random_literals(rng, 20, 3) for _ in range(3)]
        for _ in range(50):
            try:
                trial = Trial(replace(plan, tables=damaged(rng, plan.tables)))
            except ValueError:
                fates["refused"] += 1
                continue
            fates["opened"] += 1
            assert all(trial.steps(fixing, 10**7) < 10**7 for fixing in fixings)
    assert min(fates["refused"], fates["opened"]) > 400
