"""Beyond brute force, the engines agree with CP-SAT, and so with each other."""

import pytest
from behaviour.builds import BUILDS
from behaviour.larger_classes import LARGER, fixing_for
from oracles import cost_of, satisfies
from ortools.sat.python import cp_model


def cp_sat_optimum(formula, costs, fixing):
    model = cp_model.CpModel()
    literals = {v: model.new_bool_var("") for v in range(1, formula.variable_count + 1)}
    literals |= {-variable: ~literal for variable, literal in literals.items()}
    for clause in [*formula.clauses, *zip(fixing)]:
        model.add_bool_or([literals[item] for item in clause])
    model.minimize(sum(cost * literals[item] for item, cost in costs.items()))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    status = solver.solve(model)
    assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return round(solver.objective_value) if status == cp_model.OPTIMAL else None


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
