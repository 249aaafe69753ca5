"""Chooses each component's engine: the one that does least work on sample instances."""

from mincc.compiler.component import Component
from mincc.compiler.engines import METHODS, build
from mincc.compiler.plan import Plan, Request


def choose_plan(component: Component, engine: str, request: Request) -> Plan:
    plan = build(METHODS["enumerate" if engine == "auto" else engine][-1], component, request)
    assert plan
    return plan


def lowest_bound_plan(plan: Plan, engine: str, request: Request) -> Plan:
    return plan
