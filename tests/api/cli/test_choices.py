"""Choices, priorities and inputs on the command line and in the report."""

import csv
import json

import pytest
from commands import run_mincc

import mincc

BOAT = """
choice hull in {oak, "=ply", "<b>"} cost {oak: 90, "=ply": 40.5, "<b>": 70}
choice seats in {1, 2, "01"} cost {2: 15} default 0
choice code in {false, 0} cost {false: 1, 0: 0}
var risky cost 1 priority 1
var heavy cost WEIGHT priority 2
var spare cost WEIGHT priority 3
input sea
rule fits: (hull, seats) in {(oak, 1), (oak, 2), ("=ply", 1), ("<b>", "01")}
rule safe: sea -> risky or hull == oak
rule coded: code != 0 or seats == 1
rule again: hull == oak -> seats != "01"
rule load: 2 * (hull == oak) + (seats == 2) + sea <= 3 + heavy + spare
"""


@pytest.fixture(params=[1, 10**15], ids=["folded", "staged"])
def boat(request, tmp_path):
    program = mincc.compile(mincc.read_lgc_text(BOAT.replace("WEIGHT", str(request.param))))
    assert bool(program._image.ranking.stages) == (request.param > 1)
    program.save(tmp_path / "boat.mcc")
    return tmp_path / "boat.mcc"


def output(*arguments):
    return run_mincc(*arguments).stdout


def test_text(boat):
    line = output("run", boat, "--fix", "code=false", "--fix", "sea")
    assert line.startswith("optimal  cost 91  ") and "cost at priority 1 0" in line
    assert line.endswith("true: hull=oak, seats=1, code=false, sea\n")
    error = run_mincc("run", boat, "--fix", "hull=teak", expect=2).stderr
    assert "the choice 'hull' has no value 'teak'; its values are oak, =ply, <b>" in error


def test_json(boat):
    line = '{"fix": {"seats": "01", "code": false, "sea": true}}\n'
    answer = json.loads(run_mincc("run", boat, "-", "--format", "jsonl", stdin=line).stdout)
    assert answer["choices"] == {"hull": "<b>", "seats": "01", "code": "false"}
    assert answer["costs"] == {"3": 0, "2": 0, "1": 1, "0": 71}
    prices = json.loads(output("prices", boat, "--json"))
    assert prices["hull"] == {"oak": 90, "=ply": 40.5, "<b>": 71}
    assert prices["sea"] == {"if_true": None, "if_false": 40.5}
    why = json.loads(output("explain", boat, "--fix", "seats=2", "--fix", "hull==ply", "--json"))
    assert why["fixings"] == [{"name": "seats", "value": 2}, {"name": "hull", "value": "=ply"}]


def test_a_choice_is_one_column_of_csv_in_and_out(boat):
    instances = boat.with_name("instances.csv")
    instances.write_text("id,hull,seats,code,sea\na,,01,,1\nb,'=ply,,FALSE,\n")
    rows = csv.DictReader(output("run", boat, instances, "--format", "csv").splitlines())
    shown = ("cost", "cost at priority 1", "hull", "seats", "code", "sea")
    assert [[row[title] for title in shown] for row in rows] == [
        ["71", "1", "<b>", "01", "false", "1"],
        ["41.5", "0", "'=ply", "1", "false", "0"],
    ]


def test_the_report():
    model = mincc.read_lgc_text(BOAT.replace("WEIGHT", "1") + 'rule never: hull != "<b>"')
    page = mincc.html_report(mincc.compile(model))
    assert "hull=&lt;b&gt;" in page and "hull=<b>" not in page
    forced, _, redundant = page.partition('id="forced"')[2].partition('id="redundant"')
    assert "seats=01" in forced and ">sea<" not in forced and "again" in redundant
