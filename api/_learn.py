"""`mincc.learn`: makes a program faster."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any, TypeAlias

from mincc._compile import (
    DEFAULT_BUDGET,
    MAX_INSTANCES,
    Instances,
    checked_seed,
    compile,
    fixings_of,
    formula_of,
)
from mincc.compiler.budget import Budget
from mincc.compiler.compilation import Compilation
from mincc.compiler.pipeline import compile_formula
from mincc.compiler.plan.engines import check_engine
from mincc.lang.collector import paused_collector
from mincc.lang.instances.files import read_instances
from mincc.learning.experiments.curves import MOST_STEPS, comparison, sizes_of
from mincc.learning.learn import learn_compilation
from mincc.learning.lemmas.stopping import Stop
from mincc.learning.sampling import Sampler
from mincc.program import Program
from mincc.runtime.errors import OptionError
from mincc.runtime.files import PathLike
from mincc.runtime.formula import Formula
from mincc.runtime.parallel.workers import Workers

Progress: TypeAlias = Callable[[str, float], None]
"""Is told what is going on, and the share of the work that is done."""

MEASURING_SHARE = 0.1
HURRIED_STEPS = 10_000_000


def learn(
    program: Program | PathLike | Formula,
    instances: Instances = None,
    budget: float = DEFAULT_BUDGET,
    seed: int = 0,
    *,
    engine: str | None = None,
    sat_only: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **compile_options: Any,
) -> Program:
    """Give a new program that solves the same class in fewer steps.

    `instances`, a file or a list of fixings, are like those to come; without them, learning draws
    its own. `engine` changes the engine, which otherwise stays as it was compiled. `sat_only`
    learns no cost pairs. A model is compiled first, with a budget of the same size and any further
    options of `compile`.

    Ctrl-C, like the end of the budget, gives what has been learned so far. The new program's
    `summary()["learning"]` says why learning stopped, and holds the figures before and after.
    """
    work = Budget.of_seconds(budget)
    seed = checked_seed(seed) % 2**32
    if engine is not None:
        check_engine(engine)
    tell = progress or (lambda *_: None)
    with Workers(jobs, scheduler) as workers:
        just_compiled = not isinstance(program, Program)
        if not isinstance(program, Program):
            tell("compiling", 0)
            program, instances = _compiled(
                program, instances, budget, seed, engine, compile_options
            )
        elif given := [name for name, value in compile_options.items() if value is not None]:
            raise OptionError(f"the program is compiled already; `{given[0]}` is for a model")
        start = before = Compilation.of(program)
        fixings = fixings_of(instances, before.formula.vocabulary)
        sampler = Sampler.of(before.formula.vocabulary, fixings, seed)
        total = work.left
        learning = work.share(1 - min(MEASURING_SHARE, MOST_STEPS / (total + 1)))

        def report(message: str) -> None:
            tell(message, 1 - work.left / total if total else 1)

        if engine not in (None, before.settings.engine):
            report("compiling")
            settings, just_compiled = replace(before.settings, engine=engine), True
            with paused_collector():
                start = compile_formula(before.formula, settings, learning, fixings, sampler.seed)
        after = learn_compilation(
            start,
            sampler,
            learning,
            workers,
            report,
            sat_only=sat_only,
            just_compiled=just_compiled,
        )
    if after.learning["stop"] != Stop.INTERRUPTED:
        with suppress(KeyboardInterrupt):
            report("measuring")
            programs = program, Program._of(after, None, program._ask)
            figures = comparison(programs, (before, after), sampler, work)
            return Program._of(_noting(after, figures), None, program._ask)
    sizes = {"before": sizes_of(before), "after": sizes_of(after), "stop": Stop.INTERRUPTED.value}
    return Program._of(_noting(after, sizes), Budget(HURRIED_STEPS), program._ask)


def _compiled(
    model: PathLike | Formula,
    instances: Instances,
    budget: float,
    seed: int,
    engine: str | None,
    options: dict[str, Any],
) -> tuple[Program, Instances]:
    """Also gives the instances in a form that can be read a second time."""
    if isinstance(model, str | os.PathLike) and os.fspath(model).lower().endswith(".mcc"):
        raise OptionError(f"{model} is a program; open it with `mincc.load` first")
    formula = formula_of(model, options.pop("costs", None), options.pop("true_cost", None))
    if isinstance(instances, str | os.PathLike):
        instances = read_instances(instances, formula.vocabulary)  # type: ignore[assignment]
    if isinstance(instances, Iterator):
        instances = list(islice(instances, MAX_INSTANCES))
    options |= {"engine": engine or "auto", "budget": budget, "instances": instances, "seed": seed}
    return compile(formula, **options), instances


def _noting(compilation: Compilation, figures: dict[str, Any]) -> Compilation:
    return replace(compilation, learning={**compilation.learning, **figures})
