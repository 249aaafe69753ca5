"""Makes held-out classes for the hard race, to check that gains carry over. Never tune on them.

Models are made up here, or come from data/ in --shared. Two peers must agree on every optimum.

Example: python benchmarks/make_hard_classes.py build/held-out
"""

import shutil
from collections.abc import Iterable, Iterator, Sequence
from graphlib import TopologicalSorter
from itertools import product
from math import exp
from pathlib import Path
from random import Random

from make_classes import Recipe, make_all, packing, read_dimacs
from pysat.solvers import Solver
from racing.classes import (
    TWIN,
    Fixing,
    Model,
    Sum,
    at_least,
    read_class,
    write_lines,
    write_model,
)

INSTANCES, TRAINING = 30, 300
MOST_FIXED = 6


def _at_most(weights: dict[int, int], most: int) -> Sum:
    return at_least({literal: -weight for literal, weight in weights.items()}, -most)


def _between(least: int, most: int, literals: Iterable[int]) -> list[Sum]:
    ones = dict.fromkeys(literals, 1)
    return [Sum(ones, least), _at_most(ones, most)][not least :]


def _write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    write_lines(path, (",".join(map(str, row)) for row in [header, *rows]))


def _random_fixings(variables: int, rng: Random) -> Iterator[Fixing]:
    while True:
        chosen = rng.sample(range(1, variables + 1), rng.randint(1, MOST_FIXED))
        yield [rng.choice((variable, -variable, -variable)) for variable in chosen]


def network(source: Path, folder: Path, rng: Random) -> Iterator[Fixing]:
    """The evidence is some leaves of a sample from the network."""
    shutil.copyfile(source, folder / "model.bif.gz")
    choices, tables = read_class(folder)
    parents = {scope[-1]: scope[:-1] for scope, _ in tables}
    rows = {scope[-1]: rows for scope, rows in tables}
    leaves = sorted(choices.keys() - {name for names in parents.values() for name in names})

    def evidence() -> Fixing:
        sample: dict[str, int] = {}
        for node in TopologicalSorter(parents).static_order():
            given = tuple(sample[name] for name in parents[node])
            chances = {row[-1]: exp(-cost) for row, cost in rows[node].items() if row[:-1] == given}
            [sample[node]] = rng.choices(list(chances), list(chances.values()))
        seen = rng.sample(leaves, rng.randint(1, len(leaves)))
        return {name: choices[name][sample[name]] for name in seen}

    return iter(evidence, None)


def product_range(_: Path, folder: Path, rng: Random) -> Iterator[Fixing]:
    """Each option follows the version and a few options near it. Instances are parts of sales."""
    sizes = [48, *(rng.choice((2, 2, 2, 3, 3, 4, 6, 9)) for _ in range(120))]
    sales = [[rng.randrange(sizes[0])] for _ in range(2000)]
    lines = ["# A made-up range of vans"]
    for choice, size in enumerate(sizes):
        values = ", ".join(f"x{value}" for value in range(size))
        prices = ", ".join(f"x{value}: {rng.randrange(10, 1000)}" for value in range(size))
        lines.append(f"choice c{choice} in {{{values}}} cost {{{prices}}}")
    for choice, size in enumerate(sizes[1:], 1):
        near = range(max(1, choice - 7), choice)
        given = [0, *sorted(rng.sample(near, min(len(near), rng.randint(0, 2))))]
        offered = {
            row: rng.sample(range(size), rng.randint(1, (size + 2) // 2))
            for row in product(*(range(sizes[other]) for other in given))
        }
        for sale in sales:
            sale.append(rng.choice(offered[tuple(sale[other] for other in given)]))
        sold = {tuple(sale[other] for other in given) for sale in sales}
        kept = [row for row in offered if row in sold]
        rows = ([f"x{item}" for item in (*row, value)] for row in kept for value in offered[row])
        names = [f"c{other}" for other in (*given, choice)]
        _write_csv(folder / f"t{choice}.csv", names, rows)
        scope = ", ".join(names)
        lines.append(f'rule t{choice}: ({scope}) in csv "t{choice}.csv" ({scope})')
    write_lines(folder / "model.lgc", lines)

    def part() -> Fixing:
        sale, asked = rng.choice(sales), rng.sample(range(1, len(sizes)), rng.randint(1, 20))
        return {f"c{choice}": f"x{sale[choice]}" for choice in asked}

    return iter(part, None)


GUARDS = """# A made-up roster of guards. An instance gives some of them days off.
set Guard = 1..{guards}
set Day = 1..{days}
set Watch = 1..3
var stands(Guard, Day, Watch) cost csv "wishes.csv" (guard, day, watch, points)
rule once(g in Guard, d in Day): atmost 1 (stands(g, d, w) for w in Watch)
rule staffed(d in Day, w in Watch): exactly 3 (stands(g, d, w) for g in Guard)
rule sleep(g in Guard, d in 1..{days} - 1, w in 1..2): stands(g, d, 3) -> not stands(g, d + 1, w)
rule rest(g in Guard, d in 1..{days} - 4): atmost 4 (stands(g, e, w) for e in d..d + 4, w in Watch)
rule enough(g in Guard): atleast 7 (stands(g, d, w) for d in Day, w in Watch)
rule fair(g in Guard): atmost 9 (stands(g, d, w) for d in Day, w in Watch)
rule nights(g in Guard): atmost 3 (stands(g, d, 3) for d in Day)
"""


def roster(_: Path, folder: Path, rng: Random) -> Iterator[Fixing]:
    guards, days, watches = range(1, 15), range(1, 13), range(1, 4)
    stands = {key: item for item, key in enumerate(product(guards, days, watches), 1)}
    wishes = {key: rng.choice((0, 0, 1, 2, 3, 5, 8)) for key in stands}
    clauses, sums = [], []
    for day, watch in product(days, watches):
        sums += _between(3, 3, (stands[guard, day, watch] for guard in guards))
    for guard in guards:
        for length, least, most in (1, 0, 1), (5, 0, 4), (len(days), 7, 9):
            for first in range(len(days) - length + 1):
                keys = product([guard], days[first : first + length], watches)
                sums += _between(least, most, map(stands.__getitem__, keys))
        sums += _between(0, 3, (stands[guard, day, 3] for day in days))
        for day, watch in product(days[:-1], watches[:-1]):
            clauses.append([-stands[guard, day, 3], -stands[guard, day + 1, watch]])
    costs = {stands[key]: points for key, points in wishes.items() if points}
    (folder / "model.lgc").write_text(GUARDS.format(guards=len(guards), days=len(days)))
    rows = ((*key, points) for key, points in wishes.items())
    _write_csv(folder / "wishes.csv", ["guard", "day", "watch", "points"], rows)
    write_model(folder / TWIN, Model(len(stands), clauses, costs, sums), "model.lgc as rows")

    def days_off() -> Fixing:
        away = rng.sample(list(product(guards, days)), rng.randint(2, 10))
        return [-stands[guard, day, watch] for guard, day in away for watch in watches]

    return iter(days_off, None)


PLANTS = """# Made-up plants that supply towns. An instance shuts some plants and keeps another.
set Plant = 1..{plants}
set Town = 1..{towns}
table output(Plant) = csv "plants.csv" (plant, output)
table demand(Town) = csv "towns.csv" (town, demand)
var runs(Plant) cost csv "plants.csv" (plant, upkeep)
var supplies(Plant, Town) cost csv "freight.csv" (plant, town, freight)
rule supplied(t in Town): exactly 1 (supplies(p, t) for p in Plant)
rule running(p in Plant, t in Town): supplies(p, t) -> runs(p)
rule within(p in Plant): sum(demand(t) * supplies(p, t) for t in Town) <= output(p)
"""


def depots(_: Path, folder: Path, rng: Random) -> Iterator[Fixing]:
    plants, towns = range(1, 9), range(1, 29)
    supplies = {key: item for item, key in enumerate(product(plants, towns), len(plants) + 1)}
    sites, places = (
        {item: complex(rng.random(), rng.random()) for item in items} for items in (plants, towns)
    )
    demand = {town: rng.randint(3, 15) for town in towns}
    output = {plant: rng.randint(60, 100) for plant in plants}
    costs = {plant: rng.randint(400, 900) for plant in plants}
    clauses, sums = [], []
    for (plant, town), variable in supplies.items():
        costs[variable] = 1 + round(40 * demand[town] * abs(sites[plant] - places[town]))
        clauses.append([-variable, plant])
    for town in towns:
        sums += _between(1, 1, (supplies[plant, town] for plant in plants))
    for plant in plants:
        sums.append(
            _at_most({supplies[plant, item]: demand[item] for item in towns}, output[plant])
        )
    (folder / "model.lgc").write_text(PLANTS.format(plants=len(plants), towns=len(towns)))
    rows = ((plant, output[plant], costs[plant]) for plant in plants)
    _write_csv(folder / "plants.csv", ["plant", "output", "upkeep"], rows)
    _write_csv(folder / "towns.csv", ["town", "demand"], demand.items())
    rows = ((*key, costs[variable]) for key, variable in supplies.items())
    _write_csv(folder / "freight.csv", ["plant", "town", "freight"], rows)
    write_model(folder / TWIN, Model(len(costs), clauses, costs, sums), "model.lgc as rows")

    def plan() -> Fixing:
        kept, *shut = rng.sample(plants, rng.randint(2, 4))
        return [kept, *(-plant for plant in shut), -rng.choice(list(supplies.values()))]

    return iter(plan, None)


def budgets(source: Path, folder: Path, rng: Random) -> Iterator[Fixing]:
    """A feature model that must reach the score of a random product, with less weight."""
    variables, clauses = read_dimacs(source)
    costs, scores, weights = (
        {variable: rng.randint(1, most) for variable in range(1, variables + 1)}
        for most in (100, 50, 50)
    )
    with Solver("minisat22", bootstrap_with=clauses) as solver:
        solver.set_phases([rng.choice((variable, -variable)) for variable in costs])
        solver.solve()
        sample = [literal for literal in solver.get_model() if literal > 0]
    score, weight = (sum(map(figures.get, sample)) for figures in (scores, weights))
    sums = [Sum(scores, score), _at_most(weights, weight * 9 // 10)]
    origin = f"{source.name}, with costs, scores and weights at random"
    write_model(folder / "model.opb", Model(variables, clauses, costs, sums), origin)
    return _random_fixings(variables, rng)


def linear(source: Path, folder: Path, rng: Random) -> Iterator[Fixing]:
    shutil.copyfile(source, folder / "model.opb")
    return _random_fixings(read_class(folder).variables, rng)


TABLES, SUMS, CLAUSES = ("elimination", "toulbar2-kept"), ("CP-SAT", "HiGHS"), ("clingo-usc", "RC2")
CLASSIFIER = "MaxSATQueriesinInterpretableClassifiers_wt-transfusion_test_7_DNF_3_5"
RECIPES = {
    "water": Recipe(network, "bayes/water.bif.gz", TABLES),
    "win95pts": Recipe(network, "bayes/win95pts.bif.gz", TABLES),
    "vans": Recipe(product_range, "", TABLES),
    "guards": Recipe(roster, "", SUMS),
    "plants": Recipe(depots, "", SUMS),
    "toybox-budgets": Recipe(budgets, "feature-models/toybox.dimacs", SUMS),
    "pipex": Recipe(linear, "opb/pipex.opb", SUMS),
    "transfusion": Recipe(packing, f"wcnf/{CLASSIFIER}.wcnf.xz", CLAUSES),
}

if __name__ == "__main__":
    make_all(__doc__, RECIPES, ".jsonl", INSTANCES, TRAINING)
