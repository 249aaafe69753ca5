"""`mincc.compare`: rules and selectors over one set of formulas."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TypeVar

from mincc._compile import checked_seed
from mincc._dpll import Models, problems_of
from mincc.compiler.branching import branching_of
from mincc.compiler.budget import Budget
from mincc.compiler.plan.plan import Branching
from mincc.compiler.selector import RULE_NAMES, SelectorLike
from mincc.learning.experiments.comparison import MEASURES, Candidate, Comparison, run_candidates
from mincc.learning.selectors.solvers import SOLVERS, Solver, one_of
from mincc.runtime.asked_rule import RuleFunction
from mincc.runtime.errors import OptionError
from mincc.runtime.files import PathLike
from mincc.runtime.parallel.workers import Workers

DEFAULT_BUDGET = 1

Item = TypeVar("Item")


def compare(
    models: Models,
    *,
    rules: Iterable[str | RuleFunction] | None = None,
    selectors: Iterable[PathLike] | Mapping[str, SelectorLike] = (),
    solver: str = "count",
    measure: str = "nodes",
    budget: float = DEFAULT_BUDGET,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Comparison:
    """Run each rule and selector on each formula, for at most `budget` seconds of work a run.

    `rules` are names or functions; all sixteen by default. The `search` solver has one rule of its
    own, named `default`. `selectors` are files, or a mapping from names to selectors.
    """
    one_of("measure", measure, MEASURES)
    limit = Budget.of_seconds(budget).left
    searcher = Solver(one_of("solver", solver, SOLVERS), limit, seed=checked_seed(seed))
    if rules is None:
        rules = ["default"] if solver == "search" else RULE_NAMES
    entries = [*map(_entry_of_rule, _listed("rules", rules)), *_entries_of_selectors(selectors)]
    names = [name for name, _ in entries]
    if not names:
        raise OptionError("give at least one rule or selector to compare")
    for name in names:
        if names.count(name) > 1:
            raise OptionError(f"two of the rules and selectors are named '{name}'")
    problems = problems_of(models)
    with Workers(jobs, scheduler) as workers:
        return Comparison(run_candidates(problems, dict(entries), searcher, workers), measure)


def _entry_of_rule(rule: str | RuleFunction) -> tuple[str, Candidate]:
    if callable(rule):
        return getattr(rule, "__name__", "python"), Candidate(branching_of(rule), rule)
    return rule, Candidate(Branching() if rule == "default" else branching_of(rule))


def _entries_of_selectors(
    selectors: Iterable[PathLike] | Mapping[str, SelectorLike],
) -> list[tuple[str, Candidate]]:
    named: Iterable[tuple[str, SelectorLike]]
    if isinstance(selectors, Mapping):
        named = selectors.items()
    else:
        paths = _listed("selectors", selectors)
        if not all(isinstance(path, str | os.PathLike) for path in paths):
            raise OptionError("a selector that is no file needs a name: give {name: selector}")
        named = [(Path(path).stem, path) for path in paths]
    return [(name, Candidate(branching_of(selector=selector))) for name, selector in named]


def _listed(kind: str, items: Iterable[Item]) -> list[Item]:
    if isinstance(items, str) or not isinstance(items, Iterable):
        raise OptionError(f"the {kind} are a list, not {items!r}")
    return list(items)
