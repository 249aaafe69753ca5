"""A small program for each kind of table that a file can hold, and a selector of each kind."""

import tempfile
from contextlib import chdir
from functools import cache, partial
from itertools import product
from pathlib import Path
from random import Random

from behaviour.builds import Build
from behaviour.larger_structures import assignment, network
from behaviour.methods import with_method
from behaviour.random_models import random_model
from behaviour.subjects import random_subject
from fuzz.damage import tables_in, tree_of

from mincc.compiler.selector import FEATURES, RULE_NAMES, STATE_TERMS, new_selector
from mincc.runtime.constraints import OneOf
from mincc.runtime.program_file import HEADER


def _value_function(state):
    rng, size = Random(state), 3 + STATE_TERMS[state]
    weights = {rule: [round(rng.uniform(-1, 1), 3) for _ in range(size)] for rule in RULE_NAMES}
    return new_selector("lstd", state=state, scale=20, degree=3, weights=weights)


SELECTORS = {
    "lstd": _value_function("size"),
    "lstd-rich": _value_function("rich"),
    "perceptron": new_selector("perceptron", weights={f: len(f) / 4 - 3 for f in FEATURES}),
    "random": new_selector("random", rules=list(RULE_NAMES)),
}


def _make(shape, engine, holds, rng, learned=False, method=None, kind=None, **options):
    """Draws classes until one compiles to a program that `holds` what is wanted."""
    for _ in range(60):
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            if shape == "model":
                subject = random_model(rng, Path("model.lgc"))
            else:
                subject = random_subject(rng, shape, kind)
            program = Build(engine, learned)(subject.model, **options)
        program = with_method(program, method, rng) if method else program
        tree = tree_of(program.to_bytes()[HEADER.size :])
        tables = {
            path.removeprefix("/kernel/components/0/"): table[2]
            for path, table, _ in tables_in(tree)
        }
        if subject.variables > 6 and subject.table().count([]) > 8 and holds(tables):
            return subject, program
    raise AssertionError(f"no {shape} class gave the tables that are wanted")


class Spelled:
    """A small model over choices alone, whose combinations are tried one by one."""

    def __init__(self, formula):
        self.formula, self.variables = formula, formula.structure.variable_count

    def answer(self, fixing, new_costs):
        """The least cost and the count."""
        structure, costs = self.formula.structure, self.formula.costs | new_costs
        choices = [item.literals for item in structure.constraints if isinstance(item, OneOf)]
        totals = []
        for chosen in product(*choices):
            true = {item if item in chosen else -item for item in range(1, self.variables + 1)}
            if true >= set(fixing) and all(item.allows(true) for item in structure.constraints):
                rows = sum(table.cost(true) for table in structure.tables)
                totals.append(rows + sum(costs.get(item, 0) for item in true))
        return min(totals, default=None), len(totals)


def _structured(shape, method, rng, learned=False):
    formula = shape(rng)
    return Spelled(formula), Build(method, learned)(formula, budget=0.3)


def _engine(name, *filled):
    return lambda tables: tables.get("engine") == name.encode() and all(map(tables.get, filled))


def _portfolio(inner):
    return _engine("portfolio", "solutions", "dearest", "plans/1/engine", f"plans/0/{inner}")


def _routine(number):
    return lambda tables: tables.get("routine") == number.to_bytes(8, "little")


def _with_selector(name):
    return partial(_make, "random", "enumerate", _routine(0), selector=SELECTORS[name])


RECIPES = {
    "horn": partial(_make, "near-horn", "enumerate", _routine(0)),
    "cut": partial(_make, "cut", "enumerate", _routine(1)),
    "flow": partial(_make, "flow", "enumerate", _routine(2)),
    "learned": partial(
        _make, "random", "enumerate", _engine("enumerate", "pair_costs"), learned=True
    ),
    "blocks": partial(_make, "blocks", "enumerate", _engine("blocks"), method="blocks"),
    "circuit": partial(_make, "blocks", "circuit", _engine("circuit"), kind="huge"),
    "search": partial(_make, "random", "search", _engine("search", "sums/items")),
    "short-turns": partial(
        _make,
        "random",
        "enumerate",
        _engine("search", "sums/items", "pair_costs"),
        learned=True,
        method="short-turns",
        kind="fractional",
    ),
    "simulation": partial(_make, "diagnosis", "search", _engine("search", "network")),
    "guided": partial(
        _make, "random", "search", _engine("search", "guide"), selector=SELECTORS["perceptron"]
    ),
    "duals": partial(_make, "covering", "enumerate", _engine("duals"), method="duals"),
    "splits": partial(_make, "random", "enumerate", _engine("search", "splits"), method="sparse"),
    "portfolio": partial(
        _make, "random", "enumerate", _portfolio("sums/items"), method="learned-short-turns"
    ),
    "portfolio-lp": partial(
        _make, "covering", "enumerate", _portfolio("pseudocosts"), method="learned-duals"
    ),
    "and-or": partial(_structured, partial(network, count=6), "and-or"),
    "buckets": partial(_structured, partial(network, count=7), "mini-buckets"),
    "sums": partial(_structured, partial(assignment, jobs=6, agents=3), "branch-and-cut"),
    "optional": partial(_make, "model", "auto", _engine("circuit", "/kernel/switches")),
    **{f"selector-{name}": _with_selector(name) for name in SELECTORS},
}


@cache
def specimen(name):
    """A subject, and its program."""
    return RECIPES[name](Random(name))
