"""Decomposes one component again, and puts its sub-components back into the layout.

Everything here is in the formula's literals, and keeps every solution and its cost.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.component import Component, Fixing
from mincc.compiler.decompose.split import Layout, split
from mincc.compiler.plan.plan import Plan, total_bound
from mincc.compiler.simplify.reduction import Reduction, simplify
from mincc.learning.lemmas.dominance import with_lemmas
from mincc.runtime.formula import Clause, Formula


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


def undecomposed(component: Component) -> Layout:
    return Layout(Reduction((), {}, 0, 1, False), {}, (component,))


def decomposed(component: Component, budget: Budget, deep: bool = False) -> Layout | None:
    """None if no variable leaves and nothing comes apart. `deep` also asks a SAT solver for the
    backbone and the equivalent literals.

    Lemmas carry over. Pairs do not, since their costs are those of the whole component.
    """
    formula = Formula(
        [*component.clauses, *_units_and_equivalences(component.lemmas)],
        dict(enumerate(component.costs, 1)),
        variables=component.size,
    )
    local = split(simplify(formula, budget, deep))
    budget.spend(2 * PYTHON_STEPS * sum(map(len, component.clauses)))
    if [sub_component.size for sub_component in local.components] == [component.size]:
        return None

    def outer(literal: int) -> int:
        return component.literals[abs(literal) - 1] * (1 if literal > 0 else -1)

    reduction = local.reduction
    cubes = [reduction.residual(-literal for literal in lemma) for lemma in component.lemmas]
    sub_components = (
        _with_inherited(sub_component, filter(None, cubes)) for sub_component in local.components
    )
    merged = {
        abs(outer(variable)): outer(leader) * (1 if outer(variable) > 0 else -1)
        for variable, leader in reduction.merged.items()
    }
    return Layout(
        replace(reduction, backbone=tuple(map(outer, reduction.backbone)), merged=merged),
        {outer(literal): cost for literal, cost in local.loose.items()},
        tuple(
            replace(sub_component, literals=tuple(map(outer, sub_component.literals)))
            for sub_component in sub_components
        ),
    )


def _units_and_equivalences(lemmas: Sequence[Clause]) -> list[Clause]:
    binary = {frozenset(lemma) for lemma in lemmas if len(lemma) == 2}
    return [
        lemma
        for lemma in lemmas
        if len(lemma) == 1 or frozenset(-literal for literal in lemma) in binary
    ]


def _with_inherited(sub_component: Component, cubes: Iterable[Clause]) -> Component:
    """Each cube is what a lemma rules out."""
    cubes = list(cubes)
    inside = zip(cubes, sub_component.fixings(cubes), strict=True)
    lemmas = (tuple(-item for item in part) for cube, part in inside if len(part) == len(cube))
    return with_lemmas(sub_component, lemmas)


def substituted(outer: Layout, inners: Sequence[Layout]) -> Layout:
    """`outer` with each of its components replaced by that component's own layout."""
    reductions = [inner.reduction for inner in inners]
    backbone = [literal for reduction in reductions for literal in reduction.backbone]
    merged = {item: leader for reduction in reductions for item, leader in reduction.merged.items()}
    true, moved = set(backbone), dict(merged)
    for variable, leader in outer.reduction.merged.items():
        if leader in true or -leader in true:
            backbone.append(variable if leader in true else -variable)
        else:
            merged[variable] = moved.get(abs(leader), abs(leader)) * (1 if leader > 0 else -1)
    reduction = Reduction(
        (*outer.reduction.backbone, *backbone),
        merged,
        outer.reduction.offset + sum(reduction.offset for reduction in reductions),
        outer.reduction.scale,
        any(reduction.unsatisfiable for reduction in (outer.reduction, *reductions)),
    )
    loose = {item: cost for layout in (outer, *inners) for item, cost in layout.loose.items()}
    return Layout(
        reduction,
        loose,
        tuple(sub_component for inner in inners for sub_component in inner.components),
    )
