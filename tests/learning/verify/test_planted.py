"""A false fact of every kind is caught, and no true one is taken for false."""

import random
from array import array
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import islice

import oracles
import pytest
from behaviour.builds import BUILDS, WHOLE_BUILDS, Build
from behaviour.larger_structures import network
from behaviour.methods import METHODS, with_method
from behaviour.structured_models import PRIORITIES, structured_model
from behaviour.subjects import SHAPES, random_subject
from commands import ROOT
from fuzz.damage import tables_in, tree_of, with_table
from verifying import honest, planted, verified

import mincc
from mincc.compiler.compilation import Compilation
from mincc.compiler.component import CostPair
from mincc.runtime.program_file import HEADER
from mincc.runtime.tables import ITEM_TYPES

ALTERATIONS = 3
"""Of each table."""


def assert_all_proved(program):
    found = verified(program)
    assert (found.faults, found.unchecked) == ((), ())


@pytest.mark.parametrize("build", BUILDS, ids=str)
def test_honest_programs_of_clauses_pass(build):
    for shape in SHAPES:
        rng = random.Random(f"{build}{shape}")
        program = build(random_subject(rng, shape).model, budget=0.05)
        assert_all_proved(program)
        for method in METHODS if build.engine == "enumerate" else ():
            assert_all_proved(with_method(program, method, rng))


@pytest.mark.parametrize("build", [*BUILDS, *WHOLE_BUILDS], ids=str)
def test_honest_programs_with_structure_pass(build):
    for priorities in PRIORITIES:
        subject = structured_model(random.Random(f"{build}{priorities}"), priorities)
        assert_all_proved(build(subject.model, budget=0.05))


def with_reduction(**changes):
    compilation = honest()
    reduction = replace(compilation.layout.reduction, **changes)
    layout = replace(compilation.layout, reduction=reduction)
    return mincc.Program._of(replace(compilation, layout=layout))


def hiding_a_lemma():
    compilation = Compilation.of(planted(lemmas=((-1, -2),)))
    (plan,) = compilation.plans
    hidden = replace(plan, component=replace(plan.component, lemmas=()))
    return mincc.Program._of(compilation.with_plans((hidden,)))


@cache
def encoded():
    return Compilation.of(Build("enumerate", False)(network(random.Random(1), 4), budget=0.01))


def with_encoding(change):
    compilation = encoded()
    return mincc.Program._of(replace(compilation, encoding=change(compilation.encoding)))


def with_a_dearer_helper(encoding):
    return encoding._replace(
        costs=[cost + (cost == max(encoding.costs)) for cost in encoding.costs]
    )


def without_its_sum():
    compilation = Compilation.of(stored("sums"))
    (plan,) = compilation.plans
    choices = tuple(item for item in plan.component.constraints if not hasattr(item, "least"))
    plan = replace(plan, component=replace(plan.component, constraints=choices))
    return mincc.Program._of(compilation.with_plans((plan,)))


@pytest.mark.parametrize(
    ("make", "fault"),
    [
        (lambda: planted(lemmas=((-1, -2),)), "false lemma: not a or not b"),
        (lambda: planted(pairs=(CostPair((-3,), 7),)), "false cost pair: not c can be violated"),
        (lambda: planted(clauses=((1, 2), (1, 3))), "lost clause: b or c"),
        (lambda: planted(clauses=((1,), (2, 3))), "false clause: a"),
        (lambda: planted(costs=(3, 2, 5)), "wrong cost: c"),
        (lambda: with_reduction(backbone=(-4,)), "false forced value: not d"),
        (lambda: with_reduction(merged={5: 2}), "false equivalence: e = b"),
        (lambda: with_reduction(offset=0), "wrong cost: the fixed part"),
        (lambda: with_reduction(unsatisfiable=True), "false claim that there is no solution"),
        (hiding_a_lemma, "false plan clause: not a or not b"),
        (without_its_sum, "lost constraint"),
        (lambda: with_encoding(with_a_dearer_helper), "wrong cost: a row of the table"),
        (lambda: with_encoding(lambda e: e._replace(clauses=[*e.clauses, (1,)])), "false encoded"),
        (lambda: with_encoding(lambda e: e._replace(clauses=e.clauses[:9])), "undefined helper"),
    ],
    ids=lambda item: item if isinstance(item, str) else "",
)
def test_a_false_fact_on_record_is_caught(make, fault):
    found = verified(make())
    assert not found and any(item.startswith(fault) for item in found.faults), found.faults


@cache
def portfolio():
    """With lemmas in its search, a pool and cost pairs."""
    for seed in range(40):
        subject = random_subject(random.Random(seed), "random", "positive")
        program = Build("search", True)(subject.model)
        if verified(program).checked.keys() >= {"search lemma", "cost pair", "core"}:
            return program
    raise AssertionError("no class learned every kind")


def stored(name):
    if name == "portfolio":
        return portfolio()
    return mincc.load(ROOT / "tests" / "formats" / "programs-2" / f"{name}.mcc")


def altered(program, path, rng):
    """Each program that still opens when one number of this table is changed."""
    data = program.to_bytes()
    tables = {found: table for found, table, _ in tables_in(tree_of(data[HEADER.size :]))}
    path = path if path.startswith("/") else f"/kernel/components/0/{path}"
    items = array(ITEM_TYPES[tables[path][1]], tables[path][2])
    changes = [(at, item + step) for at, item in enumerate(items) for step in (1, -1, 2, -2, 64)]
    for at, item in rng.sample(changes, len(changes)):
        try:
            changed = array(items.typecode, [*items[:at], item, *items[at + 1 :]])
            yield mincc.Program.from_bytes(with_table(data, path, changed))
        except (mincc.ProgramError, OverflowError):
            continue


IN_THE_KERNEL = [
    ("horn", "/kernel/places", "wrong place"),
    ("horn", "/kernel/unsatisfiable", "false claim that there is no solution"),
    ("horn", "/kernel/base", "false stored solution"),
    ("circuit", "/kernel/base", "false stored optimum"),
    ("search", "/kernel/base", "false stored optimum"),
    ("optional", "/kernel/switches", "the kernel's switches"),
    ("buckets", "base_extra", "false stored optimum"),
    ("and-or", "base_extra", "false stored solution"),
    ("learned", "pair_costs", "false cost pair"),
    ("blocks", "blocks/0/all_clauses/items", "false plan clause"),
    ("blocks", "blocks/0/all_clauses/items", "rule lost by a plan"),
    ("circuit", "sides/items", "false circuit: a branch breaks"),
    ("circuit", "sides/items", "false circuit: the branches of a node decide no variable"),
    ("and-or", "sides/items", "false circuit"),
    ("and-or", "branch_costs", "false circuit"),
    ("buckets", "entries", "false bucket table"),
    ("search", "clauses/items", "false plan clause"),
    ("search", "clauses/items", "rule lost by a plan"),
    ("search", "sums/items", "false core"),
    ("search", "floor", "false floor"),
    ("search", "weights", "wrong weight"),
    ("search", "sum_weights", "wrong weight"),
    ("search", "guess", "false stored solution"),
    ("short-turns", "pair_costs", "false cost pair"),
    ("simulation", "network/lefts", "false netlist: its simulation breaks"),
    ("simulation", "network/parities", "false netlist"),
    ("simulation", "network/wires", "false netlist"),
    ("portfolio", "solutions", "false stored solution: it breaks"),
    ("portfolio", "solution_costs", "false stored solution: it costs"),
    ("portfolio", "where_true", "false stored solution: its index differs"),
    ("portfolio", "prices", "false cost pair"),
    ("portfolio", "floor", "false floor"),
    ("portfolio", "plans/0/clauses/items", "false search lemma"),
    ("portfolio", "plans/0/floor", "false floor"),
    ("sums", "least", "false LP rule"),
    ("sums", "least", "rule lost by a plan"),
    ("sums", "relaxation/least", "false LP row or cut"),
    ("sums", "relaxation/rooms", "false LP row or cut"),
    ("sums", "floor", "false floor"),
    ("sums", "solution", "false stored solution"),
]


@pytest.mark.parametrize(("name", "path", "fault"), IN_THE_KERNEL)
def test_a_false_fact_in_the_kernels_tables_is_caught(name, path, fault):
    programs = altered(stored(name), path, random.Random(0))
    assert any(item.startswith(fault) for each in programs for item in verified(each).faults)


def test_a_netlist_that_leaves_out_a_cheaper_gate_is_caught():
    """Gate 4 feeds only gate 5, so it is no candidate while it costs as much."""
    clauses = []
    for output, one, other, broken in (4, 1, 2, 6), (5, 4, 3, 7):
        gate = (-output, one), (-output, other), (output, -one, -other)
        clauses += [(*clause, broken) for clause in gate]
    program = mincc.compile(mincc.Formula(clauses, {6: 2, 7: 2}), engine="search")
    assert verified(program).checked["netlist"] == 1
    faults = (
        item
        for each in altered(program, "costs", random.Random(0))
        for item in verified(each).faults
    )
    assert "false netlist: it never tries 6 (component 1)" in faults


@pytest.mark.parametrize("seed", range(12))
def test_cost_pairs_are_decided_exactly_from_the_stored_cores(seed):
    rng = random.Random(seed)
    subject = random_subject(rng, rng.choice(("covering", "random")), "positive")
    compilation = Compilation.of(
        with_method(mincc.compile(subject.model, budget=0.01), "short-turns", rng)
    )
    for plan in compilation.plans[:1]:
        own, true = plan.component, []
        for literal in (*range(1, own.size + 1), *range(-own.size, 0)):
            least = oracles.optimum(
                own.size, own.clauses, dict(enumerate(own.costs, 1)), [-literal]
            )
            true += [CostPair((literal,), least)] if least is not None else []
        false = [pair._replace(cost=pair.cost + 1) for pair in true]
        for pairs, count in (true, 0), (false, len(false)):
            plans = (
                replace(plan, component=replace(own, pairs=tuple(pairs))),
                *compilation.plans[1:],
            )
            found = verified(mincc.Program._of(compilation.with_plans(plans)))
            assert (found.cost_pairs, len(found.faults)) == (len(pairs), count)


def test_a_circuit_that_lacks_solutions_is_caught():
    """It is the true circuit of a class with one more clause."""
    clauses = [(1, 2, 3), (-1, -2, 4), (2, -3, -4), (1, -2, 5)]
    stricter = mincc.compile(mincc.Formula([*clauses, (-1, -5)]), engine="circuit")
    compilation = Compilation.of(mincc.compile(mincc.Formula(clauses), engine="circuit"))
    (plan,) = Compilation.of(stricter).plans
    own = tuple(plan.component.fixings(clauses))
    plan = replace(plan, component=replace(plan.component, clauses=own))
    (fault,) = verified(mincc.Program._of(compilation.with_plans((plan,)))).faults
    assert fault.startswith("false circuit: it lacks the solutions that violate")


@pytest.mark.parametrize("name", sorted({name for name, _, _ in IN_THE_KERNEL}))
def test_an_altered_program_that_passes_gives_the_same_answers(name):
    program, rng = stored(name), random.Random(name)
    size = program._image.vocabulary.size
    fixings = [
        [rng.choice((item, -item)) for item in rng.sample(range(1, size + 1), rng.randint(0, 4))]
        for _ in range(40)
    ]
    fixings += [[rng.choice((item, -item)) for item in (1, 2, 3, 6, 7)] for _ in range(20)]
    costs = [program.solve(fixing).cost for fixing in fixings]
    for path, table, _ in tables_in(tree_of(program.to_bytes()[HEADER.size :])):
        if path.startswith("/kernel/components/") and table[1] in (1, 2):
            for other in islice(altered(program, path, rng), ALTERATIONS):
                with suppress(mincc.ProgramError):
                    if verified(other):
                        assert [other.solve(item).cost for item in fixings] == costs, path
