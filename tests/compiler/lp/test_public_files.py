from itertools import islice

import pytest

from mincc.compiler.budget import Budget
from mincc.compiler.component import Component
from mincc.compiler.lp.build import build
from mincc.compiler.plan.plan import Request
from mincc.compiler.plan.trial import Trial
from mincc.runtime.result import Status

pytestmark = pytest.mark.shared

OPTIMA = {"scp41": 429, "scp42": 512, "scp45": 512, "scp51": 253, "scpe1": 5}
OPTIMA |= {"stn27": 18, "stn45": 30}


def read_cover(path):
    numbers = map(int, path.read_text().split())
    first, second = islice(numbers, 2)
    if path.name.startswith("stn"):
        costs, clauses = (1,) * first, [tuple(islice(numbers, 3)) for _ in range(second)]
    else:
        costs = tuple(islice(numbers, second))
        clauses = [tuple(islice(numbers, next(numbers))) for _ in range(first)]
    return Component(tuple(range(1, len(costs) + 1)), costs, tuple(clauses))


def read_fixings(path):
    return [tuple(map(int, line.split()[1:-1])) for line in path.read_text().splitlines()]


@pytest.mark.parametrize("name", OPTIMA)
def test_known_optima_of_covering_files(shared, name):
    plan = build(read_cover(shared / f"data/setcover/{name}.txt"), Request(Budget(10**7)))
    outcome = Trial(plan).solve(step_limit=2 * 10**9)
    assert (outcome.status, outcome.cost) == (Status.OPTIMAL, OPTIMA[name])


def test_scp41_instances_take_few_steps(shared):
    folder = shared / "classes/scp41"
    request = Request(Budget(10**8), read_fixings(folder / "training.txt"))
    plan = build(read_cover(shared / "data/setcover/scp41.txt"), request)
    fixings = plan.component.fixings(read_fixings(folder / "instances.txt"))
    outcomes = list(map(Trial(plan).solve, fixings))
    assert [str(outcome.cost) for outcome in outcomes] == (
        folder / "optima.txt"
    ).read_text().split()
    assert sum(outcome.steps for outcome in outcomes) < 30_000 * len(outcomes)
