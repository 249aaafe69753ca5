"""Builds the tables of kernel/enumerate/enumerate.c. Every component has such a plan, and a step
bound."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from mincc.compiler.branching import branching_tables
from mincc.compiler.budget import PYTHON_STEPS
from mincc.compiler.component import Component
from mincc.compiler.enumerate.parameters import DEFAULT_RULE
from mincc.compiler.enumerate.partition import FastRoutine, Partition, partition
from mincc.compiler.enumerate.step_bound import step_bound
from mincc.compiler.plan.plan import Branching, Plan, Request
from mincc.runtime.formula import Clause
from mincc.runtime.tables import Tables, clause_rows, int32s, int64s, pack, unpack

ENGINE = "enumerate"


def build(component: Component, request: Request) -> Plan:
    split = partition(component, request.budget)
    request.budget.spend(PYTHON_STEPS * sum(map(len, _all_clauses(component))))
    return plan_of(component, split, request.branching, request.seed)


def plan_of(component: Component, split: Partition, branching: Branching, seed: int = 0) -> Plan:
    """The plan for a given partition. Its component has the enumerated variables first."""
    order = [*split.enumerated, *split.easy]
    ordered = component.reordered(order)
    ordered = replace(ordered, pairs=tuple(sorted(ordered.pairs, key=lambda pair: -pair.cost)))
    tables: Tables = {
        **_clause_tables(ordered),
        "routine": int(split.routine),
        "enumerated": len(split.enumerated),
        "complemented": int32s(
            place for place, variable in enumerate(order) if variable in split.complemented
        ),
        "starts": int64s([]),
    }
    return rebranched(Plan(ordered, ENGINE, tables, None, split.facts), branching, seed)


def rebranched(plan: Plan, branching: Branching, seed: int = 0) -> Plan:
    """The same plan under another rule or selector, with the step bound that follows."""
    component = plan.component
    tables = branching_tables(branching, DEFAULT_RULE, component.literals, seed=seed)
    stored = _stored(plan, "routine", "enumerated", "starts")
    bound = step_bound(
        _all_clauses(component),
        component.size,
        stored["enumerated"][0],
        FastRoutine(stored["routine"][0]),
        len(stored["starts"]) // _words(component),
        branching,
    )
    return replace(plan, tables={**plan.tables, "branching": tables}, step_bound=bound)


def with_starts(plan: Plan, solutions: Iterable[int], branching: Branching, seed: int = 0) -> Plan:
    """The plan with solutions to start from, cheapest first. Bit v - 1 of each is variable v."""
    length = 8 * _words(plan.component)
    starts = array("q", b"".join(solution.to_bytes(length, "little") for solution in solutions))
    return rebranched(replace(plan, tables={**plan.tables, "starts": starts}), branching, seed)


def partition_of(plan: Plan) -> Partition:
    stored = _stored(plan, "routine", "enumerated", "complemented")
    variables, count = range(1, plan.component.size + 1), stored["enumerated"][0]
    return Partition(
        form=plan.facts["form"],
        easy=tuple(variables[count:]),
        enumerated=tuple(variables[:count]),
        routine=FastRoutine(stored["routine"][0]),
        complemented=frozenset(place + 1 for place in stored["complemented"]),
    )


def starts_of(plan: Plan) -> list[int]:
    data = _stored(plan, "starts")["starts"].tobytes()
    length = 8 * _words(plan.component)
    return [int.from_bytes(data[at : at + length], "little") for at in range(0, len(data), length)]


def _clause_tables(component: Component) -> Tables:
    return {
        "all_clauses": clause_rows(_all_clauses(component)),
        "real_count": len(component.clauses),
        "pair_costs": int64s(pair.cost for pair in component.pairs),
    }


def _stored(plan: Plan, *names: str) -> dict[str, Any]:
    """These tables as arrays, whether the plan is new or has been read from a program."""
    return unpack(pack({name: plan.tables[name] for name in names}))


def _words(component: Component) -> int:
    return -(-component.size // 64)


def _all_clauses(component: Component) -> Sequence[Clause]:
    return [*component.clauses, *component.lemmas, *(pair.clause for pair in component.pairs)]
