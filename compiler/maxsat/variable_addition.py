"""Undoes the multiplying out of formulas, by variable addition (Manthey, Heule and Biere).

Where each of some clauses occurs with each of some literals, a new variable stands for all those
literals. The solutions over the component's own variables stay the same, so any may be fixed.
"""

from collections import defaultdict
from dataclasses import replace

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.component import Component
from mincc.compiler.maxsat.parameters import LEAST_SAVING, LONGEST_CLAUSE
from mincc.runtime.formula import Clause


def with_added_variables(component: Component, budget: Budget) -> Component:
    """The new variables come last and cost nothing."""
    clauses = dict.fromkeys(tuple(sorted(clause)) for clause in component.clauses)
    size = component.size
    fresh = list(clauses)
    while fresh and budget.left:
        budget.spend(2 * PYTHON_STEPS * sum(map(len, fresh)))
        products, fresh = _products(fresh), []
        for literals, rests in products:
            rests = [
                rest for rest in rests if all(_with(rest, item) in clauses for item in literals)
            ]
            if _saving(literals, rests) < LEAST_SAVING:
                continue
            size += 1
            for rest in rests:
                for item in literals:
                    clauses.pop(_with(rest, item), None)
            added = [(*rest, size) for rest in rests]
            clauses |= dict.fromkeys([*added, *((-size, item) for item in literals)])
            fresh += added
        fresh = [clause for clause in fresh if clause in clauses]
    extra = (0,) * (size - component.size)
    if not extra:
        return component
    return replace(
        component,
        literals=component.literals + extra,
        costs=component.costs + extra,
        clauses=tuple(clauses),
    )


def _with(rest: Clause, literal: int) -> Clause:
    return tuple(sorted((*rest, literal)))


def _saving(literals: Clause, rests: list[Clause]) -> int:
    return len(literals) * len(rests) - len(literals) - len(rests)


def _products(clauses: list[Clause]) -> list[tuple[Clause, list[Clause]]]:
    """Sets of literals, each with the rests of clauses that all of them complete; best first."""
    endings = defaultdict(list)
    for clause in clauses:
        if 1 < len(clause) <= LONGEST_CLAUSE:
            for place, literal in enumerate(clause):
                endings[clause[:place] + clause[place + 1 :]].append(literal)
    products = defaultdict(list)
    for rest, literals in endings.items():
        if len(literals) > 1:
            products[tuple(sorted(literals))].append(rest)
    worthwhile = (product for product in products.items() if _saving(*product) >= LEAST_SAVING)
    return sorted(worthwhile, key=lambda product: -_saving(*product))
