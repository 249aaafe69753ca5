"""What `verify` reports, and its limits. test_planted.py plants the false facts."""

import random
import signal
import subprocess
import sys
from collections import Counter

import oracles
import pytest
from commands import kernel_engines, run_mincc
from form_generators import random_clauses
from verifying import planted, verified

import mincc
from mincc.compiler.component import CostPair
from mincc.learning.verify import engines, prover
from mincc.learning.verify.cost_proofs import CostProver
from mincc.learning.verify.prover import Prover
from mincc.runtime.constraints import Sum


def test_true_claims_pass():
    steps = []
    program = planted(lemmas=((1, 2, -3),), pairs=(CostPair((-3,), 6),))
    found = mincc.verify(program, progress=lambda _, share: steps.append(share))
    assert found and not found.unchecked and steps[-1] == 1
    assert (found.lemmas, found.cost_pairs, found.forced, found.equivalences) == (1, 1, 1, 1)
    assert found.checked["stored optimum"] == 1


def test_the_command_exits_1_on_a_false_claim(tmp_path):
    planted(pairs=(CostPair((-3,), 6),)).save(tmp_path / "true.mcc")
    planted(lemmas=((-1, -2),), pairs=(CostPair((-3,), 7),)).save(tmp_path / "false.mcc")
    said = run_mincc("verify", tmp_path / "true.mcc", "--strict").stdout
    assert "1 cost pair, " in said and said.endswith(": all hold\n")
    lines = run_mincc("verify", tmp_path / "false.mcc", expect=1).stdout.splitlines()
    assert [line.partition(":")[0] for line in lines[:2]] == ["false lemma", "false cost pair"]


def test_every_engine_of_the_kernel_has_a_checker():
    assert engines.CHECKERS.keys() == kernel_engines()


def test_an_engine_or_a_table_that_no_checker_knows_is_named(monkeypatch):
    monkeypatch.setattr("mincc.learning.verify.engines.enumerate.TABLES", {"starts"})
    assert "1 'all_clauses' table in component 1" in verified(planted()).unchecked
    monkeypatch.delitem(engines.CHECKERS, "enumerate")
    assert verified(planted()).summary()[0] == "not checked: 1 'enumerate' plan in component 1"


@pytest.fixture(scope="module")
def beyond_proof(tmp_path_factory):
    """Its lemma is true, since 13 pigeons need more than 12 holes, but resolution cannot say so."""
    holes = [[2 + 12 * pigeon + hole for hole in range(12)] for pigeon in range(13)]
    clauses = [(1, *own) for own in holes]
    clauses += [(-a[at], -b[at]) for a in holes for b in holes if a < b for at in range(12)]
    path = tmp_path_factory.mktemp("verify") / "pigeons.mcc"
    planted(mincc.Formula(clauses), lemmas=((1,),)).save(path)
    return path


def test_a_hard_fact_is_named_and_holds_up_no_other(beyond_proof):
    waiting = Counter()

    def only_one_is_left(news):
        waiting.update(dict(enumerate(entry.facts for entry in news.entries)))
        for place, count, _ in news.verdicts:
            waiting[place] -= count
        return waiting.total() == 1

    found = verified(mincc.load(beyond_proof), only_one_is_left)
    assert found and found.unchecked == ("1 lemma in component 1",) and found.lemmas == 0
    assert found.summary()[-1].endswith("no fault in these")


def test_the_time_limit_ends_it_with_a_warning(beyond_proof):
    with pytest.warns(mincc.MinccWarning, match="not checked"):
        assert mincc.verify(mincc.load(beyond_proof), time_limit=1).unchecked
    done = run_mincc("verify", beyond_proof, "--time-limit", 0)
    assert done.stdout.startswith("not checked: any fact") and not done.stderr
    run_mincc("verify", beyond_proof, "--time-limit", 0, "--strict", expect=1)


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
def test_ctrl_c_ends_it(beyond_proof):
    command = [sys.executable, "-m", "mincc", "verify", beyond_proof, "--time-limit", "1e6"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        assert "%" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()  # the worker holds this pipe too
    assert process.returncode == 130


@pytest.mark.parametrize("limit", [-1, float("nan"), "1"])
def test_a_time_limit_that_is_no_time_is_refused(limit):
    with pytest.raises(mincc.OptionError, match="time limit"):
        mincc.verify(planted(), time_limit=limit)


def only(monkeypatch, way):
    monkeypatch.setattr(prover.Turns, "answer", lambda _, *askers: askers[way]())


@pytest.mark.parametrize("way", range(3))
@pytest.mark.parametrize("dearest", [1, 50, 10**15])
def test_the_prover_finds_each_least_cost_exactly(monkeypatch, dearest, way):
    only(monkeypatch, way)
    for seed in range(8):
        rng = random.Random(seed)
        clauses, _ = random_clauses(rng, 9, ratio=2)
        costs = {rng.choice((v, -v)): 3 * rng.randint(0, dearest) for v in range(1, 10)}
        claims = []
        for literal in 1, -1, 2, -3:
            least = oracles.optimum(9, clauses, costs, [-literal])
            if least is not None:
                claims += [(least + 1, literal, False), (least, literal, True)]
        rng.shuffle(claims)
        own = CostProver(Prover(9, clauses), costs, [claim[0] for claim in claims])
        for cost, literal, holds in claims:
            assert own.proves((literal,), cost, 100) == holds


@pytest.mark.parametrize("way", range(2))
def test_the_prover_finds_just_the_sums_that_follow(monkeypatch, way):
    only(monkeypatch, way)
    for seed in range(10):
        rng = random.Random(seed)
        terms = [[(rng.randint(-9, 9), v) for v in range(1, 8)] for _ in range(3)]
        rules = [Sum.of(own, -3) for own in terms[1:]]
        every = [{v if bits >> v - 1 & 1 else -v for v in range(1, 8)} for bits in range(128)]
        solutions = [true for true in every if all(rule.allows(true) for rule in rules)]
        least = min(sum(weight for weight, v in terms[0] if v in true) for true in solutions)
        own = Prover(7, (), rules)
        assert own.implies(Sum.of(terms[0], least), 100)
        assert own.implies(Sum.of(terms[0], least + 1), 100) is False
