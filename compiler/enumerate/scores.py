"""Böhm's scores at compile time: which variables are best enumerated."""

from collections import Counter
from collections.abc import Iterable
from itertools import chain

from mincc.compiler.enumerate.parameters import LONGEST
from mincc.runtime.formula import Clause

Score = tuple[int, ...]


def bohm_scores(size: int, clauses: Iterable[Clause]) -> list[Score]:
    """At each variable: max + 2 min of its two literals' occurrences, shortest clauses first."""
    by_length: list[list[Clause]] = [[] for _ in range(LONGEST + 1)]
    for clause in clauses:
        by_length[min(len(clause), LONGEST)].append(clause)
    columns = []
    for group in by_length[2:]:
        count = Counter(chain.from_iterable(group)).get
        sides = ((count(variable, 0), count(-variable, 0)) for variable in range(size + 1))
        columns.append([true + false + min(true, false) for true, false in sides])
    return list(zip(*columns, strict=True))


def occurrences(size: int, clauses: Iterable[Clause]) -> list[list[int]]:
    """The places of the clauses that hold each literal. A negative literal indexes from the end."""
    places: list[list[int]] = [[] for _ in range(2 * size + 1)]
    for place, clause in enumerate(clauses):
        for literal in clause:
            places[literal].append(place)
    return places
