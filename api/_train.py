"""`mincc.train`: from formulas of one kind to a selector."""

from collections.abc import Callable, Iterable
from typing import Any

from mincc._compile import DEFAULT_BUDGET, checked_seed
from mincc._dpll import Models, problems_of
from mincc.compiler.branching import checked_rule
from mincc.compiler.budget import Budget
from mincc.compiler.selector import MAX_DEGREE, STATE_TERMS, Selector, SelectorLike, selector_of
from mincc.learning.experiments.named_clauses import require_size
from mincc.learning.selectors import lstd, perceptron
from mincc.learning.selectors.solvers import Solver, one_of
from mincc.runtime.errors import OptionError
from mincc.runtime.parallel.workers import Workers
from mincc.runtime.values import plain_number

MAX_RATE = 1e6
METHODS = {
    "lstd": ("policy", "state", "degree", "rules"),
    "perceptron": ("start", "update", "rate", "updates"),
}
"""Each method, and the options that are its alone."""
DEFAULT_UPDATES = {"dpll": "scaled", "bare-dpll": "scaled", "search": "paper"}
"""The solvers that a perceptron can drive, and the update that did best in each."""

Progress = Callable[[int, int], None]


def train(
    models: Models,
    *,
    method: str = "lstd",
    solver: str | None = None,
    budget: float = DEFAULT_BUDGET,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Selector:
    """Learn how to branch on formulas like these. The number of jobs does not change the result.

    `lstd` learns which rule to use at each node. Its options are `policy`, `state`, `degree` and
    `rules`. `perceptron` learns a priority for literals, and takes `start`, `update`, `rate` and
    `updates`. `budget` is in seconds of work at a fixed rate, shared evenly among the episodes.
    `progress(done, total)` is called after each pass or update.
    """
    learner = _train_lstd if one_of("method", method, METHODS) == "lstd" else _train_perceptron
    options = {name: plain_number(value) for name, value in options.items()}
    for name in options:
        one_of(f"{method} option", name, METHODS[method])
    steps, report = Budget.of_seconds(budget).left, progress or (lambda done, total: None)
    with Workers(jobs, scheduler) as workers:
        return learner(models, solver, steps, checked_seed(seed), workers, report, **options)


def _train_lstd(
    models: Models,
    solver: str | None,
    steps: int,
    seed: int,
    workers: Workers,
    report: Progress,
    policy: str = "all",
    state: str = "size",
    degree: int = 7,
    rules: Iterable[str] = lstd.PAPER_RULES,
) -> Selector:
    name = one_of("lstd solver", solver or "count", ("count", "dpll"))
    one_of("policy", policy, lstd.POLICIES)
    one_of("state", state, STATE_TERMS)
    require_size("degree", degree, 1, MAX_DEGREE)
    if isinstance(rules, str) or not isinstance(rules, Iterable):
        raise OptionError(f"the rules are a list of names, not {rules!r}")
    names = list(dict.fromkeys(map(checked_rule, rules)))
    if len(names) < 2:
        raise OptionError("a selector needs at least two rules to choose from")
    if "positive-clause" in names:
        raise OptionError("lstd learns from two-way branches, so it cannot use positive-clause")
    problems = problems_of(models)
    if policy == "rnd":
        return lstd.random_policy(names)
    searcher = Solver(name, steps // (len(problems) * lstd.pass_count(policy, names)), seed=seed)
    return lstd.train_lstd(
        problems,
        searcher,
        workers,
        rules=names,
        policy=policy,
        state=state,
        degree=degree,
        report=report,
    )


def _train_perceptron(
    models: Models,
    solver: str | None,
    steps: int,
    seed: int,
    workers: Workers,
    report: Progress,
    start: SelectorLike | None = None,
    update: str | None = None,
    rate: float = 0.1,
    updates: int = 40,
) -> Selector:
    name = one_of("perceptron solver", solver or "dpll", DEFAULT_UPDATES)
    update = one_of("update", update or DEFAULT_UPDATES[name], perceptron.UPDATES)
    require_size("updates", updates, 0, 1_000_000)
    if not isinstance(rate, int | float) or not 0 < rate <= MAX_RATE:
        raise OptionError(f"the rate is above 0 and at most {MAX_RATE:,.0f}, not {rate!r}")
    first = _starting_weights(start or ("activity" if name == "search" else "jw2"))
    problems = problems_of(models)
    episodes = (updates + 1) * (min(len(problems), perceptron.MAX_JUDGES) + 1)
    return perceptron.train_perceptron(
        problems,
        Solver(name, steps // episodes, seed=seed),
        workers,
        start=first,
        update=update,
        rate=rate,
        updates=updates,
        report=report,
    )


def _starting_weights(start: SelectorLike) -> Selector:
    """A rule to imitate, or a perceptron to train further."""
    if isinstance(start, str) and not start.endswith(".json"):
        return perceptron.perceptron_selector(
            perceptron.STARTS[one_of("start", start, perceptron.STARTS)]
        )
    selector = selector_of(start)
    if selector["method"] != "perceptron":
        raise OptionError(f"the start must be a perceptron, and this is '{selector['method']}'")
    return selector
