import json

import pytest
from rule_definitions import SELECTORS

import mincc

SOUND = dict(SELECTORS["by-size"])


@pytest.mark.parametrize("name", SELECTORS)
def test_a_selector_survives_its_file_and_a_saved_program(name, tmp_path):
    SELECTORS[name].save(tmp_path / "s.json")
    assert mincc.Selector.load(tmp_path / "s.json") == SELECTORS[name]
    clauses = mincc.generate("random-3cnf", variables=30, clauses=90).clauses
    options = {"engine": "enumerate", "budget": 0, "true_cost": 1}
    program = mincc.compile(mincc.Formula(clauses), selector=tmp_path / "s.json", **options)
    program.save(tmp_path / "p.mcc")
    (tmp_path / "s.json").unlink()
    loaded, plain = mincc.load(tmp_path / "p.mcc"), mincc.compile(mincc.Formula(clauses), **options)
    steps = [item.solve([1, -2]).stats.steps for item in (program, loaded, plain)]
    assert steps[0] == steps[1] != steps[2]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ({"format": "other"}, "not a selector"),
        ({"version": 2}, "has version 2"),
        ({"version": True}, "'version' must be"),
        ({"method": "lsdt"}, "did you mean 'lstd'"),
        ({"method": ["lstd"]}, "name of a method"),
        ({"state": "rich"}, "a list of 9 numbers"),
        ({"degree": 13}, "from 1 to 12"),
        ({"scale": -1}, "'scale' must be"),
        ({"weights": {}}, "lacks its 'weights'"),
        ({"weights": {"mom": [1, 2]}}, "did you mean 'moms'"),
        ({"weights": {"moms": [1, "2"]}}, "a list of 2 numbers"),
        ({"weights": {"moms": [1, 10**400]}}, "a list of 2 numbers"),
        ({"weights": {"moms": [1, float("nan")]}}, "finite"),
        ({"method": "perceptron"}, "unknown feature 'gup'"),
        ({"method": "perceptron", "weights": {"jw": [1]}}, "no usable number"),
        ({"method": "random"}, "lacks its list"),
        ({"method": "random", "rules": ["jw", "jw"]}, "twice"),
    ],
)
def test_a_damaged_selector_is_refused_with_its_file_and_cause(damage, message, tmp_path):
    (tmp_path / "s.json").write_text(json.dumps(SOUND | damage))
    with pytest.raises(mincc.ProgramError, match=f"s.json: .*{message}"):
        mincc.compile(mincc.Formula([[1]]), selector=tmp_path / "s.json")


@pytest.mark.parametrize(
    "data",
    [b"", b"[]", b"\xff\x00\x01", b"[" * 100_000, b" " * (2**20 + 1), b'{"format": "mincc-se'],
    ids=["empty", "list", "binary", "deep", "large", "cut"],
)
def test_a_file_that_is_no_selector_is_refused(data, tmp_path):
    (tmp_path / "s.json").write_bytes(data)
    with pytest.raises(mincc.ProgramError, match="not a selector"):
        mincc.Selector.load(tmp_path / "s.json")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(mincc.FileError, match="absent"):
        mincc.Selector.load(tmp_path / "absent.json")


def test_the_search_engine_refuses_a_selector_of_rules():
    with pytest.raises(mincc.ProgramError, match="only a perceptron"):
        mincc.dpll(mincc.Formula([[1]]), solver="search", selector=SOUND)
