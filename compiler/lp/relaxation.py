"""A component's linear relaxation, solved by the kernel. It only guides: no proof rests on it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.component import Component, Fixing
from mincc.compiler.lp.rows import Row, relaxation_rows, rules_of, sum_tables
from mincc.compiler.plan.plan import Plan
from mincc.runtime.constraints import Sum
from mincc.runtime.routines import run_routine
from mincc.runtime.tables import Table, Tables, clause_rows, int32s, int64s, signed_literal

ENGINE = "duals"


class Point(NamedTuple):
    """The optimum of the relaxation under one fixing."""

    place: int
    objective: float
    values: NDArray[np.float64]
    duals: NDArray[np.float64]
    tableau: NDArray[np.float64]
    """For some fractional variables, the weights of the rows that add up to theirs."""


@dataclass(frozen=True)
class Relaxation:
    component: Component
    rules: Tables
    rows: Sequence[Row]
    first_cut: int
    basic: Sequence[int] = ()
    tight: Sequence[int] = ()
    settings: Mapping[str, Table] = field(
        default_factory=lambda: {
            "solution": int32s([]),
            "floor": 0,
            "aspiration": 0,
            "reliability": 0,
        }
    )

    @classmethod
    def of(cls, component: Component, rules: Sequence[Sum] | None = None) -> "Relaxation":
        rules = rules_of(component) if rules is None else rules
        rows = relaxation_rows(component, rules)
        return cls(component, sum_tables(rules), rows, len(rows))

    @classmethod
    def of_plan(cls, plan: Plan) -> "Relaxation":
        """With the plan's cuts, basis and settings. A first-format plan has none to keep."""
        fresh, stored = cls.of(plan.component), plan.stored()
        if "relaxation" not in stored:
            return fresh
        rows = stored_rows(stored["relaxation"])
        arrays = ["solution", "pseudocosts", "fallback", "patience"]
        settings = {name: stored[name] for name in arrays if name in stored}
        settings |= {name: stored[name][0] for name in ("floor", "aspiration", "reliability")}
        first_cut = len(rows) - plan.facts["cuts"]
        return cls(
            plan.component, fresh.rules, rows, first_cut, stored["basic"], stored["tight"], settings
        )

    def with_settings(self, **settings: Table) -> "Relaxation":
        return replace(self, settings={**self.settings, **settings})

    def with_cuts(self, cuts: Iterable[Sum]) -> "Relaxation":
        return replace(self, rows=[*self.rows, *map(Row.of, cuts)])

    def keeping(self, places: Iterable[int]) -> "Relaxation":
        """Any row may go, since the rules are propagated anyway."""
        number = {place: new for new, place in enumerate(sorted(places))}
        return replace(
            self,
            rows=[self.rows[place] for place in number],
            first_cut=sum(place < self.first_cut for place in number),
            tight=[number[place] for place in self.tight if place in number],
        )

    @cached_property
    def plan(self) -> Plan:
        relaxation = sum_tables([row.total for row in self.rows])
        tables = {
            **self.rules,
            "relaxation": {**relaxation, "rooms": int64s(row.room for row in self.rows)},
            "basic": int32s(self.basic),
            "tight": int32s(self.tight),
            **self.settings,
        }
        facts = {"method": "duals", "rows": len(self.rows), "cuts": len(self.rows) - self.first_cut}
        return Plan(self.component, ENGINE, tables, None, facts)

    def solved(
        self, fixings: Sequence[Fixing], budget: Budget, tableau_rows: int = 0
    ) -> tuple["Relaxation", list[Point]]:
        """With the class's basis; and each fixing's point, if it has one within the budget."""
        found = self.run("solve_relaxations", fixings, budget, tableau_rows=tableau_rows)
        size, count = self.component.size, len(self.rows)
        records = np.array(found["points"]).reshape(-1, 2 + size + (1 + tableau_rows) * count)
        points = [
            Point(
                int(place),
                objective,
                values,
                weights[:count],
                weights[count:].reshape(tableau_rows, count),
            )
            for (place, objective), values, weights in (
                np.split(item, [2, 2 + size]) for item in records
            )
        ]
        return replace(self, basic=found["basic"], tight=found["tight"]), points

    def run(
        self, routine: str, fixings: Sequence[Fixing], budget: Budget, **options: int
    ) -> dict[str, Any]:
        distinct = ({abs(literal): literal for literal in fixing}.values() for fixing in fixings)
        given = {
            "component": self.plan.kernel_tables(),
            "fixings": clause_rows(map(list, distinct)),
        }
        finished = run_routine(routine, {**given, **options}, step_limit=budget.left)
        budget.spend(
            finished.steps + PYTHON_STEPS * sum(len(row.total.literals) for row in self.rows)
        )
        return finished.tables


def stored_rows(tables: Mapping[str, Any]) -> list[Row]:
    literals, weights = (
        list(map(signed_literal, tables["rows"]["items"])),
        tables["weights"].tolist(),
    )
    sums = [
        Sum(tuple(weights[start:end]), tuple(literals[start:end]), least)
        for (start, end), least in zip(
            pairwise(tables["rows"]["starts"]), tables["least"], strict=True
        )
    ]
    return list(map(Row, sums, tables["rooms"]) if "rooms" in tables else map(Row.of, sums))
