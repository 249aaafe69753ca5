"""`mincc.dpll`: one plain search."""

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import TypeAlias

from mincc._compile import ModelLike, checked_seed, formula_of
from mincc.compiler.branching import branching_of
from mincc.compiler.selector import SelectorLike
from mincc.learning.selectors.solvers import SOLVERS, Problem, Search, Solver, one_of
from mincc.runtime.asked_rule import RuleFunction
from mincc.runtime.errors import OptionError
from mincc.runtime.query import FixingLike, RemovalLike, all_literals

Models: TypeAlias = ModelLike | Iterable[ModelLike]


def dpll(
    model: ModelLike,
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

    >>> from mincc import Formula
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
    if solver == "count":
        formula.vocabulary.remind("count")
        formula.vocabulary.remind("solutions")
    problem = Problem.of(formula, all_literals(formula.vocabulary, fixing, remove))
    done = searcher.solve(problem, branching)
    return replace(done, literals=done.literals and done.literals[: formula.vocabulary.size])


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
