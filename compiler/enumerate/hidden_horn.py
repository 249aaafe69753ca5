"""Restricted hidden Horn form: at most one positive literal a clause, after complementing some
variables that cost nothing.

A renaming is given by its heads: for each variable, the literal that counts as positive. Making
every head false is then free, and satisfies each clause that has two literals left.
"""

from collections.abc import Sequence
from heapq import heapify, heappop, heappush

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.component import Component
from mincc.compiler.enumerate.parameters import RENAMING_SWEEPS
from mincc.compiler.enumerate.scores import bohm_scores


def horn_heads(component: Component, places: Sequence[Sequence[int]]) -> set[int] | None:
    """A renaming of all the variables, or None if there is none. Takes linear time.

    This is 2-SAT by limited backtracking (Even, Itai and Shamir). A variable's two signs race
    under a doubling allowance, so the one that fails costs no more than the one that is kept.
    """
    heads: set[int] = set()

    def forced(start: set[int], allowance: float) -> set[int] | bool:
        """The heads that these force; False at a conflict, True if the allowance runs out."""
        found, queue = set(start), list(start)
        for head in queue:
            for place in places[head]:
                clause = component.clauses[place]
                allowance -= len(clause)
                if allowance < 0:
                    return True
                for other in clause:
                    if other == head or -other in found or -other in heads:
                        continue
                    if other in found:
                        return False
                    found.add(-other)
                    queue.append(-other)
        return found

    costly = {variable for variable, cost in enumerate(component.costs, 1) if cost}
    required = forced(costly, float("inf"))
    if not isinstance(required, set):
        return None
    heads |= required
    for variable in range(1, component.size + 1):
        allowance, signs = 64, [variable, -variable]
        while variable not in heads and -variable not in heads:
            if not signs:
                return None
            sign = signs.pop(0)
            outcome = forced({sign}, allowance)
            if isinstance(outcome, set):
                heads |= outcome
            elif outcome:
                signs.append(sign)
                allowance *= 2
    return heads


def large_horn_part(
    component: Component, places: Sequence[Sequence[int]], budget: Budget
) -> set[int]:
    """The heads of an easy part. Unless the budget ends, no further variable can join it."""
    part = _HornPart(component, places)
    part.rename_greedily()
    moved_out = part.move_out()
    budget.spend(PYTHON_STEPS * 4 * sum(map(len, component.clauses)))
    for variable in reversed(moved_out):
        part.move_back(variable, budget)
    while budget.left and part.trade(budget):
        pass
    return part.heads


class _HornPart:
    def __init__(self, component: Component, places: Sequence[Sequence[int]]) -> None:
        self.component = component
        self.places = places
        self.heads: set[int] = set()
        self.clause_heads: list[set[int]] = [set() for _ in component.clauses]
        for variable in range(1, component.size + 1):
            self.add(variable)

    def add(self, head: int) -> None:
        self.heads.add(head)
        for place in self.places[head]:
            self.clause_heads[place].add(head)

    def remove(self, head: int) -> None:
        self.heads.remove(head)
        for place in self.places[head]:
            self.clause_heads[place].remove(head)

    def signs(self, variable: int) -> tuple[int, ...]:
        return (variable,) if self.component.costs[variable - 1] else (variable, -variable)

    def clashes(self, literal: int) -> int:
        """The clauses in which this literal meets another head."""
        own = literal in self.heads
        return sum(len(self.clause_heads[place]) > own for place in self.places[literal])

    def candidates(self, literal: int) -> set[int]:
        return set().union(*(self.clause_heads[place] for place in self.places[literal]))

    def rename_greedily(self) -> None:
        free = [variable for variable, cost in enumerate(self.component.costs, 1) if not cost]
        for variable in free * RENAMING_SWEEPS:
            head = variable if variable in self.heads else -variable
            if self.clashes(-head) < self.clashes(head):
                self.remove(head)
                self.add(-head)

    def move_out(self) -> list[int]:
        """While a clause has two heads, takes out the head with the most clashes, and among those
        the best Böhm score."""
        scores = bohm_scores(self.component.size, self.component.clauses)
        queue = [
            (-clashes, [-entry for entry in scores[abs(head)]], head)
            for head in self.heads
            if (clashes := self.clashes(head))
        ]
        heapify(queue)
        moved = []
        while queue:
            stale, score, head = heappop(queue)
            clashes = self.clashes(head)
            if clashes == -stale:
                self.remove(head)
                moved.append(abs(head))
            elif clashes:
                heappush(queue, (-clashes, score, head))
        return moved

    def move_back(self, variable: int, budget: Budget) -> bool:
        """Admits the variable if any renaming lets it in."""
        for sign in self.signs(variable):
            new_heads = self.make_room(sign, budget)
            if new_heads:
                for head in new_heads - {sign}:
                    self.remove(-head)
                for head in new_heads:
                    self.add(head)
                return True
        return False

    def make_room(self, start: int, budget: Budget) -> set[int] | None:
        """`start`, and the complement of each head that has to give way to it."""
        found, queue, claimed = {start}, [start], set()
        for head in queue:
            budget.spend(PYTHON_STEPS * (4 + len(self.places[head])))
            for place in self.places[head]:
                if place in claimed:
                    return None
                claimed.add(place)
                for candidate in self.clause_heads[place]:
                    if -candidate not in found:
                        if self.component.costs[abs(candidate) - 1] or not budget.left:
                            return None
                        found.add(-candidate)
                        queue.append(-candidate)
        return found

    def trade(self, budget: Budget) -> bool:
        """Gives up one head wherever that lets in two. Says whether the part grew."""
        before = len(self.heads)
        blocked_by: dict[int, list[int]] = {}
        for variable in filter(self.is_out, range(1, self.component.size + 1)):
            if self.move_back(variable, budget):
                continue
            for sign in self.signs(variable):
                if len(candidates := self.candidates(sign)) == 1:
                    blocked_by.setdefault(candidates.pop(), []).append(sign)
        for head, waiting in blocked_by.items():
            if len(waiting) < 2 or head not in self.heads or not budget.left:
                continue
            self.remove(head)
            admitted = []
            for sign in waiting:
                budget.spend(PYTHON_STEPS * (4 + len(self.places[sign])))
                if self.is_out(sign) and not self.clashes(sign):
                    self.add(sign)
                    admitted.append(sign)
            if len(admitted) < 2:
                for sign in admitted:
                    self.remove(sign)
                self.add(head)
        return len(self.heads) > before

    def is_out(self, variable: int) -> bool:
        return variable not in self.heads and -variable not in self.heads
