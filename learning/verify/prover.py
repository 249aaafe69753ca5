"""Decides what follows from some clauses and constraints: by sight, by CaDiCaL, or by HiGHS.

An answer of None means that the seconds did not suffice. Whatever is proved helps later proofs.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from mincc.compiler.budget import Budget
from mincc.compiler.cadical import SatOracle
from mincc.learning.verify.integer_program import IntegerProgram, clause_sum
from mincc.runtime.constraints import Clause, Constraint, OneOf, Structure, Sum, Table
from mincc.runtime.lowering import lower
from mincc.runtime.lowering.definitions import Definitions


def negated(literals: Iterable[int]) -> Clause:
    return tuple(-literal for literal in literals)


def satisfiable(oracle: SatOracle, cube: Sequence[int], seconds: float) -> bool | None:
    oracle.budget = Budget.of_seconds(seconds)
    while (answer := oracle.satisfiable(cube)) is None and oracle.budget.left:
        pass
    return answer


def all_hold(answers: Iterable[bool | None]) -> bool | None:
    return next((answer for answer in answers if not answer), True)


def as_sums(item: OneOf | Sum) -> list[Sum]:
    if isinstance(item, Sum):
        return [Sum.of(item.terms(), item.least)]
    return [Sum.of(((sign, literal) for literal in item.literals), sign) for sign in (1, -1)]


def identity(item: Constraint) -> Hashable:
    if isinstance(item, Table):
        return item.columns, item.holds, item.cells.tobytes(), tuple(item.costs)
    if isinstance(item, Sum):
        return frozenset(item.terms()), item.least
    return frozenset(item.literals), "one of"


class Turns:
    """Ways to decide take turns, and the one that answered last goes first."""

    def __init__(self) -> None:
        self._first = 0

    def answer(self, *askers: Callable[[], bool | None]) -> bool | None:
        for place in dict.fromkeys([self._first, *range(len(askers))]):
            if (answer := askers[place]()) is not None:
                self._first = place
                return answer
        return None


class Prover:
    def __init__(
        self, size: int, clauses: Sequence[Clause], constraints: Sequence[Constraint] = ()
    ) -> None:
        self._size, self._clauses, self._constraints = size, clauses, constraints
        self._top = size
        self._turns = Turns()
        self._switches: dict[Hashable, int] = {}
        self.proved: list[Clause] = []

    def follows(self, clause: Clause, seconds: float) -> bool | None:
        if frozenset(clause) in self._known or frozenset() in self._known:
            return True
        if len(set(clause)) == 2 and set.intersection(*map(self._groups.__getitem__, clause)):
            return True
        found = satisfiable(self._oracle, negated(clause), seconds)
        if found is False:
            self._oracle.add(clause)
            self._known.add(frozenset(clause))
            self.proved.append(clause)
        return None if found is None else not found

    def implies(self, item: Constraint, seconds: float) -> bool | None:
        if not isinstance(item, Table):
            return all_hold(self._implies_sum(total, seconds) for total in as_sums(item))
        taken = self._switch(item, lambda new: item._replace(holds=new, costs=()))
        clauses = [(taken, -item.holds), (-taken, item.holds)] if item.holds else [(taken,)]
        return all_hold(self.follows(clause, seconds) for clause in clauses)

    def _implies_sum(self, total: Sum, seconds: float) -> bool | None:
        if identity(total) in self._known:
            return True
        clauses: Iterable[Clause] | None = total.clauses()
        if clauses is None and _loses_one(total):
            clauses = combinations(total.literals, 2)
        if clauses is not None:
            return all_hold(self.follows(clause, seconds) for clause in clauses)

        def by_cadical() -> bool | None:
            broken = self._switch(total, lambda new: total.negation().unless([-new]))
            return satisfiable(self._oracle, [broken], seconds)

        weights = dict(zip(total.literals, total.weights, strict=True))
        found = self._turns.answer(
            by_cadical, lambda: self.program.reaches(weights, total.least - 1, (), seconds)
        )
        if found is False:
            self._known.add(identity(total))
            if "program" in vars(self):
                self.program.add(total)
            if switch := self._switches.get(identity(total)):
                self._oracle.add((-switch,))
        return None if found is None else not found

    def with_helpers(self, item: Constraint) -> dict[int, int]:
        """Tells CaDiCaL of a constraint that rules nothing out. Gives its helpers' costs."""
        oracle = self._oracle
        lowered, costs = lower(Structure(self._top, (), (), [item]))
        oracle.add(*lowered.clauses)
        self._top = lowered.variable_count
        return {helper: int(cost) for helper, cost in costs.items()}

    def _switch(self, item: Constraint, defining: Callable[[int], Constraint]) -> int:
        key, _ = identity(item), self._oracle
        if key not in self._switches:
            self._top = self._switches[key] = self._top + 1
            self.with_helpers(defining(self._top))
        return self._switches[key]

    @cached_property
    def _sums(self) -> list[Sum]:
        others = (item for item in self._constraints if not isinstance(item, Table))
        return [total for item in others for total in as_sums(item)]

    @cached_property
    def _known(self) -> set[Hashable]:
        plain = (clause for total in self._sums for clause in total.clauses() or ())
        return {*map(frozenset, [*self._clauses, *plain]), *map(identity, self._sums)}

    @cached_property
    def _groups(self) -> defaultdict[int, set[int]]:
        """For each literal, its groups of which at most one is false."""
        groups = defaultdict(set)
        for place, total in enumerate(self._sums):
            for literal in total.literals if _loses_one(total) else ():
                groups[literal].add(place)
        return groups

    @cached_property
    def _without_tables(self) -> tuple[Structure, dict[int, int]]:
        tables = [item for item in self._constraints if isinstance(item, Table)]
        lowered, costs = lower(Structure(self._size, self._clauses, (), tables))
        return lowered, {helper: int(cost) for helper, cost in costs.items()}

    @property
    def row_costs(self) -> dict[int, int]:
        """Of the helpers for the tables' rows, which both solvers number alike."""
        return self._without_tables[1]

    @cached_property
    def lowered(self) -> Structure:
        return lower(self._without_tables[0]._replace(constraints=self._sums))[0]

    @cached_property
    def _oracle(self) -> SatOracle:
        self._top = self.lowered.variable_count
        return SatOracle(self.lowered.clauses)

    @cached_property
    def program(self) -> IntegerProgram:
        plain = self._without_tables[0]
        return IntegerProgram(plain.variable_count, [*map(clause_sum, plain.clauses), *self._sums])


def _loses_one(total: Sum) -> bool:
    return total.weights[:1] == (1,) and total.least == len(total.literals) - 1


class Helpers(NamedTuple):
    """Gives each helper of some clauses a value, whatever the other variables are: its literal is
    true just when a clause in which it is the highest variable needs that.

    This rules nothing out. If the clauses then follow, they lose no solution.
    """

    size: int
    gates: list[Clause]
    """Define further variables, up to `size`, for the rest of a clause being false."""
    needed: list[Clause]
    needless: list[Clause]
    """These keep a literal false that no clause needs."""

    @classmethod
    def of(cls, clauses: Iterable[Clause], literals: Sequence[int], size: int) -> "Helpers":
        gates, rests = Definitions(size), {literal: list[Clause]() for literal in literals}
        for clause in clauses if rests else ():
            *rest, last = sorted(set(clause), key=abs) or [0]
            if last in rests and -last not in rest:
                rests[last].append(tuple(rest))

        def needless() -> Iterator[Clause]:
            for literal, own in rests.items():
                if all(own):
                    yield (-literal, *(gates.conjunction(negated(rest)) for rest in own))

        closing = list(needless())
        needed = [(*rest, literal) for literal, own in rests.items() for rest in own]
        return cls(gates.variable_count, gates.clauses, needed, closing)

    @property
    def clauses(self) -> list[Clause]:
        return [*self.gates, *self.needed, *self.needless]
