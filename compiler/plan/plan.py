"""A plan: one engine's way to solve one component."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any, NamedTuple

from mincc.compiler.budget import Budget
from mincc.compiler.component import Component, Fixing
from mincc.compiler.decompose.nesting import undecomposed
from mincc.compiler.decompose.split import Layout
from mincc.compiler.simplify.reduction import Reduction
from mincc.runtime.tables import Tables, int64s, pack, unpack


@dataclass(frozen=True)
class Branching:
    """How the engines that search choose their next variable."""

    rule: str | None = None
    """The name of a branching rule; None leaves each engine its own default."""
    selector: Mapping[str, Any] | None = None
    """A checked selector, as its JSON file holds it."""


@dataclass(frozen=True)
class Request:
    """What an engine is given, beside the component, to build its plan."""

    budget: Budget
    samples: Sequence[Fixing] = ()
    """Instances like those to come, in the formula's literals: see `Component.fixings`."""
    branching: Branching = Branching()
    seed: int = 0
    patient: bool = True
    """False where another engine can serve: a build that looks hopeless is then dropped early."""
    deadline: float | None = None
    """By `time.monotonic`, for a circuit that a question needs; compiling never sets one."""
    max_steps: int | None = None

    def allows(self, plan: "Plan") -> bool:
        return self.max_steps is None or plan.worst_case() <= self.max_steps

    def within(self, reduction: Reduction) -> "Request":
        """For the sub-components that a reduction leaves."""
        if not reduction.backbone and not reduction.merged:
            return self
        return replace(self, samples=list(filter(None, map(reduction.residual, self.samples))))


@dataclass(frozen=True)
class Plan:
    component: Component
    """An engine may hand the component back with its variables in another order."""
    engine: str
    tables: Tables
    """What the engine's `open` in the kernel reads."""
    step_bound: int | None
    """Steps that no solve with the compiled costs can exceed."""
    facts: Mapping[str, Any] = field(default_factory=dict)
    """JSON values for the component's entry in the summary."""

    def worst_case(self) -> float:
        return inf if self.step_bound is None else self.step_bound

    def because(self, why: str) -> "Plan":
        return replace(self, facts={**self.facts, "why": why})

    def trials(self, samples: Sequence[Fixing]) -> list[tuple["Plan", list[Fixing]]]:
        return [(self, self.component.fixings(samples))]

    def stored(self) -> dict[str, Any]:
        """Its tables as arrays, whether it is new or has been read from a program."""
        return unpack(pack(self.tables))

    def kernel_tables(self) -> Tables:
        return {
            "engine": self.engine,
            "variables": self.component.size,
            "costs": int64s(self.component.costs),
            **self.tables,
        }


def total_bound(plans: Sequence[Plan]) -> int | None:
    bounds = [plan.step_bound for plan in plans]
    return None if None in bounds else sum(filter(None, bounds))


class Decomposed(NamedTuple):
    """What a component has become, and a plan for each of its sub-components."""

    layout: Layout
    plans: tuple[Plan, ...]

    @classmethod
    def of(cls, plan: Plan) -> "Decomposed":
        return cls(undecomposed(plan.component), (plan,))

    @property
    def step_bound(self) -> int | None:
        return total_bound(self.plans)

    def trials(self, samples: Sequence[Fixing]) -> list[tuple[Plan, list[Fixing]]]:
        residuals = [self.layout.reduction.residual(sample) or () for sample in samples]
        return [(plan, plan.component.fixings(residuals)) for plan in self.plans]
