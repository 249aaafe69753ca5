"""Normalises the costs and simplifies the clauses, keeping every solution.

An instance may fix any variable later, so each step keeps equivalence: a variable leaves the
clauses only when it has one value in every solution, or equals another literal in all of them.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.decompose.graphs import connected_labels
from mincc.compiler.objective import Objective
from mincc.compiler.simplify.backbone import forced_literals_and_equivalences
from mincc.compiler.simplify.subsumption import without_subsumed
from mincc.runtime.constraints import Constraint, Sum
from mincc.runtime.costs import check_total
from mincc.runtime.formula import Clause, Formula

MAX_ROUNDS = 12
"""Merging can expose new equivalences without end; later rounds find next to nothing."""


@dataclass(frozen=True)
class Reduction:
    """How the variables that left the clauses, and the costs, follow from those that stayed."""

    backbone: tuple[int, ...]
    """Literals that are true in every solution."""
    merged: Mapping[int, int]
    """Variables that equal a literal which stayed."""
    offset: int
    """What every solution pays, times `scale`."""
    scale: int
    unsatisfiable: bool

    @cached_property
    def _true(self) -> frozenset[int]:
        return frozenset(self.backbone)

    def image(self, true: int) -> list[int]:
        """What became of each literal below `true`; negative ones count from the end."""
        image = [*range(true + 1), *range(-true, 0)]
        for literal, leader in [*self.merged.items(), *((item, true) for item in self.backbone)]:
            image[literal], image[-literal] = leader, -leader
        return image

    def residual(self, fixing: Iterable[int]) -> tuple[int, ...] | None:
        """The fixing in the literals that stayed, or None if it is plainly infeasible."""
        literals = {
            self.merged.get(item, item) if item > 0 else -self.merged.get(-item, -item): None
            for item in fixing
        }
        true = self._true
        if self.unsatisfiable or any(-item in literals or -item in true for item in literals):
            return None
        return tuple(item for item in literals if item not in true)


@dataclass(frozen=True)
class Simplified:
    reduction: Reduction
    clauses: Sequence[Clause]
    costs: Mapping[int, int]
    """One literal of each variable that stayed, and its cost, which is not negative."""
    constraints: Sequence[Constraint] = ()


def simplify(
    formula: Formula, budget: Budget, deep: bool | Callable[[Simplified], bool] = False
) -> Simplified:
    """With `deep`, a SAT solver also looks for the whole backbone and for equivalences. A function
    decides that from what the quick steps leave."""
    structure, objective = formula.structure, Objective.of(formula)
    check_total(objective.magnitude, objective.scale)
    rewriter = _Rewriter(structure.variable_count)
    clauses = without_subsumed(rewriter.settle(structure.clauses, budget), budget)
    simplified = rewriter.finish(clauses, objective)
    if not clauses or not (deep(simplified) if callable(deep) else deep):
        return simplified
    implied = forced_literals_and_equivalences(clauses, budget.share(0.1))
    if implied:
        clauses = without_subsumed(rewriter.settle([*implied, *clauses], budget), budget)
    return rewriter.finish(clauses, objective) if implied else simplified


class _Rewriter:
    def __init__(self, variable_count: int) -> None:
        self.variables = range(1, variable_count + 1)
        self.true = variable_count + 1
        # Indexed by literal: Python's negative indices serve the negative ones.
        self.image = [*range(self.true + 1), *range(-self.true, 0)]
        self.unsatisfiable = False

    def settle(self, clauses: Sequence[Clause], budget: Budget) -> list[Clause]:
        clauses = self._rewritten(clauses)
        for _ in range(MAX_ROUNDS):
            budget.spend(3 * PYTHON_STEPS * sum(map(len, clauses)))
            if self.unsatisfiable or not (self._propagate(clauses) or self._merge(clauses)):
                break
            clauses = self._rewritten(clauses)
        return [] if self.unsatisfiable else clauses

    def _replace(self, literal: int, other: int) -> None:
        self.image[literal], self.image[-literal] = other, -other

    def _rewritten(self, clauses: Sequence[Clause]) -> list[Clause]:
        image_of, true = self.image.__getitem__, self.true
        kept: dict[Clause, None] = {}
        for clause in clauses:
            literals = set(map(image_of, clause))
            literals.discard(-true)
            if true not in literals and len(set(map(abs, literals))) == len(literals):
                kept[tuple(sorted(literals, key=abs))] = None
        self.unsatisfiable |= () in kept
        return list(kept)

    def _propagate(self, clauses: Sequence[Clause]) -> bool:
        queue = [clause[0] for clause in clauses if len(clause) == 1]
        if not queue:
            return False
        holding = defaultdict(list)
        for place, clause in enumerate(clauses):
            for literal in clause:
                holding[literal].append(place)
        open_counts = list(map(len, clauses))
        for literal in queue:
            if self.image[literal] != literal:
                continue  # a conflict shows as an empty clause once they are rewritten
            self._replace(literal, self.true)
            for place in holding[-literal]:
                open_counts[place] -= 1
                if open_counts[place] == 1:
                    queue.extend(item for item in clauses[place] if self.image[item] == item)
        return True

    def _merge(self, clauses: Sequence[Clause]) -> bool:
        """The literals on a cycle of implications are equivalent."""
        pairs = [clause for clause in clauses if len(clause) == 2]
        if len(pairs) < 2:
            return False
        shift = self.true
        sources = [shift - pair[side] for side in (0, 1) for pair in pairs]
        targets = [shift + pair[side] for side in (1, 0) for pair in pairs]
        labels = connected_labels(2 * shift, sources, targets, "strong")
        leaders: dict[int, int] = {}
        merged = False
        for variable in self.variables:
            label, opposite = labels[shift + variable], labels[shift - variable]
            self.unsatisfiable |= label == opposite
            if label in leaders:
                self._replace(variable, leaders[label])
                merged = True
            else:
                leaders[label], leaders[opposite] = variable, -variable
        return merged

    def finish(self, clauses: Sequence[Clause], objective: Objective) -> Simplified:
        for variable in self.variables:
            # A variable merges into a lower one, which may have been merged or fixed since.
            self._replace(variable, self.image[self.image[variable]])
        costs, offset, image, clauses = (
            objective.costs,
            objective.offset,
            self.image.copy(),
            list(clauses),
        )
        whole = (item for item in objective.constraints if not isinstance(item, Sum))
        for variable in (abs(literal) for item in whole for literal in item.literals):
            if (leader := image[variable]) != variable:
                # Choices and tables keep their variables, and clauses say what is known of them.
                image[variable], image[-variable] = variable, -variable
                unit, fixed = variable if leader > 0 else -variable, abs(leader) == self.true
                clauses += [(unit,)] if fixed else [(leader, -variable), (-leader, variable)]
        constraints, plain = rewritten(objective.constraints, image, self.true)
        clauses += plain
        if unsatisfiable := self.unsatisfiable or () in clauses:
            clauses, constraints = [], []
        backbone, merged = [], {}
        net = {variable: 0 for variable in self.variables if image[variable] == variable}
        for variable in self.variables:
            leader = image[variable]
            if_true, if_false = costs.get(variable, 0), costs.get(-variable, 0)
            if leader < 0:
                if_true, if_false = if_false, if_true
            if abs(leader) == self.true:
                backbone.append(variable if leader > 0 else -variable)
                offset += if_true
                continue
            if leader != variable:
                merged[variable] = leader
            net[abs(leader)] += if_true - if_false
            offset += if_false
        offset += sum(cost for cost in net.values() if cost < 0)
        normalised = {(item if cost >= 0 else -item): abs(cost) for item, cost in net.items()}
        reduction = Reduction(tuple(backbone), merged, offset, objective.scale, unsatisfiable)
        return Simplified(reduction, clauses, normalised, constraints)


def rewritten(
    constraints: Iterable[Constraint], image: Sequence[int], true: int
) -> tuple[list[Constraint], list[Clause]]:
    """With each literal of a sum replaced by its image. Some sums then become clauses."""
    kept, clauses = list[Constraint](), list[Clause]()
    for item in constraints:
        if isinstance(item, Sum):
            terms = [(weight, image[literal]) for weight, literal in item.terms()]
            least = item.least - sum(weight for weight, literal in terms if literal == true)
            item = Sum.of((term for term in terms if abs(term[1]) != true), least, item.rule)
            if (plain := item.clauses()) is not None:
                clauses += plain
                continue
        kept.append(item)
    return kept, clauses
