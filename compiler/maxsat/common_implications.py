"""Lemmas for what all of a clause's alternatives need: with a -> x and b -> x, (r or a or b) gives
(r or x). This is hyper-binary resolution (Bacchus) on the positive literals.

Without the lemma, core-guided search pays for x anew through each alternative, in quadratic time.
"""

from collections import defaultdict
from functools import cache

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.component import Component
from mincc.runtime.formula import Clause


def common_implications(component: Component, budget: Budget) -> list[Clause]:
    needs = defaultdict[int, list[int]](list)
    for first, second in (sorted(clause) for clause in component.clauses if len(clause) == 2):
        if first < 0 < second:
            needs[-first].append(second)

    @cache
    def closure(variable: int) -> frozenset[int]:
        found, waiting = {variable}, [variable]
        while waiting:
            fresh = set(needs.get(waiting.pop(), ())) - found
            found |= fresh
            waiting += fresh
        budget.spend(PYTHON_STEPS * len(found))
        return frozenset(found)

    lemmas: list[Clause] = []
    for clause in component.clauses:
        rest, options = [it for it in clause if it < 0], [it for it in clause if it > 0]
        if len(options) < 2 or not all(map(needs.get, options)) or not budget.left:
            continue
        common = set(closure(options[0])).intersection(*map(closure, options[1:]))
        common = common.difference(*(closure(-it) for it in rest))
        while common:
            strongest = max(sorted(common), key=lambda it: len(closure(it)))
            lemmas.append((*rest, strongest))
            common -= closure(strongest)
    return lemmas
