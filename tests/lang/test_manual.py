"""The examples and figures on the pages about input are true."""

import io
import json
import re
import runpy
from fractions import Fraction

import pytest
from commands import ROOT, SAMPLES
from formula_solutions import all_solutions

import mincc
from mincc.compiler.selector import Selector
from mincc.lang import limits
from mincc.lang.instances.files import read_instances
from mincc.lang.models import read_lgc_text, read_model
from mincc.runtime.program_file import FORMAT_VERSION, body_of
from mincc.runtime.tables import entries

pytestmark = pytest.mark.filterwarnings("error::mincc.MinccWarning")
COOLING = SAMPLES / "cooling/cooling.lgc"


def page(name):
    (path,) = (ROOT / "docs").rglob(f"{name}.md")
    return path.read_text("utf-8")


def examples(name, kind):
    found = re.findall(rf"(?ms)^```{kind}\n(.*?)^```", page(name))
    assert found
    return found


def test_the_language_examples_make_one_model():
    text = "".join(examples("language", "lgc"))
    formula = read_lgc_text(text, str(SAMPLES / "configurator/manual.lgc"))
    assert "冷却材(R-134a)" in formula.vocabulary.numbers
    assert "onward(tank, bypass)" in [rule.name for rule in formula.rules]


def test_the_model_examples():
    cnf, new, old = (read_model(io.BytesIO(it.encode())) for it in examples("formats", "dimacs"))
    assert cnf.vocabulary.variable("spare pump") == 2
    assert all_solutions(new) == all_solutions(old) == [(["1"], 5), (["1", "2"], 5), (["2"], 3)]


@pytest.mark.parametrize(
    ("kind", "count", "least"), [("opb", 5, "2"), ("bif", 3, "0.328504067"), ("uvl", 3, "300")]
)
def test_the_examples_with_sums_and_tables(kind, count, least):
    source = io.BytesIO(examples("formats", kind)[0].encode())
    found = all_solutions(read_model(source, costs="Price" if kind == "uvl" else None).lowered())
    assert (len(found), min(cost for _, cost in found)) == (count, Fraction(least))


def test_the_cost_and_instance_examples(tmp_path):
    (tmp_path / "costs.csv").write_text(*examples("formats", "costs"))
    formula = read_model(COOLING, costs=tmp_path / "costs.csv")
    program = mincc.compile(formula, budget=0)
    costs = [
        program.solve(it.fix, remove=it.remove, costs=it.costs).cost
        for example in examples("formats", "instances")
        for it in read_instances(io.BytesIO(example.encode()), formula.vocabulary)
    ]
    assert list(map(str, costs)) == ["65", "None", "65", "121/3", "65", "85/2"]


def test_the_program_and_selector_are_as_described():
    body = body_of(mincc.compile(COOLING, budget=0).to_bytes(), "")
    described = page("program-file").partition("The body has these:")[2].partition("## ")[0]
    assert {name for name, *_ in entries(body)} == set(re.findall(r"(?m)^\| `(\w+)`", described))
    assert f"the format version, now {FORMAT_VERSION}" in page("program-file")
    assert Selector(json.loads(*examples("branching", "selector")))["method"] == "perceptron"


def test_every_limit_is_stated():
    for name, value in vars(limits).items():
        if name.startswith("MAX_"):
            stated = f"{value // 2**20} MiB" if name.endswith("BYTES") else f"{value:,}"
            assert f"| {stated} |" in page("limits"), name


def test_the_samples_have_their_stated_sizes():
    rows = re.findall(r"(?m)^\| \[\w+\]\(\.\./\.\./(.*?)\).*?\| (\d+) \|", page("modelling"))
    assert len(rows) == len(list(SAMPLES.iterdir()))
    for file, variables in rows:
        path = ROOT / file
        is_python = path.suffix == ".py"
        formula = runpy.run_path(path)["model"].formula() if is_python else read_model(path)
        assert formula.vocabulary.size == int(variables)
