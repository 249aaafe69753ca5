import signal
import subprocess
from itertools import combinations
from random import Random

import pytest
from commands import MINCC, run_mincc
from form_generators import random_clauses
from oracles import cost_of, optimum, satisfies

import mincc
from mincc.lang.models import read_model


def lines_of(text, letter):
    return [line[2:] for line in text.splitlines() if line.startswith(letter)]


def solve(tmp_path, name, text, *options, expect):
    (tmp_path / name).write_text(text)
    return run_mincc("solve", tmp_path / name, *options, expect=expect).stdout


def hard_maxsat():
    rng = Random(0)
    pairs = rng.sample(list(combinations(range(1, 301), 2)), 4000)
    return [(rng.choice((a, -a)), rng.choice((b, -b))) for a, b in pairs]


def test_one_shot_agrees_with_brute_force():
    rng = Random(0)
    for _ in range(100):
        size = rng.randint(1, 9)
        clauses, costs = random_clauses(rng, size, rng.choice((0.5, 2, 4)))
        costs = {literal: cost - 5 for literal, cost in costs.items()}
        found = mincc.solve(mincc.Formula(clauses, costs, variables=size))
        assert found.cost == optimum(size, clauses, costs)
        assert found.status == ("infeasible" if found.cost is None else "optimal")
        if found.cost is not None:
            assert satisfies(found.literals, clauses)
            assert cost_of(found.literals, costs) == found.cost


def test_maxsat_protocol(tmp_path):
    out = solve(tmp_path, "a.wcnf", "h 1 2 0\n3 -1 0\n5 -2 0\n1 3 -1 0\n", expect=30)
    assert out.splitlines()[-3:] == ["o 3", "s OPTIMUM FOUND", "v 101"]
    assert solve(tmp_path, "b.wcnf", "h 1 0\nh -1 0\n", expect=20) == "s UNSATISFIABLE\n"


def test_sat_protocol_and_all_soft(tmp_path):
    out = solve(tmp_path, "a.cnf", "p cnf 2 2\n1 0\n-1 -2 0\n", expect=10)
    assert out == "s SATISFIABLE\nv 1 -2 0\n"
    clash = "p cnf 1 3\n1 0\n-1 0\n-1 0\n"
    assert solve(tmp_path, "b.cnf", clash, expect=20) == "s UNSATISFIABLE\n"
    assert solve(tmp_path, "b.cnf", clash, "--all-soft", expect=30).endswith("FOUND\nv 0\n")


def test_sigterm_prints_the_best_solution(tmp_path):
    clauses = hard_maxsat()
    (tmp_path / "hard.wcnf").write_text("".join(f"1 {a} {b} 0\n" for a, b in clauses))
    command = [*MINCC, "solve", tmp_path / "hard.wcnf"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        out = child.stdout.readline()
        child.send_signal(signal.SIGTERM)
        out += child.stdout.read()
    assert child.returncode == 10
    assert lines_of(out, "s") == ["SATISFIABLE"]
    (bits,) = lines_of(out, "v")
    true = {v if bit == "1" else -v for v, bit in enumerate(bits, 1)}
    assert sum(map(true.isdisjoint, clauses)) == int(lines_of(out, "o")[-1])


def test_a_time_limit_with_no_solution_is_unknown(tmp_path):
    holes = range(14)
    clauses = [[14 * pigeon + hole + 1 for hole in holes] for pigeon in range(15)]
    clauses += [
        [-a, -b] for column in zip(*clauses, strict=True) for a, b in combinations(column, 2)
    ]
    text = f"p cnf 210 {len(clauses)}\n" + "".join(f"{' '.join(map(str, c))} 0\n" for c in clauses)
    assert solve(tmp_path, "holes.cnf", text, "--time-limit", 1, expect=0) == "s UNKNOWN\n"


@pytest.mark.shared
@pytest.mark.parametrize("half", [0, 1])
def test_public_maxsat_files(shared, half):
    rows = (shared / "data/wcnf/optima.tsv").read_text().splitlines()[1:]
    assert len(rows) == 15
    for name, dialect, known, _ in (row.split("\t") for row in rows[half::2]):
        options = ["--all-soft"] if dialect == "p-cnf" else []
        out = run_mincc("solve", shared / "data/wcnf" / name, *options, expect=30).stdout
        assert lines_of(out, "o")[-1] == known, name


@pytest.mark.shared
@pytest.mark.filterwarnings("ignore::mincc.MinccWarning")
@pytest.mark.parametrize("family", ["aim", "jnh", "ii8", "par8", "pret", "ssa"])
def test_public_sat_files(shared, family):
    solvable_jnh = (1, 7, 12, 17, 201, 204, 205, 207, 209, 210, 212, 213, 217, 218, 220, 301)
    paths = [path for path in (shared / "data/satlib").rglob(f"{family}*") if path.is_file()]
    assert paths
    for path in paths:
        name = path.name.partition(".")[0]
        if family == "jnh":
            solvable = int(name[3:]) in solvable_jnh
        else:
            solvable = "-no-" not in name and not name.startswith(("pret", "ssa0", "ssa2", "ssa6"))
        formula = read_model(path)
        found = mincc.solve(formula)
        assert found.status == ("optimal" if solvable else "infeasible"), name
        assert not solvable or satisfies(found.literals, formula.clauses)


@pytest.mark.parametrize(
    ("text", "code", "ending"),
    [
        ("min: -2 x1 +3 x2;\n+1 x1 +1 x2 = 1;", 30, "o -2\ns OPTIMUM FOUND\nv x1 -x2\n"),
        ("min: ;\n+1 x1 >= 1;", 30, "o 0\ns OPTIMUM FOUND\nv x1\n"),
        ("+1 ~x1 x2 >= 1;", 10, "s SATISFIABLE\nv -x1 x2\n"),
        ("soft: 3;\n[2] +1 x1 >= 1;\n[3] +1 x1 = 0;", 30, "o 2\ns OPTIMUM FOUND\nv -x1\n"),
        ("soft: 2;\n[2] +1 x1 >= 1;\n[3] +1 x1 = 0;", 20, "s UNSATISFIABLE\n"),
        (f"min: {10**30} x1 +1 x2;", 2, "s UNSUPPORTED\n"),
    ],
)
def test_pseudo_boolean_protocol(tmp_path, text, code, ending):
    out = solve(tmp_path, "problem", text, expect=code)
    assert out.endswith(ending)
    assert bool(lines_of(out, "o")) == (code == 30)
