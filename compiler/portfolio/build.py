"""The plan of kernel/portfolio. Only learning makes one."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from mincc.compiler.component import CostPair, Fixing
from mincc.compiler.plan.plan import Plan
from mincc.runtime.costs import MAX_SCALED_TOTAL
from mincc.runtime.solver import NO_COST
from mincc.runtime.tables import Tables, clause_rows, int32s, int64s, kernel_literal

ENGINE = "portfolio"
FEATURE_COUNT = 7


class Method(NamedTuple):
    """As in kernel/portfolio/portfolio.h."""

    plan: int = 0
    reach: int = 0
    hardens: int = 0
    hint_count: int = 0
    weights: tuple[int, ...] = (0,) * FEATURE_COUNT


@dataclass(frozen=True)
class Pool:
    costs: Mapping[bytes, int] = field(default_factory=dict)
    """By solution, which is the kernel's bit set."""

    def tables(self, size: int) -> Tables:
        if size not in self._tables:
            ordered = sorted(self.costs, key=self.costs.__getitem__)
            solutions = np.frombuffer(b"".join(ordered), np.uint8).reshape(-1, -(-size // 64) * 8)
            bits = np.zeros((size, -(-len(ordered) // 64) * 64), np.uint8)
            bits[:, : len(ordered)] = np.unpackbits(solutions, 1, size, "little").T
            self._tables[size] = {
                "solution_costs": int64s(map(self.costs.__getitem__, ordered)),
                "solutions": memoryview(solutions.tobytes()).cast("q"),
                "where_true": memoryview(np.packbits(bits, 1, "little").tobytes()).cast("q"),
            }
        return self._tables[size]

    @cached_property
    def _tables(self) -> dict[int, Tables]:
        return {}


@dataclass(frozen=True)
class Portfolio:
    plans: tuple[Plan, ...]
    """Over the same variables. The first serves new costs, and lends its lemmas and its facts."""
    methods: tuple[Method, ...] = (Method(),)
    pool: Pool = field(default_factory=Pool)
    floor: int = 0
    prices: Mapping[Fixing, int] = field(default_factory=dict)
    """The cost pairs: no solution with these literals costs less."""

    @classmethod
    def of(cls, plan: Plan) -> "Portfolio":
        if plan.engine != ENGINE:
            return cls((plan,))
        stored, component = plan.stored(), replace(plan.component, pairs=())
        plans = tuple(
            Plan(component, bytes(own["engine"]).decode(), _own_tables(own), None, facts)
            for own, facts in zip(stored["plans"].values(), plan.facts["plans"], strict=True)
        )
        numbers = np.reshape(stored["methods"], (-1, 4 + FEATURE_COUNT)).tolist()
        methods = tuple(Method._make([*row[:4], tuple(row[4:])]) for row in numbers)
        solutions = np.reshape(stored["solutions"], (-1, -(-component.size // 64)))
        pool = Pool(dict(zip(map(bytes, solutions), stored["solution_costs"], strict=True)))
        prices = {_negated(clause): cost for clause, cost in plan.component.pairs}
        return cls(plans, methods, pool, stored["floor"][0], prices)

    def using(self, *methods: Method) -> "Portfolio":
        """Without the plans that no method needs."""
        needed = list(dict.fromkeys(method.plan for method in methods))
        renumbered = tuple(item._replace(plan=needed.index(item.plan)) for item in methods)
        return replace(self, plans=tuple(self.plans[at] for at in needed), methods=renumbered)

    def bound_within(self, cube: Fixing) -> int:
        """What the cube's parts already show. Each is in the order of its variables."""
        parts = (part for size in range(1, len(cube)) for part in combinations(cube, size))
        return max([self.floor, *(self.prices.get(part, 0) for part in parts)])

    def _price(self, cube: Fixing) -> int:
        return self.prices[cube] if self.prices[cube] <= MAX_SCALED_TOTAL else NO_COST

    @cached_property
    def plan(self) -> Plan:
        first = self.plans[0]
        useful = [cube for cube, price in self.prices.items() if price > self.bound_within(cube)]
        useful.sort(key=lambda cube: -self.prices[cube])
        pairs = tuple(
            CostPair(_negated(cube), min(self.prices[cube], MAX_SCALED_TOTAL + 1))
            for cube in useful
        )
        cubes = [cube for cube in useful if len(cube) > 1]
        dearest = [cube[0] for cube in useful if len(cube) == 1]
        prices = int64s([0]) * (2 * first.component.size)
        for literal in dearest:
            prices[kernel_literal(literal)] = self._price((literal,))
        tables: Tables = {
            "plans": [plan.kernel_tables() for plan in self.plans],
            "methods": int64s(item for own in self.methods for item in (*own[:4], *own.weights)),
            **self.pool.tables(first.component.size),
            "floor": self.floor,
            "prices": prices,
            "dearest": int32s(map(kernel_literal, dearest)),
            "cubes": clause_rows(cubes),
            "cube_prices": int64s(map(self._price, cubes)),
        }
        facts = {
            **first.facts,
            "solutions": len(self.pool.costs),
            "methods": len(self.methods),
            "plans": [dict(plan.facts) for plan in self.plans],
        }
        return Plan(replace(first.component, pairs=pairs), ENGINE, tables, None, facts)


def _own_tables(tables: Mapping[str, Any]) -> Tables:
    return {name: tables[name] for name in tables if name not in ("engine", "variables", "costs")}


def _negated(literals: Fixing) -> Fixing:
    return tuple(-literal for literal in literals)
