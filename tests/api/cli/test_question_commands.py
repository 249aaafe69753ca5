import json
import sys
from importlib import import_module

import pytest
from click.testing import CliRunner
from commands import SAMPLES, run_mincc

import mincc

COOLING = SAMPLES / "cooling" / "cooling.lgc"
CONFLICT = ("--fix", "flow", "--fix", "broken(main)")


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    path = tmp_path_factory.mktemp("questions") / "cooling.mcc"
    mincc.compile(COOLING).save(path)
    return path


@pytest.fixture(autouse=True)
def digit_limit_restored():
    limit = sys.get_int_max_str_digits()
    yield
    sys.set_int_max_str_digits(limit)


def ask(name, *arguments):
    command = import_module(f"mincc.cli.{name}").command
    done = CliRunner().invoke(command, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done


def test_explain(program):
    answer = json.loads(ask("explain", COOLING, *CONFLICT, "--json").stdout)
    assert [item["name"] for item in answer["fixings"]] == ["flow", "broken(main)"]
    assert [rule["name"] for rule in answer["rules"]] == ["delivers", "night"]
    assert "has a solution" in ask("explain", program, *CONFLICT, "--remove", "night").stdout


def test_solutions_say_when_the_list_is_cut(program):
    cut, whole = ask("solutions", program), ask("solutions", program, "--all", "--format", "csv")
    assert len(cut.stdout.splitlines()) == 10 and "there are more" in cut.stderr
    assert len(whole.stdout.splitlines()) == 1 + 256 and not whole.stderr


def test_solutions_take_new_costs_and_show_what_is_paid(program):
    arguments = "--limit", 1, "--new-cost", "flow=,1/3", "--paid", "--format", "jsonl"
    answer = json.loads(ask("solutions", program, *arguments).stdout)
    assert answer["paid"] == [{"name": "flow", "value": False, "cost": "1/3"}]
    with pytest.raises(mincc.InstanceError, match="NAME=COST"):
        ask("solutions", program, "--new-cost", "flow")


def test_consequences_and_prices_as_json(program):
    assert json.loads(ask("consequences", program, "--json").stdout) == {"running(backup)": False}
    tags = json.loads(ask("prices", program, "--json").stdout)
    assert tags["flow"] == {"if_true": 2.5, "if_false": 10}
    assert tags["running(backup)"] == {"if_true": None, "if_false": 2.5}


@pytest.mark.parametrize("name", ["solutions", "consequences", "prices"])
def test_an_infeasible_instance_is_an_answer(program, name):
    assert ask(name, program, *CONFLICT).output.startswith("infeasible")


@pytest.mark.parametrize("how", [(), ("--rule", "jw2")])
def test_count_in_the_competition_format(program, how):
    for source in (program, COOLING):
        assert ask("count", source, "--remove", "sensor_ok", *how).stdout.splitlines() == [
            "s SATISFIABLE",
            "c s type mc",
            "c s log10-estimate 2.10720996964787",
            "c s exact arb int 128",
        ]
        lines = ask("count", source, *CONFLICT, *how).stdout.splitlines()
        assert (lines[0], lines[-1]) == ("s UNSATISFIABLE", "c s exact arb int 0")


def test_count_prints_every_digit(tmp_path):
    (tmp_path / "wide.cnf").write_text("p cnf 20000 1\n1 2 0\n")
    assert int(ask("count", tmp_path / "wide.cnf").stdout.split()[-1]) == 3 << 19998


def test_a_count_that_runs_out_of_time_is_unknown(program):
    done = run_mincc("count", program, "--time-limit", 0, expect=1)
    assert done.stdout == "s UNKNOWN\n" and "time limit" in done.stderr


def test_the_page_never_replaces_the_program(program):
    with pytest.raises(mincc.OptionError, match="another file"):
        ask("inspect", program, "--html", program)
