"""Measures a program before and after learning, on instances that learning has not seen."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from mincc.compiler.budget import Budget
from mincc.compiler.compilation import Compilation
from mincc.compiler.component import Fixing
from mincc.compiler.plan.tuning import LEAST_LIMIT, SOLVE_STEPS
from mincc.compiler.summary import summary_of
from mincc.learning.sampling import ROUND_SIZE, Sampler
from mincc.runtime.costs import steps_text
from mincc.runtime.result import Status
from mincc.runtime.solver import Solver

LEVELS = 12
STAGES = ("before", "after")


class Reading(NamedTuple):
    steps: int
    cut_short: bool


def comparison(
    programs: Sequence[Solver],
    compilations: Sequence[Compilation],
    sampler: Sampler,
    budget: Budget,
) -> dict[str, Any]:
    """JSON values for `before`, `after` and `curves`. The budget decides how many instances.

    Mean and worst are over the user's held-out instances if there are any, and otherwise over
    those of the curves.
    """
    held_out = list(_readings(programs, sampler.held_out[:ROUND_SIZE], budget.share(0.5)))
    levels = range(min(LEVELS, len(sampler.fixable)) + 1)
    random = sampler.random("curves")
    wanted = [0, *(level for _ in range(ROUND_SIZE) for level in levels[1:])]
    drawn = [sampler.instance(level, random) for level in wanted]
    readings = list(_readings(programs, drawn, budget, at_least=len(levels)))
    curves: dict[str, Any] = {"fixed": list(levels)}
    found: dict[str, Any] = {"curves": curves, "fresh_instances": len(held_out or readings)}
    for stage, (name, compilation) in enumerate(zip(STAGES, compilations, strict=True)):
        by_level = [
            _statistics(
                [row[stage] for at, row in zip(wanted, readings, strict=False) if at == level]
            )
            for level in levels
        ]
        curves[name] = {
            key: [item[f"{key}_steps"] for item in by_level] for key in ("mean", "worst")
        }
        found[name] = sizes_of(compilation) | _statistics(
            [row[stage] for row in held_out or readings]
        )
    return found


def sizes_of(compilation: Compilation) -> dict[str, Any]:
    summary = summary_of(compilation)
    bound = summary["step_bound"]
    return {
        "clauses": summary["simplified"]["clauses"],
        "lemmas": summary["lemmas"],
        "cost_pairs": summary["cost_pairs"],
        "cuts": summary["cuts"],
        "solutions": summary["solutions"],
        "enumerated": sum(component["enumerated"] for component in summary["components"]),
        "step_bound": None if bound is None else steps_text(bound),
    }


def _readings(
    programs: Sequence[Solver],
    fixings: Sequence[Fixing],
    budget: Budget,
    at_least: int = 1,
) -> Iterator[list[Reading]]:
    limit = max(budget.left // 4, LEAST_LIMIT)
    vocabulary = programs[0]._image.vocabulary
    switches = {switch.variable: switch for switch in vocabulary.switches}
    for count, fixing in enumerate(fixings):
        if count >= at_least and not budget.left:
            return
        literals = [literal for literal in fixing if abs(literal) not in switches]
        off = [switches[-literal] for literal in fixing if -literal in switches]
        removed, gone = [switch.name for switch in off], {switch.removes for switch in off}
        if gone.intersection(literals):
            continue  # the user's instance fixes a variable that it removes
        row = []
        for program in programs:
            step_limit = max(min(limit, budget.left), LEAST_LIMIT, limit // 16)
            result = program._answer(program._query(literals, removed), step_limit=step_limit)
            budget.spend(result.stats.steps + SOLVE_STEPS)
            row.append(
                Reading(result.stats.steps, result.status in (Status.FEASIBLE, Status.UNKNOWN))
            )
        yield row


def _statistics(readings: Sequence[Reading]) -> dict[str, int]:
    steps = [reading.steps for reading in readings]
    return {
        "mean_steps": round(sum(steps) / len(steps)),
        "worst_steps": max(steps),
        "cut_short": sum(reading.cut_short for reading in readings),
    }
