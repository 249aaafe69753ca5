"""Drops each clause that holds all the literals of a shorter one."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.runtime.formula import Clause

CHECKS_PER_LITERAL = 30
"""Keeps the work linear: past this allowance the remaining clauses stay unchecked."""


def without_subsumed(clauses: Sequence[Clause], budget: Budget) -> list[Clause]:
    occurrences = Counter(chain.from_iterable(clauses))
    allowance = checks_left = CHECKS_PER_LITERAL * occurrences.total()
    by_rarest: defaultdict[int, list[Clause]] = defaultdict(list)
    shortest = min(map(len, clauses), default=0)
    subsumed = set()
    for clause in sorted(clauses, key=len):
        if checks_left < 0:
            break
        if len(clause) > shortest:
            shorter = [other for literal in clause for other in by_rarest.get(literal, ())]
            checks_left -= len(shorter)
            if any(map(set(clause).issuperset, shorter)):
                subsumed.add(clause)
                continue
        by_rarest[min(clause, key=occurrences.__getitem__)].append(clause)
    budget.spend(PYTHON_STEPS * occurrences.total() + 5 * (allowance - checks_left))
    return [clause for clause in clauses if clause not in subsumed]
