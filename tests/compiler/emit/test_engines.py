"""Each engine and each kind of selector, as C, does exactly what it does in Python."""

import re
from dataclasses import replace
from fractions import Fraction
from random import Random

import oracles
import pytest
from behaviour.builds import Build
from behaviour.larger_structures import assignment, network
from behaviour.methods import with_method
from c_builds import answers_of, call, library_of, make, run_c
from commands import kernel_engines
from form_generators import FORMS, near, random_clauses

import mincc
from mincc.compiler.budget import Budget
from mincc.compiler.compilation import Compilation
from mincc.compiler.emit.kernel_sources import engines_in
from mincc.compiler.plan.engines import build
from mincc.compiler.plan.plan import Request
from mincc.compiler.selector import FEATURES, new_selector

SELECTORS = {
    "lstd": new_selector(
        "lstd",
        state="size",
        scale=40,
        degree=2,
        weights={"up": [9.1, -8.3], "jw": [3.7, 1.9], "moms": [0.3, 11.7]},
    ),
    "perceptron": new_selector(
        "perceptron", weights={name: Random(name).uniform(-0.5, 1) for name in FEATURES}
    ),
    "random": new_selector("random", rules=["maxo", "sup", "second-order"]),
}

NO_ALLOCATION = """
#include <stdio.h>
#include "s_solver.h"

static long calls;
void *__real_malloc(size_t), *__real_calloc(size_t, size_t), *__real_realloc(void *, size_t);
void *__wrap_malloc(size_t n) { return calls++, __real_malloc(n); }
void *__wrap_calloc(size_t n, size_t m) { return calls++, __real_calloc(n, m); }
void *__wrap_realloc(void *p, size_t n) { return calls++, __real_realloc(p, n); }

static struct { char before[3]; s_workspace workspace; char after[64]; } guarded;

int main(void) {
    uint64_t nodes = 0;
    if (!s_setup(&guarded.workspace)) return 1;
    for (int32_t v = 1; v < S_VARIABLE_COUNT; v++) {
        s_instance instance = {.fixing = (int32_t[]){v, -v - 1}, .fixing_count = 2};
        nodes += s_solve(&guarded.workspace, &instance).nodes;
    }
    s_release(&guarded.workspace);
    for (int i = 0; i < 64; i++)
        if (guarded.after[i] || guarded.before[i % 3]) return 2;
    printf("%ld %d %d", calls, nodes > 0, S_USES_HEAP);
}
"""


def random_formula():
    clauses, costs = random_clauses(Random(3), 45, 2.4)
    return mincc.Formula(clauses, {literal: Fraction(c - 4, 6) for literal, c in costs.items()})


def separator_formula():
    """Four random blocks that share variable 1 alone."""
    clauses, costs = [], {}
    for block in range(4):
        own, prices = random_clauses(Random(block), 12, 2)

        def moved(literal, shift=1 + 12 * block):
            return literal + shift if literal > 0 else literal - shift

        clauses += [(*map(moved, c), *[(-1) ** at] * (at < 4)) for at, c in enumerate(own)]
        costs |= {moved(literal): cost for literal, cost in prices.items()}
    return mincc.Formula(clauses, costs)


def covering_formula():
    rng = Random(1)
    clauses = [rng.sample(range(1, 61), 4) for _ in range(120)]
    return mincc.Formula(clauses, {variable: rng.randint(5, 30) for variable in range(1, 61)})


def by_method(method, formula, **options):
    compilation = Compilation.of(mincc.compile(formula, engine="enumerate", budget=0, **options))
    request = Request(Budget.of_seconds(0.05), branching=compilation.settings.branching)
    plans = tuple(build(method, plan.component, request) for plan in compilation.plans)
    settings = replace(compilation.settings, engine="auto")
    return mincc.Program._of(replace(compilation.with_plans(plans), settings=settings))


def learned():
    program = mincc.learn(random_formula(), engine="enumerate", budget=1)
    assert program.summary()["lemmas"] and program.summary()["cost_pairs"]
    return program


def holding(table, method, formula):
    """Draws the method's settings until it has this table, and a selector if it has learned."""
    plain = mincc.compile(formula, engine="enumerate", budget=0)
    for seed in range(20):
        program = with_method(plain, method, Random(seed))
        plan = Compilation.of(program).plans[0]
        if plan.tables.get(table) and plan.facts.get("methods") != 1:
            return program
    raise AssertionError(f"{method} never gave {table}")


def near_form(form):
    return mincc.compile(mincc.Formula(*near(FORMS[form], Random(2), 50)), engine="enumerate")


CASES = {
    "enumerate": ("enumerate", lambda: by_method("enumerate", random_formula())),
    "lemmas and pairs": ("enumerate", learned),
    "cut": ("enumerate", lambda: near_form("cut")),
    "flow": ("enumerate", lambda: near_form("flow")),
    **{
        name: ("enumerate", lambda s=it: by_method("enumerate", random_formula(), selector=s))
        for name, it in SELECTORS.items()
    },
    "blocks": ("blocks", lambda: mincc.compile(separator_formula(), engine="enumerate")),
    "circuit": ("circuit", lambda: mincc.compile(random_formula(), engine="circuit")),
    "search": ("search", lambda: by_method("maxsat", random_formula())),
    "guided search": (
        "search",
        lambda: by_method("maxsat", random_formula(), selector=SELECTORS["perceptron"]),
    ),
    "duals": ("duals", lambda: by_method("lp", covering_formula())),
    "sums": ("duals", lambda: Build("branch-and-cut", False)(assignment(Random(1)), budget=1)),
    "splits": ("search", lambda: holding("splits", "sparse", random_formula())),
    "portfolio": ("portfolio", lambda: holding("dearest", "learned-short-turns", random_formula())),
    "portfolio of LPs": (
        "portfolio",
        lambda: holding("dearest", "learned-duals", covering_formula()),
    ),
    "and-or": ("circuit", lambda: Build("and-or", False)(network(Random(1)))),
    "buckets": ("buckets", lambda: Build("mini-buckets", False)(network(Random(1)))),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Emitting again into one folder rebuilds only what changed."""
    return tmp_path_factory.mktemp("emitted") / "solver"


def test_limits_stop_a_solve(folder):
    formula = mincc.Formula(*random_clauses(Random(1), 160, 2.0))
    program = mincc.compile(formula, engine="enumerate", budget=0)
    program.emit(folder, prefix="s")
    make(folder, "-O0")
    fixing = [-literal for literal in program.solve().literals[:2]]
    expected = program._answer(program._query(fixing), step_limit=30_000)
    ((first, fields),) = answers_of(folder, [fixing], "--step-limit", "30000")
    assert fields["status"] == expected.status == "feasible"
    assert (int(first), int(fields["bound"])) == (expected.cost, expected.bound)
    source = f"""
    #include "s_solver.h"
    static s_workspace workspace;
    static bool at_once(void *calls) {{ return ++*(int *)calls; }}
    int main(void) {{
        int calls = 0;
        int32_t fixing[] = {{{fixing[0]}, {fixing[1]}}};
        s_instance instance = {{fixing, 2, NULL, 0, 0, at_once, &calls}};
        if (!s_setup(&workspace)) return 1;
        return s_solve(&workspace, &instance).status != S_FEASIBLE || !calls;
    }}
    """
    run_c(source, folder)


@pytest.mark.parametrize("case", CASES)
def test_the_emitted_solver_matches_python(case, folder):
    engine, compiled = CASES[case]
    program = compiled()
    assert engine in {used.name for used in engines_in(program._image.section("kernel"))}
    emitted = program.emit(folder, prefix="s")
    make(folder, "-O0")

    rng, size, formula = Random(0), len(program.variables), program._image.formula
    fixings = [
        [rng.choice((1, -1)) * rng.randint(1, size) for _ in range(length % 7)]
        for length in range(60)
    ]
    results = program.solve_many(fixings)
    assert sum(result.stats.nodes for result in results) > 0
    for fixing, result, (first, fields) in zip(
        fixings, results, answers_of(folder, fixings), strict=True
    ):
        assert (int(fields["nodes"]), int(fields["steps"])) == result.stats
        if not result.has_solution:
            assert first == "infeasible"
            continue
        true = set(map(int, filter(None, fields["true"].split(","))))
        literals = [v if v in true else -v for v in range(1, size + 1)]
        assert literals == result.literals
        assert oracles.satisfies(literals, formula.structure.clauses, fixing)
        assert all(item.allows(literals) for item in formula.structure.constraints)
        rows = sum(table.cost(literals) for table in formula.structure.tables)
        assert Fraction(first) == result.cost == oracles.cost_of(literals, formula.costs) + rows

    symbols = re.findall(r"^(\w+) (\w)", call("nm", "-gP", library_of(folder)), re.MULTILINE)
    defined = {name for name, kind in symbols if kind != "U"}
    assert defined and all(name.startswith("s_") for name in defined)
    assert emitted.uses_heap == (engine in ("search", "duals", "portfolio"))
    wraps = ["-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc"]
    calls, searched, declared = map(int, run_c(NO_ALLOCATION, folder, flags=wraps).split())
    assert (calls > 0, searched, declared) == (emitted.uses_heap, 1, emitted.uses_heap)
    if engine in ("circuit", "enumerate", "blocks"):
        outside = {name for name, _ in symbols} - defined
        assert all(re.match("mem|str|_", name) for name in outside), outside


def test_every_engine_of_the_kernel_has_a_case():
    assert kernel_engines() == {engine for engine, _ in CASES.values()}


def test_each_selector_changes_the_search():
    """Or else the cases above would prove nothing about selectors."""
    names = ["enumerate", *SELECTORS, "search", "guided search"]
    fixings = [[variable, -variable - 1] for variable in range(1, 30)]
    work = {tuple(r.stats for r in CASES[name][1]().solve_many(fixings)) for name in names}
    assert len(work) == len(names)


@pytest.mark.shared
@pytest.mark.parametrize("name", ["pc-richmond", "c432", "scp41"])
def test_public_classes_give_their_optima_in_optimised_c(name, shared, folder):
    known = shared / "classes" / name
    program = mincc.compile(known / "model.wcnf", instances=known / "training.txt", budget=3)
    program.emit(folder.with_name("optimised"), prefix="s")
    lines = (known / "instances.txt").read_text().splitlines()
    fixings = [list(map(int, line.split()[1:-1])) for line in lines]
    answers = answers_of(make(folder.with_name("optimised"), "-O2"), fixings)
    assert [first for first, _ in answers] == (known / "optima.txt").read_text().split()
    nodes = [result.stats.nodes for result in program.solve_many(fixings)]
    assert [int(fields["nodes"]) for _, fields in answers] == nodes
