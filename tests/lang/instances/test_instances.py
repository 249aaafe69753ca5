import io
import subprocess
import sys
import tracemalloc
from fractions import Fraction

import pytest

from mincc.lang.instances.files import read_instances
from mincc.lang.tables.cells import plain_cell, safe_cell
from mincc.runtime.errors import InstanceError, MinccWarning
from mincc.runtime.names import Vocabulary

VOCABULARY = Vocabulary(4, {1: "flow", 2: "open(main, 1)", 3: "-x", 4: "c"})
pytestmark = pytest.mark.filterwarnings("error")


def read(content, vocabulary=VOCABULARY):
    return list(read_instances(io.BytesIO(content.encode()), vocabulary))


def test_lines_of_numbers():
    found = read("c two of them\np inccnf\na 3 -4 0\n\na 0\n")
    assert [(it.fix, it.place.line) for it in found] == [([3, -4], 3), ([], 5)]


def test_json_lines():
    full, bare, listed = read(
        '{"id": 7, "fix": {"flow": 1, "c": null}, "remove": "night",'
        ' "costs": {"flow": [0.1000000000000000000001, "1/3"]}}\n{}\n{"fix": [1, -2]}'
    )
    costs = {"flow": (Fraction(10**21 + 1, 10**22), Fraction(1, 3))}
    assert full[:4] == ({"flow": True}, ["night"], 7, costs)
    assert (bare[:4], listed.fix) == (([], (), None, None), [1, -2])


def test_a_name_fixed_both_ways_keeps_both():
    assert read('{"fix": {"flow": true, "flow": false}}')[0].fix == [1, -1]


@pytest.mark.parametrize(
    ("content", "lines"),
    [
        ('[{"id": 1}, {"id": 2}]', [1, 1]),
        ('[\n{"id": 1},\n{\n"id": 2\n}\n]\n', [2, 3]),
        ('{\n"id": 1\n}\n{\n"id": 2\n}', [1, 4]),
    ],
)
def test_a_json_document(content, lines):
    assert [(it.id, it.place.line) for it in read(content)] == list(zip([1, 2], lines, strict=True))


@pytest.mark.parametrize(
    "content",
    [
        'flow,"open(main, 1)"\n1,0\n,1\n',
        "flow,open(main, 1)\nyes, No\n ,TRUE\n",
        "Checks for flow, 2024\n\nFLOW;open(main, 1);\nWAHR;FALSCH;\n\n;1,0;\n",
        "sep=;\nflow;open(main, 1)\nt;f\n;y\n",
        "flow\topen(main, 1)\r\n1E+00\t0.00\r\n\ton\r\n",
        ",flow,open(main, 1)\n0,True,False\n1,,True\n",
        "c,flow,open(main, 1)\n,1,0\n,,1\n",
    ],
)
def test_forms_of_one_csv_file(content):
    expected = [{"flow": True, "open(main, 1)": False}, {"open(main, 1)": True}]
    assert [instance.fix for instance in read(content)] == expected


@pytest.mark.parametrize("vocabulary", [VOCABULARY, None])
def test_csv_ids_and_removals(vocabulary):
    first, second = read("Title\nID,'-x,remove\n'=1,1,\"a(1, 2), b; d\"\nfree,,\n", vocabulary)
    assert first[:3] == ({"-x": True}, ["a(1, 2)", "b", "d"], "=1")
    assert second[:3] == ({}, [], "free")


def test_csv_columns_by_number():
    assert [it.fix for it in read("1,3\n1,1\n0,\n")] == [{"1": True, "3": True}, {"1": False}]


def test_a_row_of_totals_gets_a_warning():
    with pytest.warns(MinccWarning, match=":4: the row 'Total' looks like totals"):
        found = read("id,flow\ntotal loss,1\nb,0\nTotal,1\n")
    assert [it.id for it in found] == ["total loss", "b", "Total"]


def test_a_column_of_notes_is_ignored_unless_it_fixes_something():
    with pytest.warns(MinccWarning, match="'remark' names no variable"):
        noted, fixed = read("flow,remark\n1,urgent\n1,yes\n")
    assert noted.fix == {"flow": True}
    assert "unknown variable 'remark'" in fixed.cause


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("flw\n1\n1\n", ":1:1: unknown variable 'flw'; did you mean 'flow'?"),
        ("c,flw\n1,1\n", ":1:3: unknown variable 'flw'; did you mean 'flow'?"),
        ("flow,1\n1,0\n", "two columns"),
        ('[\n{"id": 1},\n', "never closed"),
    ],
)
def test_a_faulty_start_is_one_error(content, message):
    (error,) = read(content)
    assert message in str(error)


STARTS = {"a": "a 1 0\n", "j": '{"fix": [1]}\n', "c": "id,flow\n"}
GOOD = {"a": "a 1 0\n", "j": '{"fix": [1]}\n', "c": "x,1\n"}


@pytest.mark.parametrize(
    ("kind", "line", "message"),
    [
        ("a", "a 1 2", ":2:6: the instance lacks its closing 0"),
        ("a", "a 1 0 2 0", ":2:5: 0 ends the instance"),
        ("a", "a 1 x 0", ":2:5: expected a literal"),
        ("a", "1 2 0", ":2:1: an instance starts with 'a'"),
        ("j", '{"fix": {"flow": tru}}', ":2:18: not valid JSON"),
        ("j", "{} {}", "more follows"),
        ("j", '{"fixx": {}}', "did you mean 'fix'"),
        ("j", '{"wind": true}', "unknown key 'wind'"),
        ("j", '{"fix": {"flow": 2}}', "true or false"),
        ("j", '{"fix": [true]}', "signed numbers"),
        ("j", '{"fix": {}, "fix": {}}', "appears twice"),
        ("j", '{"costs": {"flow": 3}}', "[if true, if false]"),
        ("j", '{"costs": {"flow": [Infinity, 1]}}', "[if true, if false]"),
        ("j", '{"costs": {"flow": [1e999999999, 1]}}', "100 digits"),
        ("j", '{"remove": [1]}', "list of names"),
        pytest.param("j", "[" * 100_000, "nest too deeply", id="deep"),
        ("a", "a 1\0 0", "expected a literal"),
        ("j", "\0", "not valid JSON"),
        ("c", "x,\0", "no truth value"),
        ("c", "x,maybe", ":2: 'maybe' under 'flow' is no truth value"),
        ("c", '"x,1', "never closed"),
        ("c", "x,1,1", "3 cells"),
        ("c", "x;1", "as in the header"),
    ],
)
def test_a_bad_line_is_reported_and_the_rest_go_on(kind, line, message):
    *_, error, after = read(f"{STARTS[kind]}{line}\n{GOOD[kind]}")
    assert isinstance(error, InstanceError)
    assert message in str(error)
    assert after.fix in ([1], {"flow": True})


@pytest.mark.parametrize("kind", "aj")
def test_a_bad_first_line_does_not_hide_the_kind(kind):
    error, after = read(f"oops, what\n{GOOD[kind]}")
    assert (type(error), after.fix) == (InstanceError, [1])


def test_a_quoted_cell_may_hold_a_line_end_but_a_stray_quote_swallows_nothing():
    long, error, *rest = read('id,flow\n"a\nb",1\n"c,1\nd,0\n"e",1\n')
    assert (long.id, error.place.line, [it.id for it in rest]) == ("a\nb", 4, ["d", "e"])


@pytest.mark.parametrize("kind", STARTS)
def test_an_overlong_line_is_skipped(kind):
    *_, error, after = read(f"{STARTS[kind]}{'1' * 17 * 2**20}\n{GOOD[kind]}")
    assert str(error) == "<stream>:2: the line is longer than the limit of 16 MiB"
    assert after.place.line == 3


class Pipe:
    """Hands out one line a read, and counts them."""

    def __init__(self, lines):
        self.lines = iter(lines)
        self.reads = 0

    def read(self, _):
        self.reads += 1
        return next(self.lines, "").encode()


@pytest.mark.parametrize("kind", STARTS)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_no_read_ahead(kind, end):
    lines = [STARTS[kind]] * (kind == "c") + [GOOD[kind]] * 5
    pipe = Pipe(line.replace("\n", end) for line in lines)
    waits = []
    for instance in read_instances(pipe, VOCABULARY, before_read=lambda: waits.append(1)):
        assert pipe.reads == len(waits) == instance.place.line


@pytest.mark.parametrize("kind", STARTS)
def test_memory_is_flat(kind):
    pipe = Pipe([STARTS[kind], *[GOOD[kind] * 100] * 100])
    tracemalloc.start()
    count = sum(1 for _ in read_instances(pipe, VOCABULARY))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count >= 10_000
    assert peak < 200_000


def test_nothing_heavy_is_imported():
    code = "import sys, mincc.lang.instances.files, mincc.lang.models; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"lark", "numpy", "pysat"}.isdisjoint(loaded)


@pytest.mark.parametrize("name", ["=SUM(A1)", "+1", "-x", "@cmd", "'=x", "''-x"])
def test_a_formula_stays_text_and_comes_back(name):
    assert safe_cell(name) == f"'{name}"
    assert plain_cell(safe_cell(name)) == name


def test_other_cells_change_only_in_their_control_characters():
    assert [safe_cell(it) for it in ("a=b", "'tis", "\t=1\x1b")] == ["a=b", "'tis", r"\t=1\x1b"]
