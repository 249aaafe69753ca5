"""Makes further classes for the race, to check that gains carry over from the usual ones.

Models come from data/ in --shared. Two independent solvers must agree on every optimum.

Example: python benchmarks/make_classes.py build/classes
"""

import random
import re
import shutil
from collections.abc import Callable, Iterator
from itertools import islice, product
from pathlib import Path
from typing import NamedTuple

from figures import options
from pysat.formula import WCNF
from pysat.solvers import Solver
from racing.classes import (
    Fixing,
    Model,
    agree,
    read_class,
    write_fixings,
    write_model,
    write_optima,
)
from racing.peers import PEERS

INSTANCES = 100
MOST_FIXED = 20
MOST_BROKEN = 6
CHEAP_COLUMNS = 200

Made = tuple[Model, Iterator[Fixing]]
Kind = Callable[[Path, Path, random.Random], Iterator[Fixing]]
"""From a source file, writes a model into a folder, and gives its instances."""


def _as_wcnf(kind: Callable[[Path, random.Random], Made]) -> Kind:
    def write(source: Path, folder: Path, rng: random.Random) -> Iterator[Fixing]:
        model, fixings = kind(source, rng)
        write_model(folder / "model.wcnf", model, f"{source.name}; {kind.__doc__}")
        return fixings

    return write


def _mixed_fixings(model: Model, rng: random.Random, most: int = MOST_FIXED) -> Iterator[Fixing]:
    """By turns, values at random and values as in some solution."""
    variables = range(1, model.variables + 1)
    with Solver("minisat22", bootstrap_with=model.clauses) as solver:
        solver.add_clause([model.variables, -model.variables])
        while True:
            guess = [rng.choice((variable, -variable)) for variable in variables]
            yield rng.sample(guess, rng.randint(1, most))
            solver.set_phases(guess)
            if not solver.solve():
                raise SystemExit("the model has no solution")
            yield rng.sample(solver.get_model(), rng.randint(1, most))


def read_dimacs(path: Path) -> tuple[int, list[list[int]]]:
    text = re.sub(r"(?m)^c.*", "", path.read_text("utf-8")).partition("%")[0]
    _, _, variables, _, *words = text.split()
    clauses: list[list[int]] = [[]]
    for literal in map(int, words):
        if literal:
            clauses[-1].append(literal)
        else:
            clauses.append([])
    return int(variables), [clause for clause in clauses if clause]


@_as_wcnf
def configuration(path: Path, rng: random.Random) -> Made:
    """true costs 1 to 100, at random"""
    variables, clauses = read_dimacs(path)
    costs = {variable: rng.randint(1, 100) for variable in range(1, variables + 1)}
    model = Model(variables, clauses, costs)
    return model, _mixed_fixings(model, rng)


@_as_wcnf
def random_cnf(path: Path, rng: random.Random) -> Made:
    """the first four clauses for each variable; true costs 1"""
    variables, clauses = read_dimacs(path)
    model = Model(variables, clauses[: 4 * variables], dict.fromkeys(range(1, variables + 1), 1))
    return model, _mixed_fixings(model, rng, MOST_FIXED // 2)


@_as_wcnf
def packing(path: Path, rng: random.Random) -> Made:
    """a new variable pays for each long soft clause"""
    formula = WCNF(from_file=str(path))
    variables, clauses = formula.nv, list(formula.hard)
    costs: dict[int, int] = {}
    for clause, weight in zip(formula.soft, formula.wght, strict=True):
        if len(clause) > 1:
            variables += 1
            clauses.append([*clause, variables])
        paying = variables if len(clause) > 1 else -clause[0]
        costs[paying] = costs.get(paying, 0) + int(weight)
    model = Model(variables, clauses, costs)
    return model, _mixed_fixings(model, rng, MOST_FIXED // 2)


@_as_wcnf
def covering(path: Path, rng: random.Random) -> Made:
    """a clause for each row, a variable for each column"""
    numbers = map(int, path.read_text("utf-8").split())
    rows, columns = islice(numbers, 2)
    costs = dict(enumerate(islice(numbers, columns), 1))
    clauses = [list(islice(numbers, next(numbers))) for _ in range(rows)]
    cheap = sorted(costs, key=costs.__getitem__)[:CHEAP_COLUMNS]

    def fixings() -> Iterator[Fixing]:
        while True:
            chosen = rng.sample(cheap, rng.randint(1, MOST_FIXED))
            yield [rng.choice((column, -column)) for column in chosen]

    return Model(columns, clauses, costs), fixings()


INVERTING = {"nand": "and", "nor": "or", "not": "and", "xnor": "xor"}


def _gate_clauses(kind: str, output: int, inputs: list[int]) -> list[list[int]]:
    if kind in INVERTING:
        kind, output = INVERTING[kind], -output
    if kind == "xor":
        return [
            [
                *(-wire if value else wire for wire, value in zip(inputs, values, strict=True)),
                output if sum(values) % 2 else -output,
            ]
            for values in product((False, True), repeat=len(inputs))
        ]
    if kind == "or":
        output, inputs = -output, [-wire for wire in inputs]
    return [*([-output, wire] for wire in inputs), [output, *(-wire for wire in inputs)]]


@_as_wcnf
def diagnosis(path: Path, rng: random.Random) -> Made:
    """a broken gate costs 1 and may output anything"""
    text = path.read_text("utf-8").lower()
    inputs, outputs = (re.findall(rf"(?m)^{word}\((\w+)\)", text) for word in ("input", "output"))
    gates = re.findall(r"(?m)^\s*(\w+)\s*=\s*(\w+)\((.*)\)", text)
    wire = {name: item for item, name in enumerate(inputs + [gate[0] for gate in gates], 1)}
    rules = [
        _gate_clauses(kind, wire[name], [wire[item.strip()] for item in operands.split(",")])
        for name, kind, operands in gates
    ]
    broken = range(len(wire) + 1, len(wire) + len(gates) + 1)
    clauses = [[flag, *clause] for flag, rule in zip(broken, rules, strict=True) for clause in rule]
    observed = [wire[name] for name in dict.fromkeys(inputs + outputs)]

    def fixings() -> Iterator[Fixing]:
        with Solver("minisat22", bootstrap_with=clauses) as solver:
            while True:
                faulty = rng.sample(range(len(gates)), rng.randint(1, MOST_BROKEN))
                given = [rng.choice((1, -1)) * wire[name] for name in inputs]
                given += [rng.choice((1, -1)) * wire[gates[gate][0]] for gate in faulty]
                given += [-flag for gate, flag in enumerate(broken) if gate not in faulty]
                solver.solve(given)
                values = solver.get_model()
                yield [values[variable - 1] for variable in observed]

    return Model(broken[-1], clauses, dict.fromkeys(broken, 1)), fixings()


class Recipe(NamedTuple):
    kind: Kind
    source: str
    judges: tuple[str, str]


RECIPES = {
    "embtoolkit": Recipe(configuration, "feature-models/embtoolkit.dimacs", ("clingo-usc", "RC2")),
    "fiasco": Recipe(configuration, "feature-models/fiasco-17.10.dimacs", ("clingo-usc", "RC2")),
    "c499": Recipe(diagnosis, "iscas85/c499.bench", ("clingo-usc", "RC2")),
    "c2670": Recipe(diagnosis, "iscas85/c2670.bench", ("clingo-usc", "RC2")),
    "scp42": Recipe(covering, "setcover/scp42.txt", ("HiGHS", "CP-SAT")),
    "auction-paths": Recipe(
        packing, "wcnf/auctions_wt-cat_paths_60_70_0003.txt.wcnf.xz", ("HiGHS", "CP-SAT")
    ),
    "sat100-other": Recipe(random_cnf, "satlib/uf100-430/uf100-03.cnf", ("clingo-bb", "RC2")),
}


def make(recipe: Recipe, data: Path, folder: Path, seed: int, suffix: str, *counts: int) -> None:
    """The folder gets its name once it is whole."""
    draft = folder.with_name(f".{folder.name}")
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir(parents=True)
    try:
        fixings = recipe.kind(data / recipe.source, draft, random.Random(f"{folder.name} {seed}"))
        instances, training = (list(islice(fixings, count)) for count in counts)
        model = read_class(draft)
        optima, second = (list(map(PEERS[name].set_up(model), instances)) for name in recipe.judges)
        if not all(map(agree, optima, second)):
            raise SystemExit(f"{folder.name}: {' and '.join(recipe.judges)} disagree")
        write_fixings(draft / f"instances{suffix}", instances)
        write_fixings(draft / f"training{suffix}", training)
        write_optima(draft / "optima.txt", optima)
        draft.rename(folder)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def make_all(description: str, recipes: dict[str, Recipe], suffix: str, *counts: int) -> None:
    """`counts` are those of the instances to time and to learn from."""
    parser = options(description)
    parser.add_argument("folder", type=Path, help="where the classes go; those there are kept")
    parser.add_argument("--only", nargs="+", choices=recipes, default=recipes)
    parser.add_argument("--seed", type=int, default=0)
    chosen = parser.parse_args()
    if not chosen.shared:
        parser.error("give --shared, or set MINCC_SHARED")
    for name in chosen.only:
        folder = chosen.folder / name
        if not folder.exists():
            make(recipes[name], chosen.shared / "data", folder, chosen.seed, suffix, *counts)
        print(folder, flush=True)


if __name__ == "__main__":
    make_all(__doc__, RECIPES, ".txt", INSTANCES, INSTANCES)
