"""The components, with the forced and merged variables, have the model's solutions and costs."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property

from mincc.compiler.compilation import Compilation
from mincc.compiler.objective import Objective
from mincc.compiler.simplify.reduction import rewritten
from mincc.learning.verify.checks import Check, Verdict, decided, one_by_one
from mincc.learning.verify.prover import Helpers, Prover, all_hold, identity
from mincc.learning.verify.subject import Wording
from mincc.runtime.constraints import Clause, Constraint, Table


class Simplification:
    def __init__(self, compilation: Compilation, wording: Wording) -> None:
        self._wording, self._size = wording, compilation.variable_count
        self._layout, self._reduction = compilation.layout, compilation.layout.reduction
        self._structure, self._encoding = compilation.formula.structure, compilation.encoding
        self._objective = Objective.of(compilation.formula)
        self._helper_variables = range(self._structure.variable_count + 1, self._size + 1)
        self._helpers = Helpers.of(self._encoding.clauses, self._helper_variables, self._size)
        self._true = self._size + 1
        self._image = self._reduction.image(self._true)
        self._forced: list[Clause] = list(zip(self._reduction.backbone))
        components = self._layout.components
        self._clauses = [tuple(map(own.outer, item)) for own in components for item in own.clauses]
        self._whole = [item.renamed(own.outer) for own in components for item in own.constraints]

    def checks(self, unsatisfiable: bool) -> Iterator[Check]:
        wording, merged = self._wording, self._reduction.merged
        if unsatisfiable or self._reduction.unsatisfiable:
            yield wording.implied("claim that there is no solution", [()], lambda: self._encoded)
        if self._reduction.unsatisfiable:
            return
        yield wording.implied("forced value", self._forced, lambda: self._encoded)
        yield one_by_one(
            "equivalence",
            list(merged.items()),
            lambda pair, seconds: self._equal(self._encoded, *pair, seconds),
            lambda pair: f"false equivalence: {wording.name(pair[0])} = {wording.name(pair[1])}",
        )
        yield wording.implied("clause", self._clauses, lambda: self._encoded)
        yield wording.implied("encoded clause", self._encoding.clauses, lambda: self._model)
        clauses = [*self._structure.clauses, *self._encoding.clauses]
        yield one_by_one(
            "kept clause", clauses, self._keeps, lambda x: f"lost clause: {wording(x)}"
        )
        yield one_by_one(
            "kept constraint",
            self._objective.constraints,
            self._keeps_constraint,
            lambda item: f"lost constraint: {wording(item)}",
        )
        yield one_by_one(
            "helper",
            self._helpers.needless,
            lambda clause, seconds: self._kept.follows(clause, seconds),
            lambda clause: f"undefined helper: {wording.name(-clause[0])}",
        )
        yield Check("cost", self._size + 1, self._costs())
        tables = [item for item in self._objective.constraints if self._has_encoded_costs(item)]
        if tables or any(self._encoding.costs):
            yield Check("encoded cost table", len(tables) + 1, self._row_costs(tables))

    @cached_property
    def _model(self) -> Prover:
        clauses = [*self._structure.clauses, *self._helpers.clauses]
        return Prover(self._helpers.size, clauses, self._objective.constraints)

    @cached_property
    def _encoded(self) -> Prover:
        """The encoding has a check of its own, and spares the rest from proving it again."""
        clauses = [*self._structure.clauses, *self._encoding.clauses]
        return Prover(self._size, clauses, self._objective.constraints)

    @cached_property
    def _kept(self) -> Prover:
        merges = self._reduction.merged.items()
        equal = [(sign * one, -sign * other) for one, other in merges for sign in (1, -1)]
        clauses = [*self._forced, *equal, *self._clauses, *self._helpers.gates]
        return Prover(self._helpers.size, clauses, self._whole)

    @cached_property
    def _held_whole(self) -> set[object]:
        return set(map(identity, self._whole))

    @staticmethod
    def _equal(prover: Prover, one: int, other: int, seconds: float) -> bool | None:
        return all_hold(prover.follows((sign * one, -sign * other), seconds) for sign in (1, -1))

    def _keeps(self, clause: Clause, seconds: float) -> bool | None:
        literals = set(map(self._image.__getitem__, clause)) - {-self._true}
        return self._true in literals or self._kept.follows(tuple(literals), seconds)

    def _keeps_constraint(self, item: Constraint, seconds: float) -> bool | None:
        others, clauses = rewritten([item], self._image, self._true)
        if others and identity(others[0]) not in self._held_whole:
            return self._kept.implies(others[0], seconds)
        return all_hold(self._kept.follows(clause, seconds) for clause in clauses)

    def _costs(self) -> Iterator[Verdict]:
        """Both sides become a constant, at 0, plus a cost for each remaining variable when true."""
        difference = Counter[int]({0: self._objective.offset - self._reduction.offset})
        helpers = zip(self._helper_variables, self._encoding.costs, strict=True)
        stored = [zip(item.literals, item.costs, strict=True) for item in self._layout.components]
        for sign, parts in (
            (1, [self._objective.costs.items(), helpers]),
            (-1, [self._layout.loose.items(), *stored]),
        ):
            for literal, cost in (term for part in parts for term in part):
                leader = self._image[literal]
                if leader == self._true:
                    difference[0] += sign * cost
                elif leader != -self._true:
                    difference[0] += sign * cost * (leader < 0)
                    difference[abs(leader)] += sign * (cost if leader > 0 else -cost)
        for variable in range(self._size + 1):
            yield not difference[variable] or (
                f"wrong cost: {self._wording.name(variable) if variable else 'the fixed part'}"
            )

    def _has_encoded_costs(self, item: Constraint) -> bool:
        costly = isinstance(item, Table) and any(item.costs)
        return costly and identity(item) not in self._held_whole

    def _row_costs(self, tables: list[Constraint]) -> Iterator[Verdict]:
        """The rows of one cost are taken just when a helper of that cost is true, each its own."""
        unmatched = defaultdict(list)
        for helper, cost in zip(self._helper_variables, self._encoding.costs, strict=True):
            unmatched[cost].append(helper)

        def equal(pair: tuple[int, int], seconds: float) -> bool | None:
            return self._equal(self._model, *pair, seconds)

        for table in tables:
            matched = True
            for taken, cost in self._model.with_helpers(table).items():
                for helper in unmatched[cost]:
                    if (yield from decided(equal, (taken, helper))):
                        unmatched[cost].remove(helper)
                        break
                else:
                    matched = False
            yield matched or f"wrong cost: a row of {self._wording(table)}"
        strays = [helper for cost, own in unmatched.items() if cost for helper in own]
        yield not strays or f"wrong cost: {self._wording.name(strays[0])}"
