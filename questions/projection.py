"""Counts over some of the variables alone: how many of their assignments have a solution.

Most projections are independent supports: they define every other variable, so the plain count is
the answer. Padoa's method shows that. Any other is counted by listing, up to a limit.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain

from mincc.compiler.cadical import SatOracle
from mincc.runtime.deadline import Deadline
from mincc.runtime.errors import BudgetError
from mincc.runtime.formula import Clause, Formula

MAX_LISTED = 20_000


def count_projected(
    formula: Formula, literals: Sequence[int], deadline: Deadline, count_all: Callable[[], int]
) -> int:
    clauses = [*formula.clauses, *zip(literals)]
    shown = set(formula.vocabulary.projection or ())
    used = set(map(abs, chain.from_iterable(clauses)))
    hidden, size = used - shown, formula.variable_count
    if _are_defined(hidden, clauses, size, deadline):
        return count_all() >> (size - len(used | shown))
    listed = sorted(shown & used)
    with SatOracle(clauses, deadline=deadline) as oracle:
        for count in range(MAX_LISTED + 1):
            if not oracle.allows():
                return count << len(shown - used)
            if not listed:
                return 1 << len(shown)
            true = set(oracle.solution())
            oracle.add(tuple(-variable if variable in true else variable for variable in listed))
    raise BudgetError(
        f"{formula.vocabulary.notice('projection')}: cannot count, since these variables have over "
        f"{MAX_LISTED:,} solutions and are not known to define the others; fix more of them"
    )


def _are_defined(hidden: set[int], clauses: list[Clause], size: int, deadline: Deadline) -> bool:
    """Whether no two solutions differ in these variables alone. False also if that stays open."""
    twin = {sign * item: sign * (item + size) for item in hidden for sign in (1, -1)}
    copies: Iterable[Clause] = (tuple(twin.get(it, it) for it in clause) for clause in clauses)
    # The two are interchangeable, so it is enough that the first is true where they differ.
    differences = [(-item - 2 * size, side) for item in hidden for side in (item, -item - size)]
    some = tuple(item + 2 * size for item in hidden)
    if not some:
        return True
    with SatOracle(chain(clauses, copies, differences, [some]), deadline=deadline) as oracle:
        return oracle.satisfiable() is False
