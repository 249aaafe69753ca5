import pytest

import mincc
from mincc.compiler.budget import Budget
from mincc.compiler.decompose.split import split
from mincc.compiler.maxsat.build import build
from mincc.compiler.plan.plan import Request
from mincc.compiler.plan.trial import Trial
from mincc.compiler.simplify.reduction import simplify
from mincc.lang.models import read_model

pytestmark = pytest.mark.shared


@pytest.mark.parametrize(
    ("name", "mean_steps"),
    [
        ("linux", 3000),
        ("ecos", 1500),
        ("c432", 600),
        ("c880", 1200),
        ("c1908", 3000),
        ("spot5-54", 100_000),
    ],
)
def test_every_optimum_within_its_steps(shared, name, mean_steps):
    folder = shared / "classes" / name
    program = mincc.compile(
        folder / "model.wcnf", engine="search", instances=folder / "training.txt"
    )
    lines = (folder / "instances.txt").read_text().splitlines()
    results = [program.solve([int(item) for item in line.split()[1:-1]]) for line in lines]
    costs = [result.status if result.cost is None else str(result.cost) for result in results]
    assert costs == (folder / "optima.txt").read_text().split()
    assert sum(result.stats.steps for result in results) < mean_steps * len(results)


@pytest.mark.parametrize(("name", "optimum"), [("F176gat-1278gat", 13), ("F1001gat-1048gat", 21)])
def test_formulas_that_need_small_cores(shared, name, optimum):
    layout = split(simplify(read_model(shared / f"data/wcnf/c1355_{name}@1.wcnf"), Budget(10**8)))
    (component,) = layout.components
    outcome = Trial(build(component, Request(Budget(0)))).solve(step_limit=10_000_000)
    assert (outcome.status, layout.reduction.offset + outcome.cost) == ("optimal", optimum)
