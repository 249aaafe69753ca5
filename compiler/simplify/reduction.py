"""Normalises the costs and simplifies the clauses, keeping every solution.

An instance may fix any variable later, so each step keeps equivalence: a variable leaves the
clauses only when it has one value in every solution, or equals another literal in all of them.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.decompose.graphs import connected_labels
from mincc.compiler.simplify.backbone import forced_literals_and_equivalences
from mincc.compiler.simplify.subsumption import without_subsumed
from mincc.runtime.costs import check_total, common_scale
from mincc.runtime.formula import Clause, Formula

BACKBONE_STEPS = 500_000_000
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

    def residual(self, fixing: Iterable[int]) -> tuple[int, ...] | None:
        """The fixing in the literals that stayed, or None if it is plainly infeasible."""
        literals = {
            self.merged.get(item, item) if item > 0 else -self.merged.get(-item, -item): None
            for item in fixing
        }
        true = set(self.backbone)
        if self.unsatisfiable or any(-item in literals or -item in true for item in literals):
            return None
        return tuple(item for item in literals if item not in true)


@dataclass(frozen=True)
class Simplified:
    reduction: Reduction
    clauses: Sequence[Clause]
    costs: Mapping[int, int]
    """One literal of each variable that stayed, and its cost, which is not negative."""


def simplify(
    formula: Formula, budget: Budget, deep: bool | Callable[[Simplified], bool] = False
) -> Simplified:
    """With `deep`, a SAT solver also looks for the whole backbone and for equivalences. A function
    decides that from what the quick steps leave."""
    scale = common_scale(formula.costs.values())
    costs = {literal: int(cost * scale) for literal, cost in formula.costs.items()}
    check_total(sum(map(abs, costs.values())), scale)
    rewriter = _Rewriter(formula.variable_count)
    clauses = without_subsumed(rewriter.settle(formula.clauses, budget), budget)
    simplified = rewriter.finish(clauses, costs, scale)
    if not clauses or not (deep(simplified) if callable(deep) else deep):
        return simplified
    implied = forced_literals_and_equivalences(clauses, budget.share(0.15, at_most=BACKBONE_STEPS))
    if implied:
        clauses = without_subsumed(rewriter.settle([*implied, *clauses], budget), budget)
    return rewriter.finish(clauses, costs, scale) if implied else simplified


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

    def finish(self, clauses: Sequence[Clause], costs: Mapping[int, int], scale: int) -> Simplified:
        backbone, merged, offset = [], {}, 0
        net = {variable: 0 for variable in self.variables if self.image[variable] == variable}
        for variable in self.variables:
            # A variable merges into a lower one, which may have been merged or fixed since.
            leader = self.image[self.image[variable]]
            self._replace(variable, leader)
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
        reduction = Reduction(tuple(backbone), merged, offset, scale, self.unsatisfiable)
        return Simplified(reduction, clauses, normalised)
