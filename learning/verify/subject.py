"""What an engine's checker is given: a component, the tables of its plan, and ways to prove."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any

from mincc.compiler.component import Component, CostPair
from mincc.learning.verify.checks import Check, in_rounds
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

        return in_rounds(
            kind, facts, decide, lambda fact: f"{fault or f'false {kind}'}: {self(fact)}"
        )


@dataclass
class Subject:
    component: Component
    tables: Mapping[str, Any]
    model_wording: Wording
    shortcuts: list[Shortcut] = field(default_factory=list)

    @cached_property
    def prover(self) -> Prover:
        return Prover(self.component.size, self.component.clauses, self.component.constraints)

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

    def bounds(self, kind: str, pairs: Iterable[CostPair], shortcuts: bool = True) -> Check:
        """A fact that a shortcut rests on must be proved without them."""
        ordered = sorted(pairs, key=lambda pair: -pair.cost)

        @cache
        def prover() -> CostProver:
            costs = dict(enumerate(self.component.costs, 1))
            return CostProver(self.prover, costs, ordered[0].cost)

        def decide(pair: CostPair, seconds: float) -> bool | None:
            for shortcut in self.shortcuts if shortcuts and pair.cost > 0 else ():
                if (holds := shortcut(*pair)) is not None:
                    return holds
            return pair.cost <= 0 or prover().proves(*pair, seconds)

        def fault(pair: CostPair) -> str:
            what = f"{self.wording(pair.clause)} can be violated" if pair.clause else "it is solved"
            return f"false {kind}: {what} at a cost below {pair.cost} in its component"

        return in_rounds(kind, ordered, decide, fault)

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
