"""What an engine's checker is given: a component, the tables of its plan, and ways to prove."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

from mincc.compiler.component import Component, CostPair
from mincc.learning.verify.checks import Check, one_by_one
from mincc.learning.verify.core_proofs import CoreProver
from mincc.learning.verify.cost_proofs import CostProver
from mincc.learning.verify.prover import Prover
from mincc.runtime.constraints import Clause, Constraint, OneOf, Sum, Table
from mincc.runtime.tables import signed_literal, unpack_rows

SHOWN_LITERALS = 12
Shortcut = Callable[[Clause, int], bool | None]
"""Whether violating the clause costs so much, if facts that are checked anyway can tell."""


def stored_clauses(rows: Mapping[str, Any]) -> list[Clause]:
    return [tuple(map(signed_literal, row)) for row in unpack_rows(rows)]


def assignment(true: Iterable[int], size: int) -> set[int]:
    """The literals, from the true variables as the kernel counts them."""
    true = set(true)
    return {variable + 1 if variable in true else -variable - 1 for variable in range(size)}


def assignment_of_bits(words: memoryview, size: int) -> set[int]:
    data = words.tobytes()
    return assignment((bit for bit in range(size) if data[bit >> 3] >> (bit & 7) & 1), size)


@dataclass(frozen=True)
class Wording:
    """Facts in the model's own names."""

    name: Callable[[int], str]
    """Of a literal."""

    def _joined(self, word: str, parts: Sequence[str]) -> str:
        return word.join([*parts[:SHOWN_LITERALS], *["..."] * (len(parts) > SHOWN_LITERALS)])

    def __call__(self, fact: Clause | Constraint) -> str:
        if isinstance(fact, Sum):
            terms = [f"{weight} {self.name(literal)}" for weight, literal in fact.terms()]
            return f"{self._joined(' + ', terms) or 0} >= {fact.least}"
        if isinstance(fact, OneOf | Table):
            names = self._joined(", ", list(map(self.name, fact.literals)))
            return f"one of {names}" if isinstance(fact, OneOf) else f"the table over {names}"
        return self._joined(" or ", list(map(self.name, fact))) or "false"

    def implied(
        self,
        kind: str,
        facts: Sequence[Clause | Constraint],
        prover: Callable[[], Prover],
        fault: str = "",
    ) -> Check:
        """The prover is made when it is first needed."""
        prover = cache(prover)

        def decide(fact: Clause | Constraint, seconds: float) -> bool | None:
            if isinstance(fact, Constraint):
                return prover().implies(fact, seconds)
            return prover().follows(fact, seconds)

        return one_by_one(
            kind, facts, decide, lambda fact: f"{fault or f'false {kind}'}: {self(fact)}"
        )


class Proofs:
    """What the checks of one component share."""

    def __init__(self, component: Component) -> None:
        self.prover = Prover(component.size, component.clauses, component.constraints)
        self.shortcuts: list[Shortcut] = []
        self.cores: Callable[[], CoreProver] | None = None
        """A head start, from cores that are checked anyway."""


@dataclass(frozen=True)
class Subject:
    component: Component
    tables: Mapping[str, Any]
    model_wording: Wording
    proofs: Proofs

    def with_tables(self, tables: Mapping[str, Any]) -> "Subject":
        return replace(self, tables=tables)

    @property
    def prover(self) -> Prover:
        return self.proofs.prover

    @cached_property
    def wording(self) -> Wording:
        def name(literal: int) -> str:
            if abs(literal) > self.component.size:
                return "not " * (literal < 0) + f"#{abs(literal)} of the plan"
            return self.model_wording.name(self.component.outer(literal))

        return Wording(name)

    def implied(self, kind: str, facts: Sequence[Clause | Constraint]) -> Check:
        """Facts that every solution of the component satisfies."""
        return self.wording.implied(kind, facts, lambda: self.prover)

    def kept_by(self, prover: Callable[[], Prover]) -> Check:
        """The other direction: what the engine is given implies the component's rules."""
        rules = [*self.component.clauses, *self.component.constraints]
        return self.wording.implied("rule kept by a plan", rules, prover, "rule lost by a plan")

    def floor(self, floor: int) -> Check:
        check = self.bounds("floor", [CostPair((), floor)])
        self.proofs.shortcuts.append(lambda _, cost: cost <= floor or None)
        return check

    def further_pairs(self, pairs: Iterable[CostPair]) -> Check:
        """Those on record have a check already."""
        on_record = set(self.component.pairs)
        return self.bounds("cost pair", (pair for pair in pairs if pair not in on_record))

    def bounds(self, kind: str, pairs: Iterable[CostPair]) -> Check:
        """It takes only the shortcuts that are known by now, so no proof goes in a circle."""
        ordered, shortcuts = sorted(pairs, key=lambda pair: -pair.cost), [*self.proofs.shortcuts]

        @cache
        def prover() -> CostProver:
            costs = dict(enumerate(self.component.costs, 1))
            return CostProver(
                self.prover, costs, [pair.cost for pair in ordered], self.proofs.cores
            )

        def decide(pair: CostPair, seconds: float) -> bool | None:
            for shortcut in shortcuts if pair.cost > 0 else ():
                if (holds := shortcut(*pair)) is not None:
                    return holds
            return pair.cost <= 0 or prover().proves(*pair, seconds)

        def fault(pair: CostPair) -> str:
            what = f"{self.wording(pair.clause)} can be violated" if pair.clause else "it is solved"
            return f"false {kind}: {what} at a cost below {pair.cost} in its component"

        return one_by_one(kind, ordered, decide, fault)

    def solutions(self, stored: Sequence[Set[int]]) -> Check:
        def verdicts() -> Iterator[bool | str]:
            for true in stored:
                broken = self.broken_by(true)
                yield not broken or f"false stored solution: it breaks {broken}"

        return Check("stored solution", len(stored), verdicts())

    def broken_by(self, true: Set[int]) -> str | None:
        """The first rule that these literals break."""
        clauses = (clause for clause in self.component.clauses if true.isdisjoint(clause))
        others = (item for item in self.component.constraints if not item.allows(true))
        broken = next(clauses, None) or next(others, None)
        return self.wording(broken) if broken else None

    def cost(self, true: Set[int]) -> int:
        costs = self.component.costs
        rows = (item.cost(true) for item in self.component.constraints if isinstance(item, Table))
        return int(sum(rows)) + sum(costs[item - 1] for item in true if 0 < item <= len(costs))
