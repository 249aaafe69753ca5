"""`mincc.generate`: formulas of the branching papers' classes."""

from inspect import signature
from random import Random

from mincc._compile import checked_seed
from mincc.learning.experiments.generators import FAMILIES
from mincc.learning.selectors.solvers import one_of
from mincc.runtime.formula import Formula
from mincc.runtime.values import plain_number


def generate(family: str, *, seed: int = 0, **sizes: int) -> Formula:
    """A formula of random-3cnf, rdup, reliability, planar-colouring or ferry.

    >>> generate("planar-colouring", regions=8, side=5).variable_count
    32
    """
    make = FAMILIES[one_of("family", family, FAMILIES)]
    sizes = {name: plain_number(size) for name, size in sizes.items()}
    for name in sizes:
        one_of(f"{family} size", name, families()[family][1])
    formula = make(Random(checked_seed(seed)), **sizes)
    formula.name = family
    return formula


def families() -> dict[str, tuple[str, dict[str, int]]]:
    """What each family is, and its sizes with their defaults."""
    return {
        family: (make.__doc__ or "", {size.name: size.default for size in sizes})
        for family, make in FAMILIES.items()
        for _, *sizes in [signature(make).parameters.values()]
    }
