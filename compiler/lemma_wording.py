"""Lemmas and cost pairs as a modeller would write them."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from mincc.compiler.compilation import Compilation
from mincc.compiler.component import Component
from mincc.runtime.costs import cost_text
from mincc.runtime.formula import Clause, Formula


class Worded(NamedTuple):
    """The most useful first, or else the shortest. None holds a helper that has no name."""

    lemmas: list[str]
    pairs: list[str]


def worded_lemmas(compilation: Compilation) -> Worded:
    names, scale = _names(compilation), compilation.layout.reduction.scale
    lemmas, pairs = [], []
    for plan in compilation.plans:
        component, ranked = plan.component, "lemmas" in plan.facts
        for rank, lemma in enumerate(component.lemmas):
            if literals := _nameable(lemma, component, names):
                lemmas.append((rank if ranked else len(literals), _implication(literals, names)))
        for clause, cost in component.pairs:
            if not compilation.formula.ranking and (
                literals := _nameable(clause, component, names)
            ):
                choice = " and ".join(names[-literal] for literal in literals)
                pairs.append(
                    (len(literals), f"{choice}: at least {cost_text(Fraction(cost, scale))}")
                )
    return Worded(*([text for _, text in sorted(items)] for items in (lemmas, pairs)))


def _names(compilation: Compilation) -> dict[int, str]:
    """Words for each literal. A helper that equals a named literal goes by that one's."""
    names = _own_names(compilation.formula)
    for variable, leader in compilation.layout.reduction.merged.items():
        if variable in names and leader not in names:
            names[leader], names[-leader] = names[variable], names[-variable]
    return names


def _own_names(formula: Formula) -> dict[int, str]:
    vocabulary = formula.vocabulary
    names: dict[int, str] = {}
    for variable in range(1, vocabulary.size + 1):
        name = vocabulary.names.get(variable) or f"#{variable}"
        names |= {variable: name, -variable: f"not {name}"}
    for variable, rule in formula.preferences.items():
        names |= {variable: f"[{rule.name} is broken]", -variable: f"[{rule.name} is not broken]"}
    for name, present, _, when_false in vocabulary.switches:
        names |= {present: f"[{name} is kept]", -present: f"[{name} is removed]"}
        if when_false:
            names[when_false] = f"[{name} is kept and false]"
            names[-when_false] = f"[{name} is removed or true]"
    return names


def _nameable(clause: Clause, component: Component, names: Mapping[int, str]) -> list[int]:
    """The clause in the formula's literals, or nothing if one of them has no name."""
    literals = list(map(component.outer, clause))
    return sorted(literals, key=abs) if all(item in names for item in literals) else []


def _implication(clause: Sequence[int], names: Mapping[int, str]) -> str:
    conditions = " and ".join(names[-literal] for literal in clause if literal < 0)
    outcomes = " or ".join(names[literal] for literal in clause if literal > 0)
    if not conditions or len(clause) == 1:
        return outcomes or names[clause[0]]
    return f"{conditions} -> {outcomes}" if outcomes else f"not ({conditions})"
