"""`mincc.dpll` and `mincc.generate`: one plain search, and formulas to search."""

import os
from collections.abc import Iterable
from dataclasses import replace
from inspect import signature
from random import Random
from typing import TypeAlias

from mincc._compile import formula_of
from mincc.compiler.branching import branching_of
from mincc.compiler.selector import SelectorLike
from mincc.learning.experiments.generators import FAMILIES
from mincc.learning.selectors.solvers import SOLVERS, Problem, Search, Solver, one_of
from mincc.runtime.asked_rule import RuleFunction
from mincc.runtime.errors import OptionError
from mincc.runtime.files import PathLike
from mincc.runtime.formula import Formula
from mincc.runtime.query import FixingLike, RemovalLike, all_literals

Models: TypeAlias = PathLike | Formula | Iterable[PathLike | Formula]


def dpll(
    model: PathLike | Formula,
    fixing: FixingLike = (),
    remove: RemovalLike = None,
    *,
    solver: str = "dpll",
    rule: str | RuleFunction | None = None,
    selector: SelectorLike | None = None,
    time_limit: float | None = None,
    seed: int = 0,
) -> Search:
    """Look for any solution, or with `solver="count"` count them all. Costs are ignored.

    >>> dpll(Formula([[1, 2], [-1, 3]]), solver="count", rule="moms").count
    4
    """
    branching = branching_of(rule, selector, solver)
    searcher = Solver(
        one_of("solver", solver, SOLVERS),
        time_limit=time_limit,
        seed=checked_seed(seed),
        function=rule if callable(rule) else None,
    )
    formula = formula_of(model)
    problem = Problem.of(formula, all_literals(formula.vocabulary, fixing, remove))
    done = searcher.solve(problem, branching)
    return replace(done, literals=done.literals and done.literals[: formula.vocabulary.size])


def generate(family: str, *, seed: int = 0, **sizes: int) -> Formula:
    """A formula of random-3cnf, rdup, reliability, planar-colouring or ferry.

    >>> generate("planar-colouring", regions=8, side=5).variable_count
    32
    """
    make = FAMILIES[one_of("family", family, FAMILIES)]
    for name in sizes:
        one_of(f"{family} size", name, sizes_of(family))
    formula = make(Random(checked_seed(seed)), **sizes)
    formula.name = family
    return formula


def sizes_of(family: str) -> dict[str, int]:
    """A family's sizes, and their defaults."""
    _, *sizes = signature(FAMILIES[family]).parameters.values()
    return {size.name: size.default for size in sizes}


def dimacs_of(formula: Formula) -> str:
    """A generated formula's clauses, and its names as comments."""
    names = (f"c {variable} {name}" for variable, name in formula.vocabulary.names.items())
    header = f"p cnf {formula.variable_count} {len(formula.clauses)}"
    clauses = (" ".join(map(str, (*clause, 0))) for clause in formula.clauses)
    return "\n".join([*names, header, *clauses, ""])


def problems_of(models: Models) -> list[Problem]:
    """Each model with nothing fixed and nothing removed."""
    if isinstance(models, str | os.PathLike) or not isinstance(models, Iterable):
        models = [models]
    problems = [
        Problem.of(formula, all_literals(formula.vocabulary, (), None))
        for formula in map(formula_of, models)
    ]
    if not problems:
        raise OptionError("give at least one formula")
    return problems


def checked_seed(seed: int) -> int:
    if not isinstance(seed, int):
        raise OptionError(f"the seed is a whole number, not {seed!r}")
    return seed % 2**64
