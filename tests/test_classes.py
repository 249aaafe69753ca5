"""Every benchmark class compiles with default options and gives every known optimum."""

import pytest
from oracles import cost_of, satisfies

import mincc
from mincc.lang.models import read_model

CLASS_COUNT = 21


@pytest.mark.shared
@pytest.mark.parametrize("place", range(CLASS_COUNT))
def test_default_compile_gives_every_optimum(shared, place):
    folder = sorted(path.parent for path in shared.glob("classes/*/model.wcnf"))[place]
    formula = read_model(folder / "model.wcnf")
    program = mincc.compile(formula)
    bound = program.summary()["step_bound"]
    lines = (folder / "instances.txt").read_text().splitlines()
    for line, known in zip(lines, (folder / "optima.txt").read_text().split(), strict=True):
        fixing = list(map(int, line.split()[1:-1]))
        result = program.solve(fixing)
        assert bound is None or result.stats.steps <= bound
        if known == "infeasible":
            assert result.status == "infeasible", (folder.name, line)
        else:
            assert (result.status, result.cost) == ("optimal", int(known)), (folder.name, line)
            assert satisfies(result.literals, formula.clauses, fixing)
            assert cost_of(result.literals, formula.costs) == result.cost
