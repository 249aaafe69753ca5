"""A component's rules as weighted rows, and the stronger rows that its relaxation gets."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from mincc.compiler.component import Component
from mincc.compiler.lp.cliques import ConflictGraph
from mincc.compiler.lp.parameters import LONGEST_KNAPSACK
from mincc.runtime.constraints import Clause, OneOf, Sum
from mincc.runtime.tables import Tables, clause_rows, int64s


class Row(NamedTuple):
    total: Sum
    room: int
    """How far the true literals may weigh above the least: 0 in an equation."""

    @classmethod
    def of(cls, total: Sum) -> "Row":
        return cls(total, sum(total.weights) - total.least)


def sum_tables(sums: Sequence[Sum]) -> Tables:
    """As kernel/propagate/sums.h reads them."""
    return {
        "rows": clause_rows(item.literals for item in sums),
        "weights": int64s(weight for item in sums for weight in item.weights),
        "least": int64s(item.least for item in sums),
    }


def sums_of(component: Component) -> Iterator[Sum]:
    """Its sums and choices. It has no tables."""
    for item in component.constraints:
        if isinstance(item, OneOf):
            both = (Sum.of(((sign, x) for x in item.literals), sign) for sign in (1, -1))
            yield from (total for total in both if total.least)
        else:
            assert isinstance(item, Sum)
            yield item


def rules_of(component: Component) -> list[Sum]:
    """Exactly the component's solutions. Pairs and at-most-one groups are merged into cliques."""
    clauses = (Sum((1,) * len(clause), clause, 1) for clause in component.clauses)
    groups, others = list[Clause](), list[Sum]()
    for total in (*clauses, *sums_of(component)):
        if total.weights[0] == 1 and total.least == len(total.literals) - 1:
            groups.append(total.literals)
        else:
            others.append(total)
    return others + ConflictGraph(groups).cover()


def conflicts(rules: Iterable[Sum]) -> Iterator[Clause]:
    """The pairs of literals that no rule can lose together."""
    for total in (item for item in rules if len(item.literals) <= LONGEST_KNAPSACK):
        spare = sum(total.weights) - total.least
        heavy = [term for term in total.terms() if term[0] + total.weights[0] > spare]
        yield from ((x, y) for (a, x), (b, y) in combinations(heavy, 2) if a + b > spare)


def relaxation_rows(component: Component, rules: Sequence[Sum]) -> list[Row]:
    """Two rules that bound the same total from both sides become one row."""
    implied_by = defaultdict(list)
    for one, other in (clause for clause in component.clauses if len(clause) == 2):
        implied_by[one].append(-other)
        implied_by[other].append(-one)
    rows: dict[frozenset[tuple[int, int]], Row] = {}
    for total in rules:
        if total.weights[0] > 1 or 1 < total.least < len(total.literals) - 1:
            total = _strengthened(total, implied_by)
        terms, row = frozenset(total.terms()), Row.of(total)
        opposite = frozenset((weight, -literal) for weight, literal in terms)
        if opposite in rows and (room := row.room - rows[opposite].total.least) >= 0:
            rows[opposite] = rows[opposite]._replace(room=min(room, rows[opposite].room))
        elif terms not in rows:
            rows[terms] = row
        elif (rise := total.least - rows[terms].total.least) > 0:
            rows[terms] = Row(total, max(rows[terms].room - rise, 0))
    return list(rows.values())


def _strengthened(total: Sum, implied_by: dict[int, list[int]]) -> Sum:
    """A literal that implies more than the sum needs joins it (Dixon and Ginsberg): a capacity
    then counts only as far as its depot is open."""
    gains = Counter[int]()
    for weight, literal in total.terms():
        gains.update(dict.fromkeys(implied_by.get(literal, ()), weight))
    for cause, gain in gains.most_common(1):
        if (excess := gain - total.least) > 0:
            return Sum.of([*total.terms(), (excess, -cause)], total.least + excess)
    return total
