import csv
import gzip
import io
import json
import os
import subprocess
import sys
from fractions import Fraction
from random import Random

import pytest
from click.testing import CliRunner
from commands import MINCC, SAMPLES, run_mincc
from form_generators import random_clauses

import mincc
from mincc.cli import cli

INSTANCES = SAMPLES / "cooling/instances.jsonl"
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


@pytest.fixture(scope="module")
def cooling(tmp_path_factory):
    path = tmp_path_factory.mktemp("run") / "cooling.mcc"
    mincc.compile(SAMPLES / "cooling/cooling.lgc").save(path)
    return path


def run(*arguments, stdin=None, expect=0):
    """In this process, which is quicker than a child."""
    words = ["run", *map(str, arguments)]
    done = CliRunner().invoke(cli, words, stdin, catch_exceptions=False, standalone_mode=False)
    assert done.return_value == expect, done.output
    return done


def records(*arguments, **options):
    lines = run(*arguments, "--format", "jsonl", **options).stdout.splitlines()
    return [json.loads(line, parse_float=Fraction) for line in lines]


def test_with_no_file_it_solves_the_class_or_what_the_options_say(cooling):
    assert run(cooling).stdout == "optimal  cost 2.5  true: running(main), flow\n"
    model = SAMPLES / "cooling/cooling.lgc"
    assert records(model, "--fix", "broken(main)", "--remove", "night")[0]["cost"] == 42.5
    assert run(cooling, "--fix", "flow", "--fix", "flow=false").stdout == "infeasible\n"


def test_json_lines_come_in_order_with_their_ids(cooling):
    found = records(cooling, INSTANCES, "--check")
    assert [record["cost"] for record in found] == [2.5, 50, 42.5, None, 5.5]
    assert found[1] == {
        "id": "main broken",
        "status": "optimal",
        "cost": 50,
        "true": ["broken(main)"],
    }
    assert found[3]["status"] == "infeasible"


def test_options_add_to_every_instance(cooling):
    found = records(cooling, INSTANCES, "--fix", "broken(main)", "--remove", "night", "--check")
    assert [record["cost"] for record in found] == [42.5, 42.5, 42.5, 42.5, 45.5]


def test_new_costs_are_exact_and_for_one_instance(cooling):
    lines = '{"costs": {"flow": ["1/3", 99]}}\n{"costs": {"flow": [1e-15, 99]}}\n{}\n'
    found = records(cooling, "-", "--check", stdin=lines)
    assert [it["cost"] for it in found] == ["17/6", Fraction("2.500000000000001"), 2.5]


def test_bad_lines_get_records_and_the_rest_go_on(cooling):
    lines = ['{"id": 1, "fix": {"flwo": true}}', "{oops", "", "{}", '{"remove": ["flow"]}']
    lines += ['{"fix": [12], "remove": "sensor_ok"}', '{"fix": [3]}', *['{"fix": [99]}'] * 30]
    done = run(cooling, "-", "--format", "jsonl", stdin="\n".join(lines), expect=2)
    found = list(map(json.loads, done.stdout.splitlines()))
    assert [it.get("line") for it in found] == [1, 2, None, 5, 6, None, *range(8, 38)]
    assert found[0]["id"] == 1 and "did you mean 'flow'" in found[0]["error"]
    assert found[5]["cost"] == 50
    assert "<stdin>:2:2: not valid JSON" in done.stderr and "34 of 36" in done.stderr


def test_extras_show_in_every_format(cooling):
    extras = (cooling, INSTANCES, "--explain", "--paid", "--stats")
    found = records(*extras)
    assert [rule["name"] for rule in found[3]["explanation"]["rules"]] == ["delivers", "night"]
    assert [sum(it["cost"] for it in record.get("paid", [])) for record in found[:2]] == [2.5, 50]
    assert found[1]["steps"] > 0 and "explanation" not in found[1]
    assert "\n      flow = true\n" in run(*extras).stdout
    rows = list(csv.DictReader(io.StringIO(run(*extras, "--format", "csv").stdout)))
    assert "night" in rows[3]["explanation"] and rows[3]["flow"] == ""
    assert (rows[4]["cost"], rows[4]["open(main, 2)"], rows[4]["sensor_ok"]) == ("5.5", "1", "0")


def test_a_failed_check_is_an_error_record(cooling, monkeypatch):
    from mincc.runtime.batch import Rows

    results = Rows.results
    monkeypatch.setattr(Rows, "results", lambda *arguments: results(*arguments)[::-1])
    found = records(cooling, "-", "--check", stdin="a 3 0\na -3 0\n", expect=1)
    assert ["the check failed" in record["error"] for record in found] == [True, True]


@pytest.mark.parametrize("form", ["text", "jsonl", "csv"])
def test_names_and_ids_cannot_steer_a_terminal_or_a_spreadsheet(tmp_path, form):
    names = ["\x1b[2J", "=1+1", 'a,"b"', "cost", "水\x9b"]
    formula = mincc.Formula([[v] for v in range(1, 6)], names=dict(enumerate(names, 1)))
    mincc.compile(formula).save(tmp_path / "odd.mcc")
    lines = '{"id": "@\\u0007\\n"}\n{"fix": {"\\u001b[1m": true}}\n'
    done = run(tmp_path / "odd.mcc", "-", "--format", form, stdin=lines, expect=2)
    assert done.output.replace("\n", "").isprintable()
    if form == "jsonl":
        record = json.loads(done.stdout.splitlines()[0])
        assert (record["id"], record["true"]) == ("@\a\n", names)
    if form == "csv":
        header, *rows = csv.reader(io.StringIO(done.stdout))
        assert header[6:9] == ["'=1+1", 'a,"b"', "cost (variable)"]
        assert rows[0][0].startswith("'@") and {len(header)} == set(map(len, rows))


def test_jobs_change_no_byte(tmp_path, monkeypatch):
    monkeypatch.setattr("mincc.stream.BATCH_SIZE", 100)
    rng, source, instances = Random(0), tmp_path / "p.mcc", tmp_path / "instances.txt"
    program = mincc.compile(mincc.Formula(*random_clauses(rng, 60, 2)), engine="enumerate")
    program.save(source)
    fixings = [[rng.randint(1, 61), -rng.randint(1, 60)] for _ in range(750)]
    instances.write_text("".join(f"a {a} {b} 0\n" for a, b in fixings))
    one, two = (records(source, instances, "--stats", "--jobs", n, expect=2) for n in (1, 2))
    assert one == two
    expected = ["error" if it[0] > 60 else program.solve(it).cost for it in fixings]
    assert [record.get("cost", "error") for record in two] == expected


def test_a_limit_gives_the_best_so_far_and_a_bound(tmp_path):
    formula = mincc.Formula(*random_clauses(Random(1), 160, 2.0))
    program = mincc.compile(formula, engine="enumerate", budget=0)
    program.save(tmp_path / "p.mcc")
    fixing = [-literal for literal in program.solve().literals[:2]]
    line = json.dumps({"fix": fixing})
    (record,) = records(tmp_path / "p.mcc", "-", "--time-limit", 0, "--check", stdin=line)
    assert record["status"] == "feasible"
    assert record["bound"] <= program.solve(fixing).cost <= record["cost"]


def test_what_comes_before_a_damaged_end_is_answered(cooling, tmp_path):
    path = tmp_path / "cut.txt.gz"
    path.write_bytes(gzip.compress(b"a 3 0\n" * 5)[:-4])
    done = run_mincc("run", cooling, path, expect=2)
    assert done.stdout.count("cost 50") == 5 and "cut short" in done.stderr


def test_an_empty_file_gets_a_warning(cooling):
    with pytest.warns(mincc.MinccWarning, match="no instance"):
        assert run(cooling, "-", "--format", "csv", stdin="").stdout.count("\n") == 1


@pytest.mark.parametrize("words", [["missing.csv"], ["--fix", "flwo"], ["--remove", "flow"]])
def test_bad_arguments_are_refused(cooling, words):
    with pytest.raises(mincc.MinccError):
        run(cooling, *words)


def test_a_child_process_answers_each_line_as_it_comes(cooling):
    command = [*MINCC, "run", cooling, "-", "--format", "jsonl", "--jobs", "2"]
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii", "PYTHONUNBUFFERED": ""}
    with subprocess.Popen(command, **PIPES, env=ascii_only, encoding="utf-8") as child:
        for line, key, value in [("{}", "cost", 2.5), ("?", "line", 2), ('{"id": "é"}', "id", "é")]:
            print(line, file=child.stdin, flush=True)
            assert json.loads(child.stdout.readline())[key] == value
        child.stdin.close()
        assert child.wait() == 2


def test_a_closed_pipe_ends_it_quietly(cooling, tmp_path):
    (tmp_path / "many.txt").write_text("a 3 0\n" * 50_000)
    with subprocess.Popen([*MINCC, "run", cooling, tmp_path / "many.txt"], **PIPES) as child:
        child.stdout.readline()
        child.stdout.close()
        assert (child.wait(), child.stderr.read()) == (0, b"")


def test_nothing_heavy_is_imported(cooling):
    command = [sys.executable, "-X", "importtime", "-m", "mincc", "run", cooling, INSTANCES]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}
    assert "click" in imported
    assert not imported & {"numpy", "scipy", "lark", "networkx", "pysat", "rich", "jinja2", "dask"}
