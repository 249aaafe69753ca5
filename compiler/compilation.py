"""All that the compiler knows of a class. A program stores it, so that it can learn further."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from mincc.compiler.component import Component, CostPair
from mincc.compiler.decompose.split import Layout
from mincc.compiler.plan.plan import Branching, Plan, total_bound
from mincc.compiler.record_checks import check_plan, check_settings, check_whole_numbers
from mincc.compiler.simplify.reduction import Reduction
from mincc.runtime.formula import Clause, Formula
from mincc.runtime.program_file import reading, require
from mincc.runtime.solver import Solver
from mincc.runtime.tables import Tables, int32s, int64s, rows, unpack_rows


@dataclass(frozen=True)
class Settings:
    """The options of `compile` that `learn` has to keep."""

    engine: str = "auto"
    branching: Branching = field(default_factory=Branching)
    max_steps: int | None = None


@dataclass(frozen=True)
class Compilation:
    formula: Formula
    layout: Layout
    plans: tuple[Plan, ...]
    """One for each component of the layout."""
    settings: Settings
    learning: Mapping[str, Any] = field(default_factory=dict)
    """JSON values: what `learn` found and measured."""

    @classmethod
    def of(cls, program: Solver) -> "Compilation":
        image = program._image
        formula = image.formula
        with reading("record of compiling", image.file):
            return _read(image.section("compiler"), image.section("kernel"), formula, image.scale)

    def with_plans(self, plans: tuple[Plan, ...]) -> "Compilation":
        components = tuple(plan.component for plan in plans)
        return replace(self, plans=plans, layout=replace(self.layout, components=components))

    @property
    def step_bound(self) -> int | None:
        return total_bound(self.plans)

    def tables(self) -> Tables:
        """What the kernel's tables and the formula's leave out."""
        reduction, settings = self.layout.reduction, self.settings
        notes = {
            "engine": settings.engine,
            "rule": settings.branching.rule,
            "selector": settings.branching.selector,
            "max_steps": _written(settings.max_steps),
            "unsatisfiable": reduction.unsatisfiable,
            "learning": self.learning,
        }
        return {
            "notes": json.dumps(notes, sort_keys=True),
            "backbone": int32s(reduction.backbone),
            "merged": int32s(reduction.merged),
            "merged_into": int32s(reduction.merged.values()),
            "loose": int32s(self.layout.loose),
            "components": list(map(_plan_tables, self.plans)),
        }


def _plan_tables(plan: Plan) -> Tables:
    component = plan.component
    return {
        "literals": int32s(component.literals),
        "clauses": rows(component.clauses),
        "lemmas": rows(component.lemmas),
        "pair_clauses": rows(pair.clause for pair in component.pairs),
        "pair_costs": int64s(pair.cost for pair in component.pairs),
        "notes": json.dumps({"step_bound": _written(plan.step_bound), "facts": dict(plan.facts)}),
    }


def _written(steps: int | None) -> str | None:
    """In hexadecimal, since Python refuses decimal numbers of several thousand digits."""
    return None if steps is None else hex(steps)


def _steps(written: str | None) -> int | None:
    return None if written is None else int(written, 16)


def _read(
    stored: Mapping[str, Any], kernel: Mapping[str, Any], formula: Formula, scale: int
) -> Compilation:
    check_whole_numbers(stored)
    notes = json.loads(bytes(stored["notes"]))
    parts = zip(stored["components"].values(), kernel["components"].values(), strict=True)
    plans = tuple(_read_plan(*part) for part in parts)
    merged = dict(zip(stored["merged"], stored["merged_into"], strict=True))
    backbone, offset = tuple(stored["backbone"]), kernel["offset"][0]
    reduction = Reduction(backbone, merged, offset, scale, bool(notes["unsatisfiable"]))
    loose = dict(zip(stored["loose"], kernel["loose_costs"][1:], strict=True))
    stayed = [*loose, *(literal for plan in plans for literal in plan.component.literals)]
    placed = sorted([*map(abs, backbone), *merged, *map(abs, stayed)])
    require(placed == list(range(1, formula.variable_count + 1)), "a variable is misplaced")
    require(set(map(abs, stayed)).issuperset(map(abs, merged.values())), "a merge leads nowhere")
    branching = Branching(notes["rule"], notes["selector"])
    settings = Settings(str(notes["engine"]), branching, _steps(notes["max_steps"]))
    check_settings(settings.engine, branching)
    for plan in plans:
        check_plan(plan, settings.engine)
    layout = Layout(reduction, loose, tuple(plan.component for plan in plans))
    return Compilation(formula, layout, plans, settings, dict(notes["learning"]))


def _read_plan(stored: Mapping[str, Any], kernel: Mapping[str, Any]) -> Plan:
    literals, costs = tuple(stored["literals"]), tuple(kernel["costs"])
    require(len(literals) == len(costs), "a component's size differs")

    def clauses(name: str) -> tuple[Clause, ...]:
        variables = set(map(abs, stored[name]["items"]))
        require(all(1 <= item <= len(literals) for item in variables), "a clause is out of range")
        return tuple(unpack_rows(stored[name]))

    pairs = zip(clauses("pair_clauses"), stored["pair_costs"], strict=True)
    component = Component(
        literals, costs, clauses("clauses"), clauses("lemmas"), tuple(map(CostPair._make, pairs))
    )
    require(all(component.clauses), "a clause is empty")
    notes = json.loads(bytes(stored["notes"]))
    tables = {name: kernel[name] for name in kernel if name not in ("engine", "variables", "costs")}
    engine = bytes(kernel["engine"]).decode()
    return Plan(component, engine, tables, _steps(notes["step_bound"]), dict(notes["facts"]))
