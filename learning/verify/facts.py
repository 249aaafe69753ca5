"""Proves again, from the original formula, all that a program has simplified and learned.

The solvers are CaDiCaL and HiGHS, which share no code with the kernel.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import dataclass

from mincc.compiler.cadical import SatOracle
from mincc.compiler.compilation import Compilation
from mincc.compiler.component import Component
from mincc.compiler.enumerate.build import ENGINE as ENUMERATE
from mincc.compiler.enumerate.build import holds_its_component
from mincc.compiler.objective import Objective
from mincc.learning.verify.cost_proofs import CostProver
from mincc.runtime.constraints import Structure
from mincc.runtime.formula import Clause


@dataclass(frozen=True)
class Verification:
    """How many claims of each kind were checked, and those that are false. True if none is."""

    forced: int
    equivalences: int
    clauses: int
    lemmas: int
    cost_pairs: int
    faults: tuple[str, ...]

    def __bool__(self) -> bool:
        return not self.faults


def verify_compilation(
    compilation: Compilation, progress: Callable[[str, float], None]
) -> Verification:
    layout = compilation.layout
    checker = _Checker(compilation, progress)
    faults = (
        *checker.unimplied(),
        *checker.lost_clauses(),
        *checker.wrong_costs(),
        *checker.false_pairs(),
        *(
            f"component {number}: the engine's tables differ from the clauses on record"
            for number, plan in enumerate(compilation.plans, 1)
            if plan.engine == ENUMERATE and not holds_its_component(plan)
        ),
    )
    return Verification(
        forced=len(layout.reduction.backbone),
        equivalences=len(layout.reduction.merged),
        clauses=sum(len(component.clauses) for component in layout.components),
        lemmas=sum(len(component.lemmas) for component in layout.components),
        cost_pairs=sum(len(component.pairs) for component in layout.components),
        faults=faults,
    )


def _outer(component: Component, clause: Clause) -> Clause:
    return tuple(component.literals[abs(item) - 1] * (1 if item > 0 else -1) for item in clause)


def _follows(oracle: SatOracle, clause: Iterable[int]) -> bool:
    return not oracle.allows([-literal for literal in clause])


class _Checker:
    def __init__(self, compilation: Compilation, progress: Callable[[str, float], None]) -> None:
        self.objective = Objective.of(compilation.formula)
        self.encoding = compilation.encoding
        self.first_helper = compilation.formula.structure.variable_count + 1
        self.written = [*compilation.formula.structure.clauses, *self.encoding.clauses]
        """The program's own encodings of sums and tables are taken on trust, as the readers are."""
        self.formula = copy(compilation.formula)
        self.formula.structure = Structure(
            compilation.variable_count, self.written, (), self.objective.constraints
        )
        self.layout = compilation.layout
        self.reduction = compilation.layout.reduction
        self.progress = progress
        self.proved: list[Clause] = []

    def claims(self) -> Iterator[tuple[str, Clause]]:
        if self.reduction.unsatisfiable:
            yield "claim that there is no solution", ()
        yield from (("forced value", (literal,)) for literal in self.reduction.backbone)
        for variable, leader in self.reduction.merged.items():
            yield from (("equivalence", (sign * variable, -sign * leader)) for sign in (1, -1))
        for component in self.layout.components:
            yield from (("clause", _outer(component, clause)) for clause in component.clauses)
            yield from (("lemma", _outer(component, lemma)) for lemma in component.lemmas)

    def unimplied(self) -> Iterator[str]:
        original = set(map(frozenset, self.formula.clauses))
        claims = [claim for claim in self.claims() if frozenset(claim[1]) not in original]
        with SatOracle(self.formula.clauses) as oracle:
            for done, (kind, clause) in enumerate(claims):
                self.progress("lemmas", done / len(claims))
                if _follows(oracle, clause):
                    oracle.add(clause)
                    self.proved.append(clause)
                else:
                    yield f"false {kind}: {self.text(clause)}"

    def lost_clauses(self) -> Iterator[str]:
        """The other direction: what the program keeps has to imply the formula."""
        kept = [clause for kind, clause in self.claims() if kind != "lemma"]
        known = set(map(frozenset, kept))
        with SatOracle(kept) as oracle:
            for clause in self.written:
                if frozenset(clause) not in known and not _follows(oracle, clause):
                    yield f"lost clause: {self.text(clause)}"

    def wrong_costs(self) -> Iterator[str]:
        """Both sides become a constant, at 0, plus a cost for each remaining variable when true."""
        if self.reduction.unsatisfiable:
            return
        true, difference = set(self.reduction.backbone), Counter[int]()

        def add(literal: int, cost: int) -> None:
            leader = self.reduction.merged.get(abs(literal), abs(literal))
            literal = leader if literal > 0 else -leader
            if literal in true:
                difference[0] += cost
            elif -literal not in true:
                difference[0] += cost * (literal < 0)
                difference[abs(literal)] += cost if literal > 0 else -cost

        for literal, cost in [
            *self.objective.costs.items(),
            *enumerate(self.encoding.costs, self.first_helper),
        ]:
            add(literal, cost)
        difference[0] += self.objective.offset - self.reduction.offset
        parts = [zip(item.literals, item.costs, strict=True) for item in self.layout.components]
        for part in (self.layout.loose.items(), *parts):
            for literal, cost in part:
                add(literal, -cost)
        for variable, excess in difference.items():
            if excess:
                yield f"wrong cost: {self.text((variable,)) if variable else 'the fixed part'}"

    def false_pairs(self) -> Iterator[str]:
        clauses = [*self.formula.clauses, *self.proved]
        for component in (item for item in self.layout.components if item.pairs):
            pairs = sorted(component.pairs, key=lambda pair: -pair.cost)
            costs = dict(zip(component.literals, component.costs, strict=True))
            with CostProver(clauses, self.formula.variable_count, costs, pairs[0].cost) as prover:
                for done, (clause, cost) in enumerate(pairs):
                    self.progress("cost pairs", done / len(pairs))
                    if not prover.proves(outer := _outer(component, clause), cost):
                        yield (
                            f"false cost pair: {self.text(outer)} can be violated "
                            f"at a cost below {cost} in its component"
                        )

    def text(self, clause: Clause) -> str:
        vocabulary = self.formula.vocabulary

        def name(variable: int) -> str:
            return vocabulary.name(variable) if variable <= vocabulary.size else f"#{variable}"

        return " or ".join("not " * (item < 0) + name(abs(item)) for item in clause) or "false"
