"""`learn` for the engines that search, as users call it: it keeps only what saves steps."""

import random
from functools import cache

import pytest
from behaviour.larger_classes import random_class
from commands import run_mincc
from verifying import verified

import mincc
from mincc.compiler.budget import Budget

pytestmark = pytest.mark.filterwarnings("ignore::mincc.MinccWarning")

BUDGET = 0.6
SIZES = {"lemmas": "lemmas", "solutions": "solutions", "cost pairs": "cost_pairs"}
FORMULA = random_class(random.Random(1), 40, 3.6)
FORMULA = mincc.Formula(
    FORMULA.clauses, FORMULA.costs, names={it: f"part{it}" for it in range(1, 41)}
)


def traffic(seed, count=128):
    rng = random.Random(seed)
    return [[rng.choice((it, -it)) for it in rng.sample(range(1, 41), 3)] for _ in range(count)]


@cache
def compiled():
    return mincc.compile(FORMULA, engine="search", budget=0.05)


@cache
def learned():
    return mincc.learn(compiled(), traffic(0), BUDGET)


def steps(program, fixings):
    return sum(result.stats.steps for result in program.solve_many(fixings))


def test_new_instances_take_fewer_steps_and_have_the_same_optima():
    new = traffic(1)
    assert steps(learned(), new) < 0.7 * steps(compiled(), new)
    before, after = ([it.cost for it in own().solve_many(new)] for own in (compiled, learned))
    assert before == after and verified(learned())


def test_the_seed_decides_the_bytes():
    same, other = (mincc.learn(compiled(), traffic(0), BUDGET, seed) for seed in (0, 1))
    assert same.to_bytes() == learned().to_bytes() != other.to_bytes()


def test_learning_again_never_slows_the_held_out_instances():
    program = mincc.Program.from_bytes(learned().to_bytes())
    for seed, budget in (2, 0.02), (3, 0.3), (4, 0.3):
        given = traffic(seed, 256)
        before, program = program, mincc.learn(program, given, budget)
        assert steps(program, given[3::4]) <= steps(before, given[3::4])
    assert program.to_bytes() != learned().to_bytes() and verified(program)


@pytest.mark.parametrize("kind", SIZES)
def test_each_kind_pays_alone_and_the_others_are_left_out(kind):
    others = [it for it in mincc.FACT_KINDS if it != kind]
    summary = mincc.learn(compiled(), traffic(0), BUDGET, without=others).summary()
    assert {it for it, key in SIZES.items() if summary[key]} == {kind}
    assert summary["learning"]["saved_steps"].keys() - {"parameters"} == {kind}


def test_an_unknown_kind_is_refused():
    with pytest.raises(mincc.OptionError, match=r"unknown kind of fact 'lemas'.*lemmas"):
        mincc.learn(compiled(), without="lemas")


def test_a_model_is_compiled_and_learned_within_one_budget(monkeypatch):
    budgets, of_seconds = [], Budget.of_seconds

    def noted(*arguments):
        budgets.append(of_seconds(*arguments))
        return budgets[-1]

    monkeypatch.setattr(Budget, "of_seconds", noted)
    model = random_class(random.Random(1), 70)
    program = mincc.learn(model, traffic(0), budget=1, engine="search")
    (budget,) = budgets
    assert 0.5 < budget.spent / of_seconds(1).left < 1.2
    assert program.summary()["learning"]["saved_steps"]


def test_learn_says_what_each_kind_saved_and_inspect_shows_true_lemmas(tmp_path):
    compiled().save(tmp_path / "m.mcc")
    without = ["--without", "solutions", "--without", "cost pairs"]
    out = run_mincc("learn", "m.mcc", "--budget", BUDGET, *without, cwd=tmp_path).stdout
    summary = mincc.load(tmp_path / "m.mcc").summary()
    lines = [" ".join(line.split()) for line in out.splitlines()]
    saved = summary["learning"]["saved_steps"]
    assert {f"saved by {kind} {saved[kind]:,} steps a solve" for kind in saved} < set(lines)
    assert {f"lemmas 0 {summary['lemmas']:,}", "pooled solutions 0 0"} < set(lines)

    shown = run_mincc("inspect", "m.mcc", cwd=tmp_path).stdout
    assert f"learned: {summary['lemmas']:,} lemmas, 0 cost pairs" in shown
    assert len(summary["useful_lemmas"]) == 10
    declared = "var " + ", ".join(compiled().variables)
    for lemma in summary["useful_lemmas"]:
        assert f"\n  {lemma}\n" in shown
        denial = mincc.read_lgc_text(f"{declared} rule: not ({lemma})")
        assert mincc.solve(mincc.Formula([*FORMULA.clauses, *denial.clauses])).cost is None
