"""`mincc.learn`: makes a program faster."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeAlias

from mincc._compile import (
    DEFAULT_BUDGET,
    Instances,
    ModelLike,
    checked_seed,
    fixings_of,
    formula_of,
    settings_of,
    warn_if_slow,
    warn_of_model,
)
from mincc.compiler.budget import DEFAULT_MEMORY, Budget
from mincc.compiler.compilation import Compilation
from mincc.compiler.forecast import with_forecast
from mincc.compiler.pipeline import compile_formula
from mincc.compiler.plan.engines import check_engine
from mincc.lang.collector import paused_collector
from mincc.learning.experiments.curves import comparison, sizes_of
from mincc.learning.learn import FACT_KINDS, learn_compilation
from mincc.learning.lemmas.stopping import Stop
from mincc.learning.sampling import Sampler
from mincc.program import Program
from mincc.runtime.asked_rule import asker
from mincc.runtime.errors import OptionError, suggestion
from mincc.runtime.parallel.workers import Workers

Progress: TypeAlias = Callable[[str, float], None]
"""Is told what is going on, and the share of the work that is done."""

COMPILING_SHARE = 0.5
"""What compiling leaves of it goes to learning."""
MEASURING_SHARE = 0.08
HURRIED_STEPS = 10_000_000


def learn(
    program: Program | ModelLike,
    instances: Instances = None,
    budget: float = DEFAULT_BUDGET,
    seed: int = 0,
    *,
    engine: str | None = None,
    sat_only: bool = False,
    without: Iterable[str] = (),
    memory: float = DEFAULT_MEMORY,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **compile_options: Any,
) -> Program:
    """Give a new program that solves the same class in fewer steps.

    `instances`, a file or a list of fixings, are like those to come; without them, learning draws
    its own. `engine` changes the engine, which otherwise stays as it was compiled. `sat_only`
    learns no cost pairs, and the search engine learns none of the `FACT_KINDS` in `without`. A
    model is compiled first, within the same budget and with any further options of `compile`.

    Ctrl-C, like the end of the budget, gives what has been learned so far. The new program's
    `summary()["learning"]` says why learning stopped, and holds the figures before and after.
    """
    work = Budget.of_seconds(budget, memory)
    seed, total = checked_seed(seed) % 2**32, work.left
    unwanted = _kinds(without) | ({"cost pairs"} if sat_only else set())
    if engine is not None:
        check_engine(engine)
    learning = work.share(1 - MEASURING_SHARE)

    def report(message: str) -> None:
        if progress:
            progress(message, 1 - work.left / total if total else 1)

    with Workers(jobs, scheduler) as workers:
        if isinstance(program, Program):
            if given := [name for name, value in compile_options.items() if value is not None]:
                raise OptionError(f"the program is compiled already; `{given[0]}` is for a model")
            start = before = Compilation.of(program)
            formula, settings = before.formula, before.settings
            compiles = engine not in (None, settings.engine)
            settings = replace(settings, engine=engine or settings.engine)
        else:
            if isinstance(program, str | os.PathLike) and str(program).lower().endswith(".mcc"):
                raise OptionError(f"{program} is a program; open it with `mincc.load` first")
            costs = (compile_options.pop(name, None) for name in ("costs", "true_cost"))
            formula, compiles = formula_of(program, *costs), True
            settings = settings_of(engine or "auto", **compile_options)
        fixings = fixings_of(instances, formula.vocabulary)
        sampler = Sampler.of(formula.vocabulary, fixings, seed)
        if compiles:
            report("compiling")
            compiling = learning.share(COMPILING_SHARE)
            with paused_collector():
                start = compile_formula(formula, settings, compiling, sampler.traffic, seed)
        if not isinstance(program, Program):
            rule, before = compile_options.get("rule"), start
            program = Program._of(
                start, learning.share(0.05), asker(rule) if callable(rule) else None
            )
            warn_of_model(program, start)
        after = learn_compilation(start, sampler, learning, workers, report, unwanted, compiles)
    if after.learning["stop"] != Stop.INTERRUPTED:
        with suppress(KeyboardInterrupt):
            report("measuring")
            return _measured(program, before, after, sampler, work)
    sizes = {"before": sizes_of(before), "after": sizes_of(after), "stop": Stop.INTERRUPTED.value}
    return Program._of(_noting(after, sizes), Budget(HURRIED_STEPS), program._ask)


def _kinds(names: Iterable[str]) -> set[str]:
    kinds = {names} if isinstance(names, str) else set(names)
    for name in sorted(map(str, kinds.difference(FACT_KINDS))):
        near = suggestion(name, FACT_KINDS) or f"; choose from {', '.join(FACT_KINDS)}"
        raise OptionError(f"unknown kind of fact '{name}'{near}")
    return kinds


def _measured(
    old: Program, before: Compilation, after: Compilation, sampler: Sampler, budget: Budget
) -> Program:
    storing = max(budget.left // 2, HURRIED_STEPS)
    same = len(after.plans) == len(before.plans) == after.learning["unchanged_components"]
    new = (
        old
        if same and after.settings == before.settings
        else Program._of(after, Budget(storing), old._ask)
    )
    share = budget.share(at_most=int(MEASURING_SHARE * (budget.left + budget.spent)))
    figures = comparison((old, new), (before, after), sampler, share.share(0.7))
    after = with_forecast(_noting(after, figures), sampler.held_out, budget, sampler.seed)
    warn_if_slow(after)
    return Program._of(after, Budget(storing), old._ask)


def _noting(compilation: Compilation, figures: dict[str, Any]) -> Compilation:
    return replace(compilation, learning={**compilation.learning, **figures})
