import bz2
import csv
import gzip
import io
import lzma
import random
import warnings
from fractions import Fraction
from itertools import product

import pytest
from formula_solutions import all_solutions, optimum_by_cp_sat
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF
from pysat.solvers import Minisat22

import mincc
from mincc.lang.formats import dimacs
from mincc.lang.formats.plain_clauses import plain_block
from mincc.lang.models import open_model, read_model
from mincc.lang.text import Text
from mincc.runtime.errors import FileError, InstanceError, MinccWarning, ModelError
from mincc.runtime.formula import Rule

pytestmark = pytest.mark.filterwarnings("error")


def read(content, **options):
    return read_model(io.BytesIO(content.encode()), **options)


@pytest.mark.parametrize(
    "content",
    [
        "c a comment\np cnf 3 2\n1 -2 0\n2 3 0\n",
        "p  cnf\t3  2 \n\n 1\t-2\t0\n+2 3 0",
        "p cnf 3 2\n1\n-2\n0 2\nc between\n3 0\n",
        "p cnf 3 2\n1 -2 0 2 3 0 c both\n",
        "p cnf 3 2\n1 -2 0\n2 3 0\n%\n0\n\n",
    ],
)
def test_layouts_of_one_formula(content):
    formula = read(content)
    assert (formula.clauses, formula.costs, formula.variable_count) == ([(1, -2), (2, 3)], {}, 3)


def test_a_lone_zero_is_a_clause_only_within_the_declared_number():
    assert read("p cnf 1 2\n1 0\n0\n").clauses == [(1,), ()]
    with pytest.warns(MinccWarning, match=":3: a lone 0"):
        assert read("p cnf 1 1\n1 0\n0\n").clauses == [(1,)]
    with pytest.warns(MinccWarning, match=":3: a lone 0"):
        assert read("p wcnf 1 1 9\n9 1 0\n0\n").clauses == [(1,)]


@pytest.mark.parametrize(
    ("content", "warning", "clauses"),
    [
        ("p cnf 2 1\n1 2", "lacks its closing 0", [(1, 2)]),
        ("p cnf 2 1\n1 0\n2 0\n", "all of them count", [(1,), (2,)]),
        ("p cnf 1 1\n1 2 0\n", "but 2 occurs", [(1, 2)]),
        ("p cnf 1 0\nc p weight 1 0.5 0\n", "are ignored", []),
        ("", "the file is empty", []),
    ],
)
def test_a_slip_with_a_clear_meaning_is_a_warning(content, warning, clauses):
    with pytest.warns(MinccWarning, match=warning):
        assert read(content).clauses == clauses


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("p cnf 3 3\n1 0\n1 2\n3 0\n", ":3:4: the header declares 3 clauses, but 2 follow"),
        ("p cnf 3 3\n1 0\n", "cut short"),
        ("p cnf 3 3\n1 0\n2", ":3: the file ends inside"),
        ("p cnf 3 1\n1 x 0\n", ":2:3: expected a literal"),
        ("p cnf 30 1\n1_0 0\n", "expected a literal"),
        ("p cnf 3\n", "the header should read"),
        ("p cnf 1 1\n1 0\np cnf 1 1\n", "must come once"),
        ("h 1 2\n5 1 0\n", ":1:6: the clause lacks its closing 0"),
        ("h 1 0\nnan 1 0\n", ":2:1: 'nan' is not a cost"),
        ("<html>", "cannot tell the format"),
    ],
)
def test_refusals(content, message):
    with pytest.raises(ModelError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "solutions"),
    [
        ("p cnf 0 0\n", [([], 0)]),
        ("p cnf 1 0\n", [([], 0), (["1"], 0)]),
        ("h 0\n", []),
        ("7 0\n", [([], 7)]),
        ("0 1 0\n", [([], 0), (["1"], 0)]),
        ("-2 1 0\n0.5 1 1 0\n", [([], Fraction(-3, 2)), (["1"], 0)]),
        ("3 1 -1 0\n", [([], 0), (["1"], 0)]),
        ("p wcnf 1 2\n999999 1 0\n5 -1 0\n", [([], 999999), (["1"], 5)]),
        ("p wcnf 1 2 9\n10 1 0\n8 -1 0\n", [(["1"], 8)]),
        (f"p wcnf 1 2 {2**62}\n{2**62} 1 0\n{2**62 - 1} -1 0\n", [(["1"], 2**62 - 1)]),
    ],
)
def test_corner_cases_get_their_right_answer(content, solutions):
    formula = read(content)
    assert all_solutions(formula) == solutions
    with warnings.catch_warnings(action="ignore"):  # a model with no solution warns
        program = mincc.compile(formula, budget=0.01)
    assert program.solve().cost == min((cost for _, cost in solutions), default=None)


def test_costs_are_exact_up_to_the_limit_and_refused_beyond():
    def forced(first, second):
        return read(f"h 1 0\nh 2 0\n{first} -1 0\n{second} -2 0\n")

    assert mincc.compile(forced(2**62 - 1, 1)).solve().cost == 2**62
    with pytest.raises(ModelError, match="divide them by a common factor"):
        mincc.compile(forced(2**62 - 1, 0.5))


@pytest.mark.parametrize("header", [False, True])
def test_random_weighted_files_match_brute_force(header):
    rng = random.Random(header)
    for _ in range(100):
        rows = [
            (
                rng.choice([None, -3, 0, 1, 8]),
                rng.choices([1, 2, 3, -1, -2, -3], k=rng.randrange(4)),
            )
            for _ in range(rng.randrange(6))
        ] + [(0, [3])]
        hard = "99" if header else "h"
        lines = [f"{hard if w is None else w} {' '.join(map(str, c))} 0\n" for w, c in rows]
        expected = []
        for literals in product((1, -1), (2, -2), (3, -3)):
            broken = [weight for weight, clause in rows if set(clause).isdisjoint(literals)]
            if None not in broken:
                expected.append(([str(it) for it in literals if it > 0], sum(broken)))
        formula = read(f"p wcnf 3 {len(rows)} 99\n" * header + "".join(lines))
        assert all_solutions(formula) == sorted(expected)


@pytest.mark.parametrize("read_as", [dimacs.read_cnf, dimacs.read_wcnf])
def test_the_quick_way_agrees_with_the_careful_one(read_as):
    def outcome(block):
        try:
            with warnings.catch_warnings(action="ignore"):
                formula = read_as(Text("f", [block]))
        except ModelError as error:
            return str(error)
        return formula.clauses, formula.costs, formula.variable_count, list(formula.clause_lines)

    rng = random.Random(0)
    words = ["1", "-2", "30"] * 6 + ["h", "0", "-0", "01", "-", "1-", "\t", "", "99999999"]
    quick = 0
    for _ in range(1500):
        lines = [rng.choices(words, k=rng.randrange(5)) for _ in range(rng.randint(1, 2))]
        block = "".join(
            " ".join(line) + rng.choice([" 0", " 0", " 0 ", "0"]) + "\n" for line in lines
        )
        quick += plain_block(block, read_as is dimacs.read_wcnf) is not None
        assert outcome(block) == outcome(f"{block}c a comment forces the careful way\n"), block
    assert quick > 200


def test_all_soft_reads_cnf_as_unweighted_maxsat():
    formula = read("p cnf 1 3\n1 0\n-1 0\n1 0\n", all_soft=True)
    assert all_solutions(formula) == [([], 2), (["1"], 1)]


def test_clauses_keep_their_numbers_and_lines():
    formula = read("c x\n4 1 2 0\n\nh 1 0\n")
    assert list(formula.preferences.values()) == [Rule("clause 1", "<stream>", 2)]
    assert formula.rule_of(formula.clauses.index((1,))) == Rule("clause 2", "<stream>", 4)
    assert read("p cnf 1 2\n1 0\n\n-1\n0\n").rule_of(1) == Rule("clause 2", "<stream>", 4)


def test_names():
    comments = "c 1 Intel  Pentium\nc 2 CONFIG_X bool\nc 3 1\nc 4 clauses\nc 9 beyond\nc 5$ aux\n"
    vocabulary = read(f"{comments}p cnf 5 0\n").vocabulary
    assert vocabulary.names == {1: "Intel Pentium", 2: "CONFIG_X", 3: "1", 5: "aux"}
    assert [vocabulary.variable(name) for name in ("CONFIG_X bool", "2", "1")] == [2, 2, 3]


def test_a_name_of_two_variables_finds_neither():
    with pytest.warns(MinccWarning, match="several variables are named 'x'"):
        vocabulary = read("c 1 x\nc 2 x\np cnf 2 0\n").vocabulary
    assert vocabulary.variable("x#2") == 2
    with pytest.raises(InstanceError):
        vocabulary.variable("x")


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_compressed_files(module):
    packed = module.compress(b"p cnf 2 30001\n") + module.compress(b"1 -2 0\n" * 30_000 + b"2 0\n")
    assert read_model(io.BytesIO(packed)).clauses == [(1, -2)] * 30_000 + [(2,)]
    for damaged in (packed[:-9], packed[:20] + bytes(30) + packed[50:]):
        with pytest.raises(FileError, match="compressed data"):
            read_model(io.BytesIO(damaged))


@pytest.mark.parametrize(
    ("name", "content", "found"),
    [
        ("a.txt", "c x\np cnf 0 0\n", "cnf"),
        ("a.cnf", "p wcnf 0 0\n", "wcnf"),
        ("a.cnf", "1 2 0\nh 1 0\n", "wcnf"),
        ("a.CNF", "1 2 0\n", "cnf"),
        ("a", "1 2 0\n", "wcnf"),
        ("a", "# model\nvar x\n", "lgc"),
        ("a", "const n = 1\n", "lgc"),
    ],
)
def test_content_outranks_the_suffix(tmp_path, name, content, found):
    (tmp_path / name).write_text(content)
    assert open_model(tmp_path / name).format == found


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"p cnf 1 1\n-1 0\n")))
    assert read_model("-").clauses == [(-1,)]
    monkeypatch.setattr("sys.stdin", None)
    with pytest.raises(FileError, match="standard input is closed"):
        read_model("-")


SATISFIABLE_JNH = {1, 7, 12, 17, 201, 204, 205, 207, 209, 210, 212, 213, 217, 218, 220, 301}


def is_satisfiable_by_record(name):
    if name.startswith("jnh"):
        return int(name[3:]) in SATISFIABLE_JNH
    refuted = ("dubois", "pret", "uuf", "ssa0432", "ssa2670", "ssa6288")
    return not name.startswith(refuted) and "-no-" not in name


@pytest.mark.shared
def test_satlib_reads_as_recorded(shared):
    paths = sorted((shared / "data/satlib").rglob("*.cnf"))
    decided = 0
    for path in paths:
        if path.stem == "dubois100":
            with pytest.raises(ModelError, match=r":14:\d+: .* 800 clauses, but 598 follow"):
                read_model(path)
            continue
        with warnings.catch_warnings(record=True, action="always") as caught:
            formula = read_model(path)
        assert len(caught) == path.stem.startswith("pret"), path
        assert not formula.vocabulary.names, path
        assert () not in formula.clauses
        with Minisat22(bootstrap_with=formula.clauses) as solver:
            solver.conf_budget(5000)
            satisfiable = solver.solve_limited()
        assert satisfiable in (None, is_satisfiable_by_record(path.stem)), path
        decided += satisfiable is not None
    assert decided > 400


@pytest.mark.shared
def test_feature_models_keep_their_names(shared):
    folder = shared / "data/feature-models"
    read_ones = {path.stem: read_model(path).vocabulary for path in folder.glob("*.dimacs")}
    assert all(len(it.numbers) >= len(it.names) == it.size for it in read_ones.values())
    assert read_ones["pc-richmond"].variable("Intel Pentium") == 3
    assert read_ones["busybox-1.28.0"].variable("CONFIG_LSATTR") == 15


def optimum_by_rc2(formula):
    problem = WCNF()
    problem.extend(map(list, formula.clauses))
    for literal, cost in formula.costs.items():
        problem.append([-literal], weight=cost)
    with RC2(problem, adapt=True, exhaust=True, minz=True) as solver:
        solver.compute()
        return solver.cost


@pytest.mark.shared
def test_weighted_files_have_their_recorded_optima(shared):
    folder = shared / "data/wcnf"
    for record in csv.DictReader((folder / "optima.tsv").read_text().splitlines(), delimiter="\t"):
        formula = read_model(folder / record["file"], all_soft=record["dialect"] == "p-cnf")
        unweighted = len(set(formula.costs.values())) == 1
        suits_cores = unweighted or "industrial" in record["file"] or "Queries" in record["file"]
        optimum = optimum_by_rc2(formula) if suits_cores else optimum_by_cp_sat(formula)
        assert optimum == int(record["optimum"]), record["file"]
