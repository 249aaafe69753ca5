"""`mincc.compile`: from a model to a program."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from copy import copy
from typing import Any, TypeAlias

from mincc.compiler.branching import branching_of, guide_tables
from mincc.compiler.budget import DEFAULT_MEMORY, Budget
from mincc.compiler.compilation import Compilation, Settings
from mincc.compiler.component import Fixing
from mincc.compiler.forecast import warning_of, with_forecast
from mincc.compiler.pipeline import compile_formula
from mincc.compiler.plan.engines import check_engine
from mincc.compiler.plan.plan import Branching
from mincc.lang.collector import paused_collector
from mincc.lang.instances.files import Instance, given_instances
from mincc.lang.models import read_model
from mincc.lang.python.model import Model
from mincc.lang.tables.cost_tables import CostSource, apply_costs
from mincc.program import Program
from mincc.runtime.asked_rule import asker
from mincc.runtime.costs import CostLike
from mincc.runtime.errors import InstanceError, MinccWarning, OptionError
from mincc.runtime.files import PathLike
from mincc.runtime.formula import Formula
from mincc.runtime.names import Vocabulary
from mincc.runtime.query import FixingLike, all_literals
from mincc.runtime.result import Status
from mincc.runtime.values import plain_number

ModelLike: TypeAlias = PathLike | Formula | Model
Instances: TypeAlias = PathLike | Iterable[FixingLike | Instance] | None

DEFAULT_BUDGET = 60
MAX_INSTANCES = 1000
"""Later instances would add nothing to what the first ones tell."""
CHECK_STEPS = 20_000_000


def compile(
    model: ModelLike,
    *,
    engine: str = "auto",
    budget: float = DEFAULT_BUDGET,
    instances: Instances = None,
    rule: str | Callable[..., Any] | None = None,
    selector: PathLike | Mapping[str, Any] | None = None,
    costs: CostSource | None = None,
    true_cost: CostLike | None = None,
    max_steps: int | None = None,
    seed: int = 0,
    memory: float = DEFAULT_MEMORY,
) -> Program:
    """Compile a model's file, a Model or a Formula.

    `budget` is in seconds of work at a fixed rate, and `memory` in gigabytes. `instances`, a file
    or a list of fixings, are like those to come, and guide the choice of engines. With `max_steps`,
    the program comes with that bound on every solve, or BudgetError is raised.
    """
    seed = checked_seed(seed) % 2**32
    settings = settings_of(engine, rule, selector, max_steps)
    work = Budget.of_seconds(budget, memory)
    formula = formula_of(model, costs, true_cost)
    samples = fixings_of(instances, formula.vocabulary)
    with paused_collector():
        compilation = compile_formula(formula, settings, work, samples, seed)
        compilation = with_forecast(compilation, samples, work, seed)
    program = Program._of(compilation, work, asker(rule) if callable(rule) else None)
    warn_of_model(program, compilation)
    warn_if_slow(compilation)
    return program


def settings_of(
    engine: str,
    rule: str | Callable[..., Any] | None = None,
    selector: PathLike | Mapping[str, Any] | None = None,
    max_steps: int | None = None,
) -> Settings:
    max_steps = plain_number(max_steps)
    if max_steps is not None and (not isinstance(max_steps, int) or max_steps < 0):
        raise OptionError(f"the most steps are a whole number, 0 or more, not {max_steps!r}")
    return Settings(check_engine(engine), branching_of(rule, selector, engine), max_steps)


def formula_of(
    model: ModelLike, costs: CostSource | None = None, true_cost: CostLike | None = None
) -> Formula:
    if isinstance(model, str | os.PathLike):
        return read_model(model, costs=costs, true_cost=true_cost)
    if isinstance(model, Model):
        model = model.formula()
    if not isinstance(model, Formula):
        kind = type(model).__name__
        raise OptionError(f"a model is a path, a mincc.Model or a mincc.Formula, not {kind}")
    # A user who has changed the lowered clauses means those.
    formula = copy(model if model.structure.constraints else model.lowered())
    formula.costs = dict(formula.costs)
    apply_costs(formula, costs, true_cost)
    return formula


def fixings_of(instances: Instances, vocabulary: Vocabulary) -> list[Fixing]:
    """The instances in the formula's literals, with their defaults."""
    given = given_instances(instances, vocabulary)
    fixings = []
    for _, instance in zip(range(MAX_INSTANCES), given, strict=False):
        if isinstance(instance, InstanceError):
            raise instance
        if not isinstance(instance, Instance):
            fixings.append(tuple(all_literals(vocabulary, instance, None)))
            continue
        try:
            fixings.append(tuple(all_literals(vocabulary, instance.fix, instance.remove)))
        except InstanceError as error:
            raise InstanceError(error.cause, instance.place) from None
    return fixings


def warn_of_model(program: Program, compilation: Compilation) -> None:
    _warn_if_infeasible(program, compilation.formula)
    _warn_if_rule_is_idle(compilation)


def warn_if_slow(compilation: Compilation) -> None:
    if message := warning_of(compilation):
        warnings.warn(message, MinccWarning, stacklevel=3)


def _warn_if_infeasible(program: Program, formula: Formula) -> None:
    if program._answer(program._query(()), step_limit=CHECK_STEPS).status is Status.INFEASIBLE:
        from mincc.questions.explanation import conflicting_rules_text

        where = f"{formula.file}: " if formula.file else ""
        unless = " while nothing is removed" if formula.vocabulary.switches else ""
        unless = " while its inputs are false" if formula.vocabulary.inputs else unless
        message = f"{where}the model has no solution{unless}{conflicting_rules_text(formula)}"
        warnings.warn(message, MinccWarning, stacklevel=4)


def _warn_if_rule_is_idle(compilation: Compilation) -> None:
    branching = compilation.settings.branching
    if branching == Branching() or not compilation.plans:
        return
    branching_engines = {"enumerate", "blocks", *(["search"] if guide_tables(branching) else [])}
    if branching_engines.isdisjoint(plan.engine for plan in compilation.plans):
        message = "no component's engine uses the rule or selector; the enumerate engine would"
        warnings.warn(message, MinccWarning, stacklevel=4)


def checked_seed(seed: int) -> int:
    seed = plain_number(seed)
    if not isinstance(seed, int):
        raise OptionError(f"the seed is a whole number, not {seed!r}")
    return seed % 2**64
