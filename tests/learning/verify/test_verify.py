import random
from dataclasses import replace

import oracles
import pytest
from commands import run_mincc
from form_generators import random_clauses

import mincc
from mincc.compiler.budget import Budget
from mincc.compiler.compilation import Compilation
from mincc.compiler.component import CostPair
from mincc.compiler.enumerate.build import build
from mincc.compiler.plan.plan import Request
from mincc.learning.verify import cost_proofs
from mincc.learning.verify.cost_proofs import CostProver

# d is forced, e equals a, and at least two of a, b and c hold.
FORMULA = mincc.Formula(
    [[1, 2], [1, 3], [2, 3], [4], [-1, 5], [1, -5]],
    {1: 1, 2: 2, 3: 4, 4: 100, 5: 2},
    names=dict(enumerate("abcde", 1)),
)


def honest():
    return Compilation.of(mincc.compile(FORMULA, engine="enumerate"))


def planted(**changes):
    """The changes are in the formula's literals."""
    compilation = honest()
    component = compilation.layout.components[0]
    component = component.reordered([component.literals.index(v) + 1 for v in (1, 2, 3)])
    plan = build(replace(component, **changes), Request(Budget(10**6)))
    return mincc.Program._of(compilation.with_plans((plan,)))


def with_reduction(**changes):
    compilation = honest()
    reduction = replace(compilation.layout.reduction, **changes)
    layout = replace(compilation.layout, reduction=reduction)
    return mincc.Program._of(replace(compilation, layout=layout))


def test_true_claims_pass():
    found = mincc.verify(planted(lemmas=((1, 2, -3),), pairs=(CostPair((-3,), 6),)))
    assert found
    assert (found.lemmas, found.cost_pairs, found.forced, found.equivalences) == (1, 1, 1, 1)


@pytest.mark.parametrize(
    ("make", "fault"),
    [
        (lambda: planted(lemmas=((-1, -2),)), "false lemma: not a or not b"),
        (lambda: planted(pairs=(CostPair((-3,), 7),)), "false cost pair: not c can be violated"),
        (lambda: planted(clauses=((1, 2), (1, 3))), "lost clause: b or c"),
        (lambda: planted(clauses=((1,), (2, 3))), "false clause: a"),
        (lambda: planted(costs=(3, 2, 5)), "wrong cost: c"),
        (lambda: with_reduction(backbone=(-4,)), "false forced value: not d"),
        (lambda: with_reduction(merged={5: 2}), "false equivalence: e or not b"),
        (lambda: with_reduction(offset=0), "wrong cost: the fixed part"),
        (lambda: with_reduction(unsatisfiable=True), "false claim that there is no solution"),
    ],
)
def test_a_planted_fault_is_caught(make, fault):
    found = mincc.verify(make())
    assert not found and found.faults[0].startswith(fault)


def test_tables_that_differ_from_the_record_are_caught():
    compilation = Compilation.of(planted(lemmas=((-1, -2),)))
    (plan,) = compilation.plans
    hidden = replace(plan, component=replace(plan.component, lemmas=()))
    (fault,) = mincc.verify(mincc.Program._of(compilation.with_plans((hidden,)))).faults
    assert "tables differ" in fault


@pytest.mark.parametrize(("dearest", "by_highs"), [(1, 0), (50, 0), (10**15, 0), (50, 1)])
def test_the_prover_finds_each_least_cost_exactly(monkeypatch, dearest, by_highs):
    if by_highs:
        monkeypatch.setattr(cost_proofs, "LARGE_ENCODING", -1)
    for seed in range(8):
        rng = random.Random(seed)
        clauses, _ = random_clauses(rng, 9, ratio=2)
        costs = {rng.choice((v, -v)): 3 * rng.randint(0, dearest) for v in range(1, 10)}
        claims = []
        for literal in 1, -1, 2, -3:
            least = oracles.optimum(9, clauses, costs, [-literal])
            if least is not None:
                claims += [(least + 1, literal, False), (least, literal, True)]
        claims.sort(reverse=True)
        with CostProver(clauses, 9, costs, claims[0][0] if claims else 0) as prover:
            for cost, literal, holds in claims:
                assert prover.proves((literal,), cost) == holds


def test_the_command_exits_1_on_a_false_claim(tmp_path):
    planted(pairs=(CostPair((-3,), 6),)).save(tmp_path / "true.mcc")
    planted(lemmas=((-1, -2),), pairs=(CostPair((-3,), 7),)).save(tmp_path / "false.mcc")
    assert "1 cost pair, " in run_mincc("verify", tmp_path / "true.mcc").stdout
    lines = run_mincc("verify", tmp_path / "false.mcc", expect=1).stdout.splitlines()
    assert [line.partition(":")[0] for line in lines[:2]] == ["false lemma", "false cost pair"]
