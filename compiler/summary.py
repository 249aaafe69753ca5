"""What a program holds, as plain JSON values."""

from collections.abc import Iterator
from typing import Any

from mincc.compiler.compilation import Compilation
from mincc.compiler.lemma_wording import worded_lemmas
from mincc.compiler.plan.plan import Plan
from mincc.runtime.choices import value_text
from mincc.runtime.constraints import Sum
from mincc.runtime.costs import STEPS_PER_SECOND

SHOWN_LEMMAS = 10
PUBLIC_ENGINES = {
    "blocks": "enumerate",
    "buckets": "search",
    "duals": "search",
    "portfolio": "search",
}
"""Kernel engines that users know as a method of another."""


def summary_of(compilation: Compilation) -> dict[str, Any]:
    formula, layout, bound = compilation.formula, compilation.layout, compilation.step_bound
    components = [entry for plan in compilation.plans for entry in _entries(plan)]
    vocabulary = formula.vocabulary
    lemmas = sum(plan.facts.get("lemmas", len(plan.component.lemmas)) for plan in compilation.plans)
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
        "lemmas": lemmas,
        "useful_lemmas": worded_lemmas(compilation).lemmas[:SHOWN_LEMMAS] if lemmas else [],
        "cuts": sum(plan.facts.get("cuts", 0) for plan in compilation.plans),
        "solutions": sum(plan.facts.get("solutions", 0) for plan in compilation.plans),
        "cost_pairs": sum(len(component.pairs) for component in layout.components),
        "engine": compilation.settings.engine,
        "rule": compilation.settings.branching.rule,
        "step_bound": bound,
        "estimated_seconds": None if bound is None or bound > 1e300 else bound / STEPS_PER_SECOND,
        "forecast": dict(compilation.forecast),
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
    entry.pop("plans", None)
    blocks = entry.pop("blocks", None)
    if blocks is None:
        yield entry
    for block in blocks or ():
        yield {"why": entry.get("why"), **block, "step_bound": int(block["step_bound"], 16)}
