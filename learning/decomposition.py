"""Decomposes a component again, once its lemmas have fixed or merged some of its variables."""

from collections.abc import Sequence
from dataclasses import replace

from mincc.compiler.budget import Budget
from mincc.compiler.component import Component
from mincc.compiler.decompose.nesting import layout_of
from mincc.compiler.decompose.split import Layout
from mincc.learning.lemmas.dominance import with_lemmas
from mincc.runtime.formula import Clause


def decomposed(component: Component, budget: Budget, deep: bool = False) -> Layout | None:
    """None if no variable leaves and nothing comes apart.

    Lemmas carry over. Pairs do not, since their costs are those of the whole component.
    """
    clauses = (*component.clauses, *_units_and_equivalences(component.lemmas))
    layout = layout_of(replace(component, clauses=clauses), budget, deep)
    if [item.size for item in layout.components] == [component.size]:
        return None
    negations = ([-component.outer(literal) for literal in lemma] for lemma in component.lemmas)
    cubes = list(filter(None, map(layout.reduction.residual, negations)))
    return replace(
        layout, components=tuple(_with_inherited(item, cubes) for item in layout.components)
    )


def _units_and_equivalences(lemmas: Sequence[Clause]) -> list[Clause]:
    binary = {frozenset(lemma) for lemma in lemmas if len(lemma) == 2}
    return [
        lemma
        for lemma in lemmas
        if len(lemma) == 1 or frozenset(-literal for literal in lemma) in binary
    ]


def _with_inherited(sub_component: Component, cubes: Sequence[Clause]) -> Component:
    """Each cube is what a lemma rules out."""
    inside = zip(cubes, sub_component.fixings(cubes), strict=True)
    lemmas = (tuple(-item for item in part) for cube, part in inside if len(part) == len(cube))
    return with_lemmas(sub_component, lemmas)
