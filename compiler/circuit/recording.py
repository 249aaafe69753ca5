"""One run of the recorded search, under one strategy for the order of its decisions."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from time import monotonic
from typing import NamedTuple, cast

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.circuit.parameters import CACHE_SHARE
from mincc.compiler.component import Component
from mincc.compiler.decompose.elimination import EliminationTree, elimination_tree
from mincc.compiler.plan.plan import Plan
from mincc.runtime.routines import run_routine
from mincc.runtime.tables import Tables, clause_rows, int32s

ENGINE = "circuit"
MOST_OCCURRENCES, MOST_PROPAGATION = range(2)


class Strategy(NamedTuple):
    levels: Callable[[EliminationTree], list[int]]
    scoring: int = MOST_PROPAGATION
    by_fill: bool = True
    with_lemmas: bool = False
    """Lemmas propagate, but they can also hold a component together."""


class Recording(NamedTuple):
    plan: Plan | None
    steps: int
    progress: float
    """With no plan: the share of the search tree that was done."""


class Recorder:
    """Keeps what the strategies for one component have in common."""

    def __init__(self, component: Component, budget: Budget, deadline: float | None) -> None:
        self._deadline = deadline
        self._component = component
        self._budget = budget
        self.tree = cache(self._tree)
        self._ordered = cache(self._order)
        self._input = cache(self._prepare)

    def record(self, strategy: Strategy, step_limit: int) -> Recording:
        component, tables = self._input(strategy)
        seconds = None if self._deadline is None else max(self._deadline - monotonic(), 0)
        found = run_routine("record_circuit", tables, step_limit=step_limit, time_limit=seconds)
        self._budget.spend(found.steps)
        if "progress" in found.tables:
            return Recording(None, found.steps, found.tables["progress"][0])
        plan = measured(component, {"sides": found.tables}, self._budget)
        return Recording(plan, found.steps, plan is not None)

    def _tree(self, by_fill: bool) -> EliminationTree:
        return elimination_tree(
            self._component.size, self._component.clauses, self._budget, by_fill
        )

    def _order(self, by_fill: bool) -> tuple[list[int], Component]:
        """A node's variables then lie close together, in few words of a bit set."""
        order = self.tree(by_fill).depth_first_variables()
        return order, self._component.reordered(order)

    def _prepare(self, strategy: Strategy) -> tuple[Component, Tables]:
        order, component = self._ordered(strategy.by_fill)
        levels = strategy.levels(self.tree(strategy.by_fill))
        clauses = component.clauses + (component.lemmas if strategy.with_lemmas else ())
        self._budget.spend(PYTHON_STEPS * (10 * component.size + sum(map(len, clauses))))
        return component, {
            "variables": component.size,
            "clauses": clause_rows(clauses),
            "levels": int32s(levels[variable - 1] for variable in order),
            "scoring": strategy.scoring,
            "memory": int(CACHE_SHARE * self._budget.memory),
        }


def measured(component: Component, tables: Tables, budget: Budget) -> Plan | None:
    """With its step bound and its sizes. None if it is too large to open."""
    plan = Plan(component, ENGINE, tables, None)
    found = run_routine("measure_circuit", plan.kernel_tables())
    budget.spend(found.steps)
    if not found.tables:
        return None
    facts = {**_sizes(plan), "bytes": found.tables["bytes"][0]}
    return replace(plan, step_bound=found.tables["step_bound"][0], facts=facts)


def _sizes(plan: Plan) -> dict[str, int]:
    """Counted as d4 counts: a branch with several children is a node, with an arc to each."""
    import numpy as np

    branches = branches_of(plan)
    items, starts = np.asarray(branches["items"]), np.asarray(branches["starts"])
    size = plan.component.size
    children = np.diff(np.concatenate([[0], np.cumsum(items >= 3 * size)])[starts])
    return {
        "nodes": len(starts) // 2 + int(np.count_nonzero(children > 1)),
        "arcs": int(np.count_nonzero(np.diff(starts)) + children[children > 1].sum()),
        "literals": int(np.count_nonzero(items < 2 * size)),
    }


def branches_of(plan: Plan) -> Mapping[str, memoryview]:
    """The rows that kernel/circuit/nodes.h describes."""
    return cast("Mapping[str, memoryview]", plan.tables["sides"])
