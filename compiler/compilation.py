"""All that the compiler knows of a class. A program stores it, so that it can learn further."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from mincc.compiler.component import Component, CostPair, numbering
from mincc.compiler.decompose.split import Layout
from mincc.compiler.objective import Objective
from mincc.compiler.plan.plan import Branching, Plan, total_bound
from mincc.compiler.record_checks import check_plan, check_settings, check_whole_numbers
from mincc.compiler.simplify.reduction import Reduction, rewritten
from mincc.runtime.constraints import Constraint, OneOf, Sum, Table
from mincc.runtime.formula import Clause, Formula
from mincc.runtime.program_file import reading, require
from mincc.runtime.solver import Solver
from mincc.runtime.tables import Tables, int32s, int64s, rows, unpack_rows

KIND_BITS = {OneOf: 1, Sum: 2, Table: 4}
"""For the kinds of constraint that a component holds whole."""


@dataclass(frozen=True)
class Settings:
    """The options of `compile` that `learn` has to keep."""

    engine: str = "auto"
    branching: Branching = field(default_factory=Branching)
    max_steps: int | None = None


class Encoding(NamedTuple):
    """The clauses that stand for constraints which no engine took whole, in the formula's literals.
    Their helpers are numbered after the formula's variables, and only the components know them."""

    clauses: Sequence[Clause] = ()
    costs: Sequence[int] = ()
    """Of each helper."""

    def with_lowered(self, original: Component, lowered: Component) -> "Encoding":
        clauses = (
            tuple(map(lowered.outer, item)) for item in lowered.clauses[len(original.clauses) :]
        )
        return Encoding([*self.clauses, *clauses], [*self.costs, *lowered.costs[original.size :]])


@dataclass(frozen=True)
class Compilation:
    formula: Formula
    layout: Layout
    plans: tuple[Plan, ...]
    """One for each component of the layout."""
    settings: Settings
    learning: Mapping[str, Any] = field(default_factory=dict)
    """JSON values: what `learn` found and measured."""
    encoding: Encoding = field(default_factory=Encoding)
    forecast: Mapping[str, Any] = field(default_factory=dict)
    """JSON values: what solving the samples took."""

    @property
    def variable_count(self) -> int:
        return self.formula.structure.variable_count + len(self.encoding.costs)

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
        staged = self.formula.ranking and self.formula.ranking.stages  # these set new costs
        return None if staged else total_bound(self.plans)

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
            "forecast": self.forecast,
        }
        return {
            "notes": json.dumps(notes, sort_keys=True),
            "backbone": int32s(reduction.backbone),
            "merged": int32s(reduction.merged),
            "merged_into": int32s(reduction.merged.values()),
            "loose": int32s(self.layout.loose),
            "encoding": rows(self.encoding.clauses),
            "encoding_costs": int64s(self.encoding.costs),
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
        "structured": sum({KIND_BITS[type(item)] for item in component.constraints}),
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
    encoding = Encoding()
    if "encoding" in stored:
        encoding = Encoding(unpack_rows(stored["encoding"]), stored["encoding_costs"].tolist())
    end = formula.structure.variable_count + len(encoding.costs) + 1
    require(placed == list(range(1, end)), "a variable is misplaced")
    require(
        all(0 < abs(item) < end for own in encoding.clauses for item in own), "a helper is unknown"
    )
    require(set(map(abs, stayed)).issuperset(map(abs, merged.values())), "a merge leads nowhere")
    branching = Branching(notes["rule"], notes["selector"])
    settings = Settings(str(notes["engine"]), branching, _steps(notes["max_steps"]))
    check_settings(settings.engine, branching)
    for plan in plans:
        check_plan(plan, settings.engine)
    structured = [own.get("structured", [0])[0] for own in stored["components"].values()]
    if any(structured):
        constraints, _ = rewritten(Objective.of(formula).constraints, reduction.image(end), end)
        plans = tuple(_with_constraints(plans, structured, constraints))
    layout = Layout(reduction, loose, tuple(plan.component for plan in plans))
    learning, forecast = dict(notes["learning"]), dict(notes.get("forecast", {}))
    return Compilation(formula, layout, plans, settings, learning, encoding, forecast)


def _with_constraints(
    plans: Sequence[Plan], structured: Sequence[int], constraints: Sequence[Constraint]
) -> Iterator[Plan]:
    """A program stores its constraints once, with the formula."""
    by_variable = defaultdict(list)
    for place, item in enumerate(constraints):
        by_variable[abs(item.literals[0])].append(place)
    for plan, wanted in zip(plans, structured, strict=True):
        literals = plan.component.literals if wanted else ()
        number = numbering(literals).__getitem__
        places = sorted(place for literal in literals for place in by_variable[abs(literal)])
        kept = (constraints[at] for at in places if wanted & KIND_BITS[type(constraints[at])])
        own = tuple(item.renamed(number) for item in kept)
        yield replace(plan, component=replace(plan.component, constraints=own))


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
    common = ("engine", "variables", "costs", "base_extra")
    tables = {name: kernel[name] for name in kernel if name not in common}
    engine = bytes(kernel["engine"]).decode()
    return Plan(component, engine, tables, _steps(notes["step_bound"]), dict(notes["facts"]))
