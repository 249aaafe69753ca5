"""Adds lemmas and cost pairs to a component, and deletes what they dominate."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations

from mincc.compiler.component import Component, CostPair
from mincc.runtime.formula import Clause


def with_lemmas(component: Component, lemmas: Iterable[Clause]) -> Component:
    """A lemma that dominates a real clause takes its place, and so becomes real: the fast
    routines ignore lemmas, and would otherwise miss what that clause demanded."""
    new = list(dict.fromkeys(map(_sorted, lemmas)))
    if not new:
        return component
    by_first: defaultdict[int, list[Clause]] = defaultdict(list)
    for lemma in new:
        by_first[lemma[0]].append(lemma)

    def strongest(clause: Clause) -> Clause:
        near = [lemma for literal in clause for lemma in by_first.get(literal, ())]
        return min(filter(set(clause).issuperset, near), key=len, default=clause)

    clauses = dict.fromkeys(map(strongest, component.clauses))
    kept = dict.fromkeys(map(strongest, (*component.lemmas, *new)))
    pairs = (pair for pair in component.pairs if strongest(pair.clause) is pair.clause)
    return replace(
        component,
        clauses=tuple(clauses),
        lemmas=tuple(lemma for lemma in kept if lemma not in clauses),
        pairs=tuple(pairs),
    )


def with_pairs(component: Component, pairs: Iterable[CostPair]) -> Component:
    """A pair gives way to one with no more literals and no lower cost. It replaces no clause."""
    costs: dict[Clause, int] = {}
    for clause, cost in (*component.pairs, *pairs):
        costs[_sorted(clause)] = max(cost, costs.get(_sorted(clause), 0))

    def is_dominated(clause: Clause, cost: int) -> bool:
        parts = (part for size in range(1, len(clause)) for part in combinations(clause, size))
        return any(costs.get(part, -1) >= cost for part in parts)

    kept = (CostPair(*item) for item in costs.items() if not is_dominated(*item))
    return replace(component, pairs=tuple(kept))


def _sorted(clause: Clause) -> Clause:
    return tuple(sorted(clause, key=abs))
