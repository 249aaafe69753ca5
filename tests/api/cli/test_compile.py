import json
import shutil

import pytest
from commands import SAMPLES, run_mincc

import mincc
from mincc.cli import COMMANDS, cli


def test_compile_then_inspect(tmp_path):
    shutil.copy(SAMPLES / "cooling/cooling.lgc", tmp_path)
    out = run_mincc("compile", "cooling.lgc", cwd=tmp_path).stdout
    assert "12 variables" in out and "(an estimate)" in out and "wrote cooling.mcc" in out
    summary = json.loads(run_mincc("inspect", "cooling.mcc", "--json", cwd=tmp_path).stdout)
    assert summary == mincc.load(tmp_path / "cooling.mcc").summary()
    assert "mean steps: circuit" in run_mincc("inspect", "cooling.mcc", cwd=tmp_path).stdout


def test_costs_for_a_dimacs_file(tmp_path):
    (tmp_path / "m.cnf").write_text("c 1 pump\nc 2 fan\np cnf 2 1\n1 2 0\n")
    run_mincc("compile", tmp_path / "m.cnf", "--true-cost", "1/3", "--engine", "enumerate")
    assert str(mincc.load(tmp_path / "m.mcc").solve({"pump": True, "fan": True}).cost) == "2/3"


def test_a_model_with_no_solution_compiles_with_a_warning(tmp_path):
    (tmp_path / "m.lgc").write_text("var a\nrule yes: a\nrule no: not a\n")
    done = run_mincc("compile", tmp_path / "m.lgc")
    assert done.stderr.startswith("warning:") and "yes" in done.stderr
    assert mincc.load(tmp_path / "m.mcc").solve().status == "infeasible"


def test_the_model_is_never_overwritten(tmp_path):
    model = tmp_path / "m.lgc"
    model.write_text("var a\n")
    assert "the model itself" in run_mincc("compile", model, "-o", model, expect=2).stderr
    assert model.read_text() == "var a\n"


def test_a_missing_model_is_bad_input(tmp_path):
    assert "absent.lgc" in run_mincc("compile", tmp_path / "absent.lgc", expect=2).stderr


@pytest.mark.parametrize("name", COMMANDS)
def test_every_help_has_an_example(name):
    assert f"mincc {name} " in cli.get_command(None, name).help.partition("Example")[2]
