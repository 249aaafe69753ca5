"""The race must notice wrong answers, its own side's above all."""

import json
import math
import random
import subprocess
import sys
from importlib import import_module
from itertools import product
from pathlib import Path

import oracles
import pytest

import mincc

BENCHMARKS = Path(__file__).resolve().parents[2] / "benchmarks"

BIF = """network tiny {
}
variable rain { type discrete [ 2 ] { true, false }; }
variable grass { type discrete [ 3 ] { dry, damp, wet }; }
probability ( rain ) { table 0.2, 0.8; }
probability ( grass | rain ) {
  (false) 0.7, 0.25, 0.05;
  (true) 0.0, 0.1, 0.9;
}
"""
RANGE = """choice body in {van, cab} cost {van: 5, cab: 3}
choice roof in {low, high, none} cost {low: 4, high: 1, none: 7}
rule fits: (body, roof) in csv "fits.csv" (body, roof)
"""
OPB = """min: +3 x1 -2 x2 +4 ~x3 +1 x4 ;
+2 x1 +3 x2 +4 x3 <= 6 ;
+1 x1 +1 ~x2 +1 x4 = 2 ;
+2 x1 +5 x3 >= 2 ;
"""
WISH = """var a cost 2
var b cost 9
rule either: a or b
prefer same cost 3: a <-> b
"""
TWIN = """min: +2 x1 +9 x2 +3 x3 ;
+1 x1 +1 x2 >= 1 ;
-1 x1 +1 x2 +1 x3 >= 0 ;
+1 x1 -1 x2 +1 x3 >= 0 ;
"""


def opb_optimum(fixing):
    costs = [
        3 * a - 2 * b + 4 * (1 - c) + d
        for a, b, c, d in product((0, 1), repeat=4)
        if 2 * a + 3 * b + 4 * c <= 6 and a + (1 - b) + d == 2 and 2 * a + 5 * c >= 2
        if all((a, b, c, d)[abs(literal) - 1] == (literal > 0) for literal in fixing)
    ]
    return min(costs, default=None)


HARD = {
    "lawn": (
        {"model.bif": BIF},
        [
            ({"grass": "wet"}, -math.log(0.2 * 0.9)),
            ({"grass": "dry", "rain": "true"}, None),
            ({}, -math.log(0.8 * 0.7)),
        ],
    ),
    "range": (
        {"model.lgc": RANGE, "fits.csv": "roof,body\nhigh,van\nlow,van\nnone,cab\n"},
        [({"roof": "low"}, 9), ({"body": "cab", "roof": "low"}, None), ({"body": "cab"}, 10)],
    ),
    "rows": ({"model.opb": OPB}, [(item, opb_optimum(item)) for item in ([], [2], [2, 3], [-3])]),
    "wish": ({"model.lgc": WISH, "twin.opb": TWIN}, [([], 5), ([1, 2], 11), ([-1, -2], None)]),
}


@pytest.fixture
def racing(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    return lambda name: import_module(f"racing.{name}")


def make_hard(root, name):
    folder, (files, answers) = root / name, HARD[name]
    instances = "".join(f"{json.dumps({'fix': fixing})}\n" for fixing, _ in answers)
    optima = "".join(f"{'infeasible' if cost is None else round(cost, 6)}\n" for _, cost in answers)
    rest = {"instances.jsonl": instances, "training.jsonl": instances, "optima.txt": optima}
    folder.mkdir()
    for file, text in (files | rest).items():
        (folder / file).write_text(text)
    return folder


def lines(head, rows):
    return "".join(f"{head} {' '.join(map(str, row))} 0\n" for row in rows)


def make_class(folder, error):
    rng = random.Random(0)

    def literals(count):
        return [rng.choice((1, -1)) * item for item in rng.sample(range(1, 9), count)]

    clauses, fixings = [literals(3) for _ in range(20)], [literals(3) for _ in range(12)]
    costs = {literal: rng.randint(1, 9) for literal in literals(8)}
    optima = [oracles.optimum(8, clauses, costs, fixing) for fixing in fixings]
    assert None in optima
    first = next(place for place, optimum in enumerate(optima) if optimum is not None)
    optima[first] += error
    folder.mkdir()
    soft = "".join(lines(cost, [[-literal]]) for literal, cost in costs.items())
    (folder / "model.wcnf").write_text(lines("h", clauses) + soft)
    for name in "instances.txt", "training.txt":
        (folder / name).write_text(lines("a", fixings))
    words = ("infeasible" if optimum is None else str(optimum) for optimum in optima)
    (folder / "optima.txt").write_text("\n".join(words))


def run(script, *words):
    command = [sys.executable, BENCHMARKS / script, *words]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def race(root, *words, script="race.py"):
    return run(script, "--classes", root, "--programs", root / "cache", *words)


@pytest.mark.slow
def test_a_wrong_answer_earns_nothing(tmp_path):
    make_class(tmp_path / "sound", 0)
    make_class(tmp_path / "skewed", 1)
    done = race(tmp_path, "--modes", "default", "--peers", "RC2", "--d4-seconds", "0")
    assert done.returncode == 1, done.stderr
    assert "| default | every answer is right | **missed** on skewed |" in done.stdout
    assert "| sound | skewed | - |" in done.stdout  # where RC2 is fastest, wrong, and crashed
    assert "no geometric mean" in done.stdout
    assert "<svg" in (tmp_path / "cache/race.svg").read_text()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--only", "nought"], "no class named 'nought'"),
        (["--report"], "needs the --results"),
        (["--against", "no-such-python"], "is no program"),
        (["--time-limit", "0"], "--time-limit must be above 0"),
        (["--results", __file__], "holds no results"),
        (["--write", "--block", "nowhere"], "no page has a block named 'nowhere'"),
    ],
)
def test_bad_options_are_explained(tmp_path, words, message):
    make_class(tmp_path / "sound", 0)
    done = race(tmp_path, *words)
    assert done.returncode and message in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize("name", HARD)
def test_each_installed_peer_gives_the_optima_on_the_models_own_structure(tmp_path, racing, name):
    model, peers = racing("classes").read_class(make_hard(tmp_path, name)), racing("peers")
    suited = [
        peer
        for peer in peers.PEERS.values()
        if peer.version and peers.structure(model) in peer.set_ups
    ]
    suited = [peer for peer in suited if peer != peers.PEERS["UWrMaxSat"]]  # it errs when reused
    assert len(suited) >= 2
    fixings, optima = zip(*HARD[name][1], strict=True)
    for peer in suited:
        assert tuple(map(peer.set_up(model), fixings)) == pytest.approx(optima, abs=1e-6), peer


@pytest.mark.parametrize(
    ("name", "literals", "fixing", "cost", "holds"),
    [
        ("range", [1, -2, 3, -4, -5], {"roof": "low"}, 9, True),
        ("range", [1, -2, 3, -4, -5], {"roof": "high"}, 9, False),
        ("range", [1, -2, 3, -4, -5], {}, 8, False),
        ("range", [-1, 2, 3, -4, -5], {}, 7, False),
        ("range", [1, 2, -3, -4, -5], {}, 9, False),
        ("rows", [1, -2, 3, -4], [1], 3, True),
        ("rows", [1, 2, 3, 4], [], 2, False),
        ("rows", [1, -2, 3, 4], [], 4, False),
        ("wish", [1, -2], [], 5, True),
        ("wish", [1, -2], [], 2, False),
        ("wish", [-1, -2], [], 0, False),
    ],
)
def test_the_check_of_an_assignment(tmp_path, racing, name, literals, fixing, cost, holds):
    model = racing("classes").read_class(make_hard(tmp_path, name))
    whole = model.completed(literals) if name == "wish" else literals
    assert model.is_solution(whole, fixing, cost) == holds


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("model.opb", "+1 x1 x2 >= 1 ;", "line 1 is no objective or linear row"),
        ("model.wcnf", "h 1 2", "line 1 is no hard clause"),
        ("model.lgc", WISH, "add a twin.opb"),
        ("model.bif", BIF.replace("( rain ) {", ""), "one table for each node"),
    ],
)
def test_a_model_that_the_checker_cannot_read_is_refused(tmp_path, racing, file, text, message):
    (tmp_path / file).write_text(text)
    with pytest.raises(SystemExit, match=message):
        racing("classes").read_class(tmp_path)


@pytest.mark.slow
def test_results_merge_and_programs_and_winners_are_reused(tmp_path):
    for name in HARD:
        make_hard(tmp_path, name)
    words = ["--hard", "--modes", "default", "--results", tmp_path / "results.json", "--fastest"]
    assert race(tmp_path, *words, "--learn-only", "--jobs", "2").returncode == 0
    race(tmp_path, *words, "--only", "lawn", "range", "--peers", "elimination")
    done = race(
        tmp_path, *words, "--only", "range", "rows", "wish", "--peers", "HiGHS", "elimination"
    )
    assert done.returncode == 0 and ".mcc" not in done.stderr, done.stderr
    assert "| every answer is right | met on 4 of 4 |" in done.stdout
    assert "| 2 | lawn, range | - | - |" in done.stdout and "Over 4 classes" in done.stdout
    assert race(tmp_path, *words, "--report").stdout == done.stdout


def test_a_peer_is_compared_on_what_it_finished(tmp_path, racing, monkeypatch):
    heats, programs = racing("peer_heats"), racing("programs")
    optima = [cost for _, cost in HARD["rows"][1]]
    ran = {
        "HiGHS": heats.Heat([0.1] * 4, [*optima[:3], 99], False),
        "CP-SAT": heats.Heat([4.0, 2.0], optima[:2], False),
        "clingo-bb": heats.Heat([0.5], optima[:1], False),
    }
    monkeypatch.setattr(heats, "run_heat", lambda name, *_: ran[name])
    folder = make_hard(tmp_path, "rows")
    field = heats.race_peers(folder, list(ran), 10, "fastest", None)
    assert field.verdicts == {"HiGHS": "wrong", "CP-SAT": "fastest"}
    own = racing("own_heat").OwnHeat([1.0, 1.0, 50.0, 50.0], [], [], [], 0, 0, 0, [])
    entries = {"learned": programs.Entry(programs.Made(0, 0), own)}
    assert racing("standings").Standing("rows", entries, field, None, None).ratio("learned") == 3
    earlier = heats.Field("clingo-bb", [], {"clingo-bb": "fastest"})
    earlier = heats.race_peers(folder, [], 10, "fastest", earlier)  # mincc alone forgets nothing
    assert heats.race_peers(folder, list(ran), 10, "fastest", earlier).winner == "clingo-bb"
    assert heats.race_peers(folder, list(ran), 10, "thorough", earlier).winner == "CP-SAT"


def test_a_solve_past_the_time_limit_is_unfinished(tmp_path, racing):
    folder, store = tmp_path / "random", racing("programs").Store(tmp_path, True)
    folder.mkdir()
    rng = random.Random(0)
    noise = (
        [rng.choice((1, -1)) * item for item in rng.sample(range(2, 902), 3)] for _ in range(4300)
    )
    clauses = [[-1, *clause] for clause in noise]
    (folder / "model.wcnf").write_text(lines("h", clauses))
    (folder / "instances.txt").write_text(lines("a", [[1], [-1]]))
    (folder / "optima.txt").write_text("infeasible\n0\n")
    program = mincc.compile(folder / "model.wcnf", engine="search", budget=0)
    program.save(store.path(folder, "default"))
    heat = store.time(folder, "default", 0.5)
    assert (heat.unfinished, heat.wrong, len(heat.steps)) == ([1], [], 1)


@pytest.mark.slow
def test_two_installations_and_budgets(tmp_path):
    make_hard(tmp_path, "rows")
    done = race(tmp_path, "--modes", "default", "--against", sys.executable, "--rounds", "2")
    assert done.returncode == 0 and "and 1.00 times the steps" in done.stdout, done.stderr
    assert (tmp_path / "cache/against/rows.default.mcc").exists()
    done = race(tmp_path, "--commands", "compile", "--budgets", "1", "60", script="budgets.py")
    assert done.returncode == 0 and "| budget 1 (4 s allowed) |" in done.stdout, done.stderr
    assert done.stderr.count(".mcc") == 1  # the default budget's program was there already
