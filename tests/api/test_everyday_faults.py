"""Ordinary inputs and set-ups that a solver may misread in silence, refuse, or crash on."""

import math
import os
import random
import signal
import subprocess
import sys
import zipfile
from fractions import Fraction
from itertools import combinations, groupby, pairwise, product

import numpy as np
import openpyxl
import pandas as pd
import pytest
from commands import MINCC, ROOT, run_mincc

import mincc
from mincc.compiler import cadical
from mincc.questions import projection
from mincc.runtime.deadline import Deadline

CAMP = """
var tent cost 2
var stove cost 30
var canoe cost 400
rule any: tent or stove or canoe
"""


@pytest.fixture(scope="module")
def camp():
    return mincc.compile(mincc.read_lgc_text(CAMP))


@pytest.fixture
def write(tmp_path, monkeypatch, camp):
    """Tests run in a folder of their own, which holds camp.lgc and camp.mcc."""
    monkeypatch.chdir(tmp_path)

    def write(name, text):
        (tmp_path / name).write_text(text, "utf-8")
        return name

    camp.save("camp.mcc")
    write("camp.lgc", CAMP)
    return write


def save_xlsx(name, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(name)


def save_ods(name, sheets):
    def cell(value):
        if value is None:
            return "<table:table-cell/>"
        if isinstance(value, bytes):  # markup, as it stands
            return value.decode()
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        text = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{text}</table:table-cell>"

    tables = "".join(
        f'<table:table table:name="{title}">'
        + "".join(
            f'<table:table-row table:number-rows-repeated="{len(list(alike))}">'
            f"{''.join(map(cell, row))}</table:table-row>"
            for row, alike in groupby(rows)
        )
        + "</table:table>"
        for title, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{prefix}:1.0"'
        for prefix in ("office", "table", "text", "manifest")
    )
    with zipfile.ZipFile(name, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", f"<manifest:manifest {spaces}/>")
        book.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>{tables}"
            "</office:spreadsheet></office:body></office:document-content>",
        )


def costs_printed(*arguments):
    lines = run_mincc("run", *arguments, "--format", "csv").stdout.splitlines()
    return [line.split(",")[2] for line in lines[1:]]


def test_a_row_of_a_frame_fixes_what_its_labels_name(camp):
    assert camp.solve(pd.Series({"canoe": 1})).true == ["canoe"]
    assert camp.solve(pd.Series({"stove": 1, "tent": 0})).true == ["stove"]
    assert camp.solve({"stove": 1.0, "tent": None, "canoe": math.nan}).cost == 30
    assert camp.solve(costs=pd.Series({"tent": 99})).cost == 30
    assert dict(camp.solve()) == {"tent": True, "stove": False, "canoe": False}


def test_a_frame_of_instances_gives_a_frame_with_its_index(camp):
    index = pd.MultiIndex.from_tuples([("june", 1), ("june", 1), ("may", 2)], names=["m", "w"])
    frame = pd.DataFrame({"tent": [0, None, 0], "stove": [None, None, 0], "canoe": [None, None, 0]})
    answers = camp.solve_many(frame.set_axis(index))
    assert answers.index.equals(index) and answers.index.names == ["m", "w"]
    assert list(answers.status) == ["optimal", "optimal", "infeasible"]
    assert list(answers.cost[:2]) == [30, 2] and list(answers.stove) == [True, False, pd.NA]


@pytest.mark.parametrize(
    ("given", "cost"),
    [
        (1.1 + 2.2, "3.3"),
        (math.log(10), "2.302585093"),
        (1e-12, "1e-12"),
        (0.123456789012, "0.123456789012"),
        (1e6 / 3, "333333.333333"),
        (1e12 / 3, "333333333333.3333"),
    ],
)
def test_a_long_float_is_rounded_and_a_short_one_is_exact(given, cost):
    program = mincc.compile(mincc.Formula([[1]]))
    assert program.solve(costs={1: given}).cost == Fraction(cost)


def test_any_key_is_a_name_but_of_one_variable_only():
    keys = {1: ("bed", 0), 2: (3, 4), 3: frozenset("ab"), 4: pd.Timestamp("2030-01-02")}
    program = mincc.compile(mincc.Formula([[1, 2, 3, 4]], {1: 1, 2: 2, 3: 3, 4: 4}, names=keys))
    for number, key in keys.items():
        result = program.solve({key: True})
        assert result.cost == number and result[key] and len(program.prices(names=key)) == 1
    assert program.solve({np.datetime64("2030-01-02", "ns"): True}).cost == 4
    with pytest.raises(mincc.ModelError, match="1 and 3 are both named 'bed'"):
        mincc.Formula([[1, 2, 3]], names={1: "bed", 3: "bed"})


def test_a_plain_solve_imports_no_pandas(write):
    code = "import mincc, sys; mincc.load('camp.mcc').solve({'tent': None}); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "mincc.program" in modules and not {"pandas", "numpy"}.intersection(modules)


def test_a_name_that_is_a_number_shows_and_says_how_to_write_the_other(write):
    mincc.compile(write("doors.cnf", "c 1 3\nc 2 5\nc 3 roof\np cnf 3 1\n-1 -3 0\n")).save("d.mcc")
    done = run_mincc("run", "d.mcc", "--fix", "3", "--fix", "5=false")
    assert done.stdout.endswith("true: 3\n")
    assert "doors.cnf:1: '3' has two meanings" in done.stderr and "write 'roof'" in done.stderr


@pytest.mark.parametrize("directive", ["c p show", "c ind"])
def test_a_projected_count_is_over_the_shown_variables(write, directive):
    write("shown.cnf", f"p cnf 4 2\n{directive} 2 4 0\n1 2 3 0\n-2 -4 0\n")
    assert "c s exact arb int 3\n" in run_mincc("count", "shown.cnf").stdout


@pytest.mark.parametrize("directive", ["* p show", "* ind"])
def test_so_is_that_of_sums(write, directive):
    write("shown.opb", f"{directive} 2 4 0\n* w 1 0.5\n+2 x1 +2 x2 +1 x3 +3 x4 <= 4 ;\n")
    done = run_mincc("count", "shown.opb")
    assert "int 3\n" in done.stdout and "shown.opb:2: the weights are ignored" in done.stderr


def test_floats_in_a_file_are_rounded_where_the_model_leaves_them_no_room(write):
    write("costs.csv", pd.Series({"tent": 1 / 3}).to_csv())
    write("dear.lgc", "var tent var boat cost 5000")
    with pytest.warns(mincc.MinccWarning, match="costs.csv:2.*are rounded"):
        assert mincc.compile("dear.lgc", costs="costs.csv").solve([1]).cost * 10**9 == 333333333


def test_projected_counts_match_brute_force(write):
    rng = random.Random(0)
    for _ in range(25):
        clauses = [[it * rng.choice((1, -1)) for it in rng.sample(range(1, 6), 2)] for _ in "abcd"]
        shown, fixed = rng.sample(range(1, 7), rng.randint(0, 6)), rng.choice((1, -2, 6))
        lines = "".join(f"{a} {b} 0\n" for a, b in clauses)
        write("some.cnf", f"c p show {' '.join(map(str, shown))} 0\np cnf 6 4\n{lines}")
        rows = map(set, product(*((it, -it) for it in range(1, 7))))
        right = {
            frozenset(row.intersection(shown))
            for row in rows
            if all(row.intersection(clause) for clause in [*clauses, [fixed]])
        }
        assert mincc.count("some.cnf", [fixed]) == len(right)


def test_a_program_remembers_what_its_reader_ignored(write, monkeypatch):
    write("w.cnf", "p cnf 3 1\nc p weight 1 0.3 0\nc p show 1 2 0\n1 2 3 0\n")
    with pytest.warns(mincc.MinccWarning, match="w.cnf:2: the weights are ignored"):
        program = mincc.Program.from_bytes(mincc.compile("w.cnf").to_bytes())
    with pytest.warns(mincc.MinccWarning, match="w.cnf:2: the weights are ignored"):
        assert program.count() == 4
    with pytest.warns(mincc.MinccWarning, match="w.cnf:3: the projection is ignored"):
        assert len(list(program.solutions())) == 7
    monkeypatch.setattr(projection, "MAX_LISTED", 3)
    with pytest.warns(mincc.MinccWarning), pytest.raises(mincc.BudgetError, match=r"w\.cnf:3"):
        program.count()


def test_a_top_weight_that_makes_every_clause_hard_is_named(write):
    write("hard.wcnf", "c three clauses\np wcnf 1 2 0\n7 1 0\n2 -1 0\n")
    assert "hard.wcnf:2: no weight is below" in run_mincc("solve", "hard.wcnf", expect=20).stderr


@pytest.mark.parametrize(
    ("first", "second"),
    [("sail", "SAIL"), ("top sail", "topsail"), ("caf\xe9", "caf\xc3\xa9"), ("7", "07")],
)
def test_elements_that_look_alike_get_a_warning_with_both_rows(write, first, second):
    write("gear.csv", f"item,kg\n{first},1\noar,2\n{second},3\n")
    with pytest.warns(mincc.MinccWarning, match=r"gear.csv:4.*gear.csv:2.*two elements"):
        mincc.read_lgc_text('set Item = csv "gear.csv" (item) var take(Item)')


@pytest.mark.parametrize(("first", "second"), [("caf\xe9", "cafe\u0301"), ("a b", "a  b ")])
def test_elements_that_no_eye_tells_apart_are_one(write, first, second):
    write("gear.csv", f"item,kg\n{first},1\n{second},3\n")
    formula = mincc.read_lgc_text('set Item = csv "gear.csv" (item) var take(Item)')
    assert formula.vocabulary.size == 1


def test_an_empty_row_between_others_is_named(write):
    done = run_mincc("run", "camp.mcc", write("trips.csv", "stove,canoe\n,1\n1,\n,\n1,1\n,\n"))
    assert len(done.stdout.splitlines()) == 3
    assert done.stderr.count("warning") == 1 and "trips.csv:4: the row is empty" in done.stderr


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("crosses.csv", "id,stove,canoe\na,X,\nb,,x\n"),
        ("r.csv", '"","stove","canoe"\n"1",TRUE,NA\n"2",NA,TRUE\n'),
        ("r.tsv", '"stove"\t"canoe"\n"1"\tTRUE\tNA\n"2"\tFALSE\tTRUE\n'),
        ("pandas.csv", ",stove,canoe\n0,1.0,\n1,,True\n"),
        ("twice.csv", ",Unnamed: 0,stove,canoe\n0,0,1.0,\n1,1,,1.0\n"),
        ("null.jsonl", '{"fix": {"stove": 1, "canoe": null}}\n{"fix": [3], "remove": null}\n'),
        ("records.json", '[{"stove":1.0,"canoe":null},{"stove":null,"canoe":true}]'),
    ],
)
def test_instances_as_other_tools_save_them(write, name, text):
    assert costs_printed("camp.mcc", write(name, text)) == ["30", "400"]


@pytest.mark.parametrize(("name", "save"), [("b.xlsx", save_xlsx), ("b.ods", save_ods)])
def test_a_workbook_serves_wherever_csv_does(write, name, save):
    trips = [["id", "stove", "canoe"], ["a", "x", None], ["b", None, 1]]
    prices = [["variable", "cost"], ["stove", 0.1 + 0.2], ["canoe", 1250.5]]
    save(name, {"Prices": prices, "Trips": trips})
    assert costs_printed("camp.lgc", f"{name}#Trips", "--costs", f"{name}#prices") == [
        "0.3",
        "1250.5",
    ]
    with pytest.warns(mincc.MinccWarning, match="'Trips' is read, and not 'Prices'"):
        mincc.compile("camp.lgc", instances=name)
    sheet = f'csv "{name}#Prices"'
    model = f"set Item = {sheet} (variable) var buy(Item) cost {sheet} (variable, cost)"
    assert mincc.read_lgc_text(model).costs == {1: Fraction("0.3"), 2: Fraction("1250.5")}
    with pytest.raises(mincc.FileError, match="no sheet 'Price'; did you mean 'Prices'"):
        mincc.compile("camp.lgc", costs=f"{name}#Price")


@pytest.mark.parametrize(
    ("cell", "cost"),
    [
        ('"$1,250.50"', "1250.5"),
        ('"1.250,50\xa0€"', "1250.5"),
        ("-£3", -3),
        ("$ (4.00)", -4),
        ("($4.00)", -4),
        ("7-", -7),
        ("１２", 12),
    ],
)
def test_amounts_as_a_sheet_shows_them(write, cell, cost):
    write("costs.csv", f"stove,{cell}\ntent,1\n")
    assert mincc.read_model("camp.lgc", costs="costs.csv").costs[2] == Fraction(cost)


@pytest.mark.parametrize("cell", ["(-4)", "(4", "-4-", "4%", "5 €", "$"])
def test_an_unclear_amount_or_a_second_currency_is_refused(write, cell):
    with pytest.raises(mincc.ModelError, match=r"costs\.csv:2"):
        mincc.read_model("camp.lgc", costs=write("costs.csv", f"tent,$1\nstove,{cell}\n"))


def test_a_row_of_totals_is_named(write):
    write("costs.csv", "name,cost\ntent,1\nstove,2\nTotal,3\n")
    with pytest.warns(mincc.MinccWarning, match="costs.csv:4: .* totals, and is skipped"):
        assert mincc.read_model("camp.lgc", costs="costs.csv").costs == {1: 1, 2: 2, 3: 400}
    with pytest.warns(mincc.MinccWarning, match="costs.csv:4: .* totals, but is read as data"):
        mincc.read_lgc_text('set Item = csv "costs.csv" (name) var buy(Item)')


def test_a_formula_that_was_never_computed_is_no_empty_cell(write):
    save_xlsx("b.xlsx", {"Prices": [["variable", "cost"], ["stove", "=1+2"]]})
    with (
        pytest.warns(mincc.MinccWarning, match="no stored value"),
        pytest.raises(mincc.ModelError, match="Prices:2"),
    ):
        mincc.compile("camp.lgc", costs="b.xlsx")


@pytest.mark.parametrize(
    ("name", "save", "cell", "cause"),
    [
        ("b.xlsx", save_xlsx, "=1+2", "no stored value"),
        ("b.xlsx", save_xlsx, "#DIV/0!", "the error #DIV/0!"),
        ("b.ods", save_ods, b'<table:table-cell table:formula="of:=1+2"/>', "no stored value"),
        (
            "b.ods",
            save_ods,
            b'<table:table-cell table:formula="of:=1/0" office:value-type="string" '
            b'office:string-value="" calcext:value-type="error"><text:p>#DIV/0!</text:p>'
            b"</table:table-cell>",
            "the error #DIV/0!",
        ),
    ],
)
def test_a_formula_without_a_result_is_no_empty_cell(write, name, save, cell, cause):
    save(name, {"Trips": [["id", "stove", "canoe"], ["a", cell, 1]]})
    with (
        pytest.warns(mincc.MinccWarning, match=f"Trips:2: .*{cause}"),
        pytest.raises(mincc.InstanceError, match=r"Trips:2: .* no truth value"),
    ):
        mincc.compile("camp.lgc", instances=name)


def test_a_cell_merged_down_counts_in_each_row(write):
    top, bottom = ["id", "tent", "stove", "canoe"], ["c", None, None, None]
    save_xlsx("b.xlsx", {"Trips": [top, [], [], ["a", None, None, 1], ["b"], bottom]})
    book = openpyxl.load_workbook("b.xlsx")
    book["Trips"].merge_cells("D4:D5")
    book.save("b.xlsx")
    gap = b'<table:table-cell table:number-columns-repeated="2"/>'
    merged = (
        b'<table:table-cell office:value-type="float" office:value="1" '
        b'table:number-rows-spanned="2"/>'
    )
    rows = [top, [None], [None], ["a", gap, merged], ["b", gap, b"<table:covered-table-cell/>"]]
    save_ods("b.ods", {"Notes": [["none"]], "Trips": [*rows, bottom]})
    for name in ("b.xlsx", "b.ods"):
        assert costs_printed("camp.mcc", f"{name}#Trips") == ["400", "400", "2"]


def test_answers_in_a_workbook_keep_text_as_text_and_read_back(write):
    names = ["=1+1", "007", "1-2", "<r>a</r>"]
    write("trips.csv", "id,stove\n" + "".join(f"{name},1\n" for name in names))
    run_mincc("run", "camp.mcc", "trips.csv", "-o", "answers.xlsx")
    rows = list(openpyxl.load_workbook("answers.xlsx").active)[1:]
    assert [(row[0].value, row[0].data_type) for row in rows] == [(name, "s") for name in names]
    assert [row[2].value for row in rows] == [30] * 4
    assert costs_printed("camp.mcc", "answers.xlsx") == ["30"] * 4


def test_one_error_is_printed_once(write):
    command = [*MINCC, "run", "camp.mcc", write("trips.csv", "stove\nperhaps\n1\n")]
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert done.returncode == 2 and done.stdout.count("is no truth value") == 1


@pytest.mark.filterwarnings("error")
def test_an_ordered_set_compared_by_the_alphabet_says_how_to_compare_by_order():
    model = "set Size = {small, medium, large} var stock(Size) rule: forall s in Size where "
    with pytest.warns(mincc.MinccWarning, match=r"1:\d+: words compare by the alph.*position\("):
        mincc.read_lgc_text(f"{model} s > small: stock(s)")
    by_order = mincc.read_lgc_text(f"{model} position(s, Size) > position(small, Size): stock(s)")
    assert sorted(by_order.clauses) == [(2,), (3,)]


@pytest.mark.parametrize(("count", "cost"), [("atmost", -10), ("exactly", -10), ("atleast", -15)])
def test_a_constant_may_bound_a_count(count, cost):
    model = f"const seats = 2 var p, q, r cost -5 rule: {count} seats (p, q, r)"
    assert mincc.compile(mincc.read_lgc_text(model)).solve().cost == cost


def test_a_program_goes_through_a_pipe(write, camp):
    data = subprocess.run([*MINCC, "compile", "camp.lgc", "-o", "-"], capture_output=True).stdout
    assert data == mincc.compile("camp.lgc").to_bytes() and not os.path.exists("-")
    assert b"cost 2 " in subprocess.check_output([*MINCC, "run", "-"], input=data)


@pytest.mark.parametrize("redirection", [">&-", ">/dev/full"])
@pytest.mark.parametrize("command", ["run camp.mcc", "compile camp.lgc -o -", "count camp.mcc"])
def test_an_output_that_is_closed_or_full_is_one_error(write, command, redirection):
    line = ["sh", "-c", f'"$@" {redirection}', "sh", *MINCC, *command.split()]
    done = subprocess.run(line, capture_output=True, text=True)
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert done.stderr.count("error: standard output") == 1


def test_a_read_only_file_is_not_replaced(write):
    """Root may write to anything, so the child becomes another user once it has its code."""
    write("kept.mcc", "precious")
    os.chmod("kept.mcc", 0o444)
    os.chmod(".", 0o777)
    code = """if True:
        import os, mincc.cli
        mincc.cli.cli.main(["compile", "camp.lgc", "-o", "new.mcc"], standalone_mode=False)
        if os.getuid() == 0:
            os.setuid(65534)
        mincc.cli.main()
    """
    command = [sys.executable, "-c", code, "compile", "camp.lgc", "-o", "kept.mcc"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 2 and "kept.mcc: cannot write it: permission denied" in done.stderr
    with open("kept.mcc") as file:
        assert file.read() == "precious"


def test_cadical_comes_up_for_air_so_that_ctrl_c_reaches_it():
    """Python runs between slices only, so their work, which needs no clock, is the delay."""
    pigeons = [[pigeon * 11 + hole for hole in range(1, 12)] for pigeon in range(12)]
    apart = [(-a, -b) for hole in zip(*pigeons, strict=True) for a, b in combinations(hole, 2)]
    done = []

    class Watch(Deadline):
        def left(self):
            if oracle and len(done) == 6:
                signal.raise_signal(signal.SIGINT)
            done.append(oracle._solver.accum_stats()["propagations"] if oracle else 0)

    oracle = None
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        oracle = cadical.SatOracle([*pigeons, *apart], deadline=Watch())
        with oracle, pytest.raises(KeyboardInterrupt):
            oracle.allows()
    finally:
        signal.signal(signal.SIGINT, before)
    assert 0 < max(b - a for a, b in pairwise(done)) < 2 * cadical.SLICE_PROPAGATIONS


@pytest.mark.parametrize(
    ("lack", "advice"),
    [
        ("os.environ['CC'] = 'no-such-cc'", "apt install gcc"),
        ("Path.is_file = lambda path: path.name != 'Python.h' and os.path.isfile(path)", "-dev`"),
    ],
)
def test_the_build_says_what_to_install(tmp_path, lack, advice):
    code = f"import os, runpy; from pathlib import Path; {lack}; runpy.run_path('setup.py')"
    command = [sys.executable, "-c", code, "build_ext", "-b", tmp_path, "-t", tmp_path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 1 and advice in done.stderr and "Traceback" not in done.stderr
    assert "Python's headers" in (ROOT / "README.md").read_text("utf-8")
