"""Builds the search engine's plan: prepares the class, then picks tactics by steps on samples."""

from dataclasses import replace

from mincc.compiler.branching import guide_tables
from mincc.compiler.component import Component
from mincc.compiler.plan import Plan, Request
from mincc.compiler.search.preparation import Preparation
from mincc.compiler.search.tactics import Tactics


def build(component: Component, request: Request) -> Plan:
    prepared = Preparation.of(component)
    tactics = Tactics()
    if request.budget.left:
        prepared = prepared.reformulated(tactics, request.budget.share(0.5, 100_000_000))
    if guide := guide_tables(request.branching):
        plan = prepared.plan(tactics)
        return replace(plan, tables={**plan.tables, "guide": guide})
    if prepared.is_tight:
        tactics = replace(tactics, lazy_steps=300_000)
    return prepared.plan(tactics)
