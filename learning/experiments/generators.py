"""The papers' classes of formulas. The same sizes and seed give the same formula."""

from collections.abc import Callable
from itertools import pairwise
from random import Random

from mincc.learning.experiments.ferry import ferry
from mincc.learning.experiments.named_clauses import NamedClauses, require_size
from mincc.runtime.formula import Clause, Formula

COLOURS = 4


def random_3cnf(
    random: Random, variables: int = 50, clauses: int = 200, planted: int = 1
) -> Formula:
    """Random 3-CNF. With `planted` at 1, only clauses that a hidden solution satisfies."""
    require_size("variables", variables, 3, 1_000_000)
    require_size("clauses", clauses, 0, 5_000_000)
    require_size("planted", planted, 0, 1)
    return Formula(
        _random_clauses(random, range(1, variables + 1), clauses, planted), variables=variables
    )


def rdup(random: Random, chain: int = 40, variables: int = 20, clauses: int = 100) -> Formula:
    """Random deep unit propagation: a fixed chain beside a satisfiable random 3-CNF."""
    require_size("chain", chain, 3, 1_000_000)
    require_size("variables", variables, 3, 1_000_000)
    require_size("clauses", clauses, 0, 5_000_000)
    forward = [(-first, -first - 1, first + 2) for first in range(1, chain - 1)]
    backward = [(even, -even - 1) for even in range(2, chain, 2)]
    beside = _random_clauses(random, range(chain + 1, chain + variables + 1), clauses, planted=1)
    return Formula([*forward, *backward, *beside], variables=chain + variables)


def reliability(random: Random, layers: int = 3, width: int = 3, links: int = 2) -> Formula:
    """A feed-forward network; each solution is a set of working links that reaches the sink."""
    require_size("layers", layers, 1, 1000)
    require_size("width", width, 1, 100)
    require_size("links", links, 1, width)
    inner = [[f"n{layer}_{place}" for place in range(width)] for layer in range(layers)]
    model = NamedClauses()
    for earlier, later in pairwise([["source"], *inner, ["sink"]]):
        for node in later:
            takes_all = node == "sink" or len(earlier) < links
            carriers = []
            for origin in earlier if takes_all else sorted(random.sample(earlier, links)):
                works, reached = model[f"works({origin},{node})"], model[f"reached({origin})"]
                carries = model[f"carries({origin},{node})"]
                model.clauses += [
                    (-carries, works),
                    (-carries, reached),
                    (carries, -works, -reached),
                ]
                carriers.append(carries)
            reached = model[f"reached({node})"]
            model.clauses += [(-reached, *carriers), *((reached, -item) for item in carriers)]
    model.clauses += [(model["reached(source)"],), (model["reached(sink)"],)]
    return model.formula()


def planar_colouring(random: Random, regions: int = 8, side: int = 5) -> Formula:
    """Four colours for a map of regions grown at random on a square grid."""
    require_size("side", side, 1, 300)
    require_size("regions", regions, 1, side * side)
    model = NamedClauses()
    colours = [
        [model[f"colour({region},{colour})"] for colour in range(COLOURS)]
        for region in range(regions)
    ]
    for choices in colours:
        model.exactly_one(choices)
    for first, second in _borders(random, regions, side):
        model.clauses += [(-a, -b) for a, b in zip(colours[first], colours[second], strict=True)]
    return model.formula()


FAMILIES: dict[str, Callable[..., Formula]] = {
    "random-3cnf": random_3cnf,
    "rdup": rdup,
    "reliability": reliability,
    "planar-colouring": planar_colouring,
    "ferry": ferry,
}
"""Each takes a source of randomness, then whole-number sizes that have defaults."""


def _random_clauses(random: Random, variables: range, count: int, planted: int) -> list[Clause]:
    solution = {random.choice((item, -item)) for item in variables}
    clauses: list[Clause] = []
    while len(clauses) < count:
        clause = tuple(random.choice((item, -item)) for item in random.sample(variables, 3))
        if not (planted and solution.isdisjoint(clause)):
            clauses.append(clause)
    return clauses


def _borders(random: Random, regions: int, side: int) -> list[tuple[int, int]]:
    def around(x: int, y: int) -> list[tuple[int, int]]:
        steps = ((x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1))
        return [cell for cell in steps if min(cell) >= 0 and max(cell) < side]

    growing = random.sample([(x, y) for x in range(side) for y in range(side)], regions)
    labels = {cell: region for region, cell in enumerate(growing)}
    while growing:
        place = random.randrange(len(growing))
        unlabelled = [cell for cell in around(*growing[place]) if cell not in labels]
        if unlabelled:
            growing.append(random.choice(unlabelled))
            labels[growing[-1]] = labels[growing[place]]
        else:
            growing[place] = growing[-1]
            growing.pop()
    pairs = {(labels[cell], labels[other]) for cell in labels for other in around(*cell)}
    return sorted(pair for pair in pairs if pair[0] < pair[1])
