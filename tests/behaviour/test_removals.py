"""Models with optional rules and variables, against an evaluator of the language."""

from behaviour.random_models import random_model


def test_random_models(build, rng, tmp_path):
    for _ in range(10):
        subject = random_model(rng, tmp_path / "model.lgc")
        program = build(subject.model)
        step_bound = program.summary()["step_bound"]
        for turn in range(40):
            instance = subject.instance(rng, new_costs=turn % 3 == 0)
            result = instance.ask(program.solve)
            subject.judge(result, instance)
            program.check(result, instance.fixing, instance.remove, costs=instance.costs)
            assert instance.costs or step_bound is None or result.stats.steps <= step_bound


def test_a_removed_variable_leaves_its_clauses_in_both_signs_and_costs_nothing(build, tmp_path):
    path = tmp_path / "model.lgc"
    path.write_text(
        "optional var x cost 1 else 2  var a cost 10  var b cost 20\n"
        "rule one: x or a  rule other: not x or b"
    )
    program = build(path)
    assert program.solve().cost == 12
    assert program.solve(remove=["x"]).true == ["a", "b"]
    assert program.solve(remove=["x"], costs={"x": (-5, -7)}).cost == 30
    assert program.solve().cost == 12


def test_what_is_not_removed_stays_although_the_whole_model_has_no_solution(build, tmp_path):
    path = tmp_path / "model.lgc"
    path.write_text("optional var x cost 4 else 9  optional rule never: false")
    program = build(path)
    assert (program.solve().status, program.solve(remove="never").cost) == ("infeasible", 4)
