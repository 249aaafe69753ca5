"""Choices in instance files and cost files."""

import io
from fractions import Fraction

import pytest
from commands import run_mincc

import mincc
from mincc.lang.builder.builder import Builder
from mincc.lang.instances.files import read_instances
from mincc.lang.tables.cost_tables import read_costs
from mincc.runtime.formula import Rule

builder = Builder()
builder.choice(Rule("colour"), ["red", "=blue", "false"])
builder.choice(Rule("code"), ["1", "01", "1.0"])
builder.choice(Rule("litres"), [0, Fraction(1, 2), 2])
builder.variable("lamp")
FORMULA = builder.formula()


def read(content):
    found = read_instances(io.BytesIO(content.encode()), FORMULA.vocabulary)
    return [it.cause if isinstance(it, mincc.InstanceError) else it for it in found]


def literals(instance):
    return sorted(FORMULA.vocabulary.literal(*pair) for pair in instance.fix.items())


@pytest.mark.parametrize(
    ("fix", "expected"),
    [
        ('"colour": "red", "lamp": "no", "code": null', [-10, 1]),
        ('"colour": false', [3]),
        ('"colour=false": false', [-3]),
        ('"code": 1, "litres": 0', [4, 7]),
        ('"code": 1.0, "litres": 2.0', [6, 9]),
        ('"code": "01", "litres": 0.50', [5, 8]),
    ],
)
def test_json_values(fix, expected):
    assert literals(*read(f'{{"fix": {{{fix}}}}}')) == expected


def test_json_conflicts_and_costs():
    twice, priced = read(
        '{"fix": {"code": "1", "code": "01"}}\n{"costs": {"litres": {"0": 5, "2.0": "1/3"}}}'
    )
    assert twice.fix == [4, 5]
    result = mincc.compile(FORMULA).solve({"litres=0.5": False}, costs=priced.costs)
    assert (result["litres"], result.cost) == (2, Fraction(1, 3))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Colour;code;lamp\nFALSE;01;yes\n'=blue;1.0\nred\n", [[3, 5, 10], [2, 6], [1]]),
        ("Orders\n\nlitres\n2\n0\n", [[9], [7]]),
        ("note,litres\nx,2\n,2\n", [[9], [9]]),
        ("colour,colour=red\nred,0\n", [[-1, 1]]),
    ],
)
@pytest.mark.filterwarnings("ignore:.*the column 'note'")
def test_csv_values(content, expected):
    assert list(map(literals, read(content))) == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"fix": {"colour": "pink"}}', "'colour' has no value 'pink'; its values are red, =blue"),
        ("colour,lamp\npink,1", "'colour' has no value 'pink'; its values are red, =blue"),
        ("code\n1.00", "'code' has no value '1.00'"),
        ('{"fix": {"color": "red"}}', "did you mean 'colour'"),
        ("color,lamp\nred,1", "did you mean 'colour"),
        ("colour,COLOUR\nred,red", "two columns"),
        ('{"costs": {"colour": [1, 2]}}', "as {value: cost}"),
        ('{"costs": {"litres": {"2": 1, "2.0": 3}}}', "'litres=2' has costs twice"),
    ],
)
def test_mistakes(content, cause):
    assert cause in read(content)[0]


def test_answers_read_back(tmp_path):
    model, answers = tmp_path / "a.bif", tmp_path / "answers.csv"
    model.write_text(
        "".join(
            f"variable {name} {{ type discrete [2] {{-1, true}}; }}"
            f"probability ({name}) {{ table {table}; }}"
            for name, table in (("cost", "1 0"), ("probability", "1 1e-3"), ("id", "0 1"))
        )
    )
    fixings = '{"id": "a"}\n{"id": "b", "fix": {"probability": true}}\n'
    answers.write_text(run_mincc("run", model, "-", "--format", "csv", stdin=fixings).stdout)
    again = run_mincc("run", model, answers, "--format", "csv")
    assert (again.stdout, again.stderr) == (answers.read_text(), "")


@pytest.mark.parametrize(
    "content",
    [
        "colour=red,40\nlitres=2,3\n-lamp,1\n",
        "colour,red,40\nlitres,2.0,3\nlamp,,1\n",
        "choice,value,cost\ncolour,red,40\nlitres,2,3\nlamp,false,1\n",
        "Prices\nCost;Value;Choice\n40;red;colour\n3;2;litres\n1;;-lamp\n",
    ],
)
def test_cost_tables(tmp_path, content):
    (tmp_path / "costs.csv").write_text(content)
    assert read_costs(tmp_path / "costs.csv", FORMULA.vocabulary) == {1: 40, 9: 3, -10: 1}


@pytest.mark.parametrize(
    ("content", "message"),
    [("choice,value,cost\ncolour,pink,4", "2:8: .*no value 'pink'"), ("colour,4", "is a choice")],
)
def test_cost_table_mistakes(tmp_path, content, message):
    (tmp_path / "costs.csv").write_text(content)
    with pytest.raises(mincc.ModelError, match=message):
        read_costs(tmp_path / "costs.csv", FORMULA.vocabulary)
