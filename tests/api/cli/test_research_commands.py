import json
from xml.etree import ElementTree

import pytest
from commands import run_mincc
from rule_definitions import SELECTORS

import mincc

SIZES = ("--variables", 16, "--clauses", 50)


def test_generate_train_and_compare_work_together(tmp_path):
    run_mincc("generate", "random-3cnf", *SIZES, "--count", 6, "-o", tmp_path / "set")
    files = sorted((tmp_path / "set").iterdir())
    assert [file.name for file in files] == [f"random-3cnf-00{seed}.cnf" for seed in range(6)]
    run_mincc("train", *files, "--rule", "jw2", "--rule", "up", "-o", tmp_path / "mine.json")
    assert mincc.Selector.load(tmp_path / "mine.json") == mincc.train(files, rules=["jw2", "up"])
    arguments = ("--rule", "up", "--selector", "mine.json", "--plots", "plots", "--json")
    best, worst = json.loads(run_mincc("compare", *files, *arguments, cwd=tmp_path).stdout)[
        "standings"
    ]
    assert (best["name"], worst["name"], worst["p_value"]) == ("mine", "up", 2 / 2**6)
    assert worst["values"] == [mincc.dpll(file, solver="count", rule="up").nodes for file in files]
    for name, label in (("nodes", "mine"), ("selector-mine", "jw2")):
        assert label in ElementTree.parse(tmp_path / f"plots/{name}.svg").getroot().itertext()


def test_a_generated_file_keeps_its_names(tmp_path):
    (tmp_path / "map.cnf").write_text(run_mincc("generate", "planar-colouring").stdout)
    counts = [
        mincc.dpll(tmp_path / "map.cnf", fixing, solver="count").count
        for fixing in ({}, {"colour(0,2)": True})
    ]
    assert counts[0] == 4 * counts[1] > 0


def test_no_command_overwrites_a_formula(tmp_path):
    kept = tmp_path / "rdup-000.cnf"
    kept.write_text("p cnf 1 1\n1 0\n")
    assert "differs" in run_mincc("generate", "rdup", "-o", tmp_path, expect=2).stderr
    assert "is read by this command" in run_mincc("train", kept, "-o", kept, expect=2).stderr
    assert kept.read_text() == "p cnf 1 1\n1 0\n"


def test_a_plot_has_the_same_bytes_each_time(tmp_path):
    for name in ("one.svg", "two.svg"):
        mincc.plot(SELECTORS["perceptron"], tmp_path / name)
    assert (tmp_path / "one.svg").read_bytes() == (tmp_path / "two.svg").read_bytes()
    with pytest.raises(mincc.OptionError, match="name a"):
        mincc.plot(SELECTORS["rich"], tmp_path / "plot.doc")
