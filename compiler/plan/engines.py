"""The engines. Each method is a package with a `build`, and an `Engine` in the kernel."""

from importlib import import_module

from mincc.compiler.component import Component
from mincc.compiler.plan.plan import Plan, Request
from mincc.runtime.errors import OptionError, suggestion

ENGINE_NAMES = ("auto", "circuit", "enumerate", "search")


def check_engine(name: str) -> str:
    if name not in ENGINE_NAMES:
        near = suggestion(str(name), ENGINE_NAMES) or f"; choose from {', '.join(ENGINE_NAMES)}"
        raise OptionError(f"unknown engine '{name}'{near}")
    return name


def build(method: str, component: Component, request: Request) -> Plan | None:
    """None if the method does not suit the component, or cannot finish within the budget."""
    module = import_module(f"mincc.compiler.{method}.build")
    plan: Plan | None = module.build(component, request)
    return plan
