"""What a program holds, as plain JSON values."""

from collections.abc import Iterator
from typing import Any

from mincc.compiler.compilation import Compilation
from mincc.compiler.plan.plan import Plan
from mincc.runtime.choices import value_text
from mincc.runtime.constraints import Sum
from mincc.runtime.costs import STEPS_PER_SECOND

PUBLIC_ENGINES = {"blocks": "enumerate", "buckets": "search", "duals": "search"}
"""Kernel engines that users know as a method of another."""


def summary_of(compilation: Compilation) -> dict[str, Any]:
    formula, layout, bound = compilation.formula, compilation.layout, compilation.step_bound
    components = [entry for plan in compilation.plans for entry in _entries(plan)]
    vocabulary = formula.vocabulary
    return {
        "name": formula.name,
        "variables": formula.vocabulary.size,
        "helper_variables": compilation.variable_count - formula.vocabulary.size,
        "clauses": len(formula.structure.clauses),
        "choices": {name: list(map(value_text, values)) for name, values, _ in vocabulary.choices},
        "sums": sum(isinstance(item, Sum) for item in formula.structure.constraints),
        "tables": len(formula.structure.tables),
        "inputs": list(map(vocabulary.name, vocabulary.inputs)),
        "priorities": sorted(formula.levels, reverse=True),
        "optional": [switch.name for switch in formula.vocabulary.switches],
        "simplified": {
            "forced": len(layout.reduction.backbone),
            "merged": len(layout.reduction.merged),
            "unconstrained": len(layout.loose),
            "clauses": sum(len(component.clauses) for component in layout.components),
        },
        "lemmas": sum(len(component.lemmas) for component in layout.components),
        "cost_pairs": sum(len(component.pairs) for component in layout.components),
        "engine": compilation.settings.engine,
        "rule": compilation.settings.branching.rule,
        "step_bound": bound,
        "estimated_seconds": None if bound is None or bound > 1e300 else bound / STEPS_PER_SECOND,
        "components": components,
        "learning": dict(compilation.learning),
    }


def entry_of(plan: Plan) -> dict[str, Any]:
    component = plan.component
    return {
        "engine": PUBLIC_ENGINES.get(plan.engine, plan.engine),
        "variables": component.size,
        "clauses": len(component.clauses),
        "lemmas": len(component.lemmas),
        "cost_pairs": len(component.pairs),
        "step_bound": plan.step_bound,
        "form": None,
        "easy": 0,
        "enumerated": component.size,
        **plan.facts,
    }


def _entries(plan: Plan) -> Iterator[dict[str, Any]]:
    """A component that was split into blocks is listed block by block."""
    entry = entry_of(plan)
    blocks = entry.pop("blocks", None)
    if blocks is None:
        yield entry
    for block in blocks or ():
        yield {"why": entry.get("why"), **block, "step_bound": int(block["step_bound"], 16)}
