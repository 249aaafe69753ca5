"""A component decomposed again, and its sub-components put back into the layout.

Everything here is in the formula's literals, and keeps every solution and its cost.
"""

from collections.abc import Sequence
from dataclasses import replace

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.component import Component
from mincc.compiler.decompose.split import Layout, split
from mincc.compiler.simplify.reduction import Reduction, simplify
from mincc.runtime.constraints import Structure
from mincc.runtime.formula import Formula


def undecomposed(component: Component) -> Layout:
    return Layout(Reduction((), {}, 0, 1, False), {}, (component,))


def layout_of(component: Component, budget: Budget, deep: bool = False) -> Layout:
    """Without its lemmas and pairs. `deep` also looks for the backbone and for equivalences."""
    formula = Formula(costs=dict(enumerate(component.costs, 1)))
    formula.structure = Structure(component.size, component.clauses, (), component.constraints)
    local = split(simplify(formula, budget, deep))
    budget.spend(2 * PYTHON_STEPS * sum(map(len, component.clauses)))
    reduction, outer = local.reduction, component.outer
    merged = {
        abs(outer(variable)): outer(leader) * (1 if outer(variable) > 0 else -1)
        for variable, leader in reduction.merged.items()
    }
    return Layout(
        replace(reduction, backbone=tuple(map(outer, reduction.backbone)), merged=merged),
        {outer(literal): cost for literal, cost in local.loose.items()},
        tuple(
            replace(item, literals=tuple(map(outer, item.literals))) for item in local.components
        ),
    )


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
