"""Beyond brute force, the engines agree with CP-SAT, and so with each other."""

import pytest
from behaviour.builds import BUILDS, Build, learn_eagerly
from behaviour.larger_classes import LARGER, fixing_for
from behaviour.larger_structures import STRUCTURES, cp_sat_optimum
from oracles import cost_of, satisfies

from mincc.compiler.compilation import Compilation


def compare_with_cp_sat(formula, rng, instances):
    programs = {str(build): build(formula) for build in BUILDS}
    step_bounds = {name: program.summary()["step_bound"] for name, program in programs.items()}
    for turn in range(instances):
        fixing = fixing_for(formula, rng)
        repriced = rng.sample(range(1, formula.variable_count + 1), 8 if turn % 3 == 2 else 0)
        new_costs = {variable: rng.randint(-15, 40) for variable in repriced}
        costs = formula.costs | new_costs
        optimum = cp_sat_optimum(formula, costs, fixing)
        for name, program in programs.items():
            result = program.solve(fixing, costs=new_costs)
            assert result.cost == optimum, (name, fixing, new_costs)
            assert result.status == ("infeasible" if optimum is None else "optimal")
            if optimum is not None:
                assert satisfies(result.literals, formula.clauses, fixing)
                assert cost_of(result.literals, costs) == optimum
            if step_bounds[name] is not None and not new_costs:
                assert result.stats.steps <= step_bounds[name]


@pytest.mark.parametrize("shape", LARGER)
def test_every_engine_finds_the_optimum_of_cp_sat(rng, shape):
    compare_with_cp_sat(LARGER[shape](rng), rng, instances=15)


@pytest.mark.parametrize(
    ("shape", "method", "engine"),
    [
        ("network", "and-or", "circuit"),
        ("network", "buckets", "buckets"),
        ("network", "mini-buckets", "buckets"),
        ("assignment", "and-or", "circuit"),
        ("assignment", "branch-and-cut", "duals"),
        ("knapsacks", "branch-and-cut", "duals"),
        ("budgeted_network", "and-or", "circuit"),
        ("budgeted_network", "branch-and-cut", "duals"),
    ],
)
def test_each_method_for_structure_finds_the_optimum_of_cp_sat(rng, shape, method, engine):
    formula = STRUCTURES[shape](rng)
    size = formula.structure.variable_count
    plain = Build(method, False)(formula, budget=1)
    assert Compilation.of(plain).plans[0].engine == engine
    programs, bound = (plain, learn_eagerly(plain, budget=0.3)), plain.summary()["step_bound"]
    for turn in range(9):
        fixing = [item * rng.choice((1, -1, -1)) for item in rng.sample(range(1, size + 1), turn)]
        repriced = rng.sample(range(1, size + 1), 8 if turn % 3 == 2 else 0)
        new_costs = {variable: rng.randint(-15, 40) for variable in repriced}
        optimum = cp_sat_optimum(formula, formula.costs | new_costs, fixing)
        for program in programs:
            result = program.solve(fixing, costs=new_costs)
            assert result.cost == optimum, (fixing, new_costs)
            program.check(result, fixing, costs=new_costs)
        assert bound is None or plain.solve(fixing).stats.steps <= bound
