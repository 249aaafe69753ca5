"""The model's own clauses, grouped by rule: which rules conflict, and which add nothing.

Lemmas and simplifications play no part. The clauses that define helper variables always hold.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from math import isqrt

from mincc.compiler.budget import Budget
from mincc.compiler.cadical import SatOracle
from mincc.compiler.component import Component
from mincc.compiler.maxsat.parameters import Parameters
from mincc.compiler.maxsat.preparation import Preparation
from mincc.compiler.plan.trial import Trial
from mincc.compiler.simplify.backbone import Backbone
from mincc.runtime.deadline import Deadline
from mincc.runtime.formula import DEFINITION, Clause, Formula, Rule
from mincc.runtime.result import Status


def forced_literals(
    formula: Formula, fixing: Sequence[int], deadline: Deadline, budget: Budget | None = None
) -> list[int] | None:
    """The backbone of the user's variables. None if there is no solution."""
    with SatOracle(chain(formula.clauses, zip(fixing)), budget, deadline) as oracle:
        backbone = Backbone(oracle, formula.vocabulary.size)
        return backbone.literals() if backbone.satisfiable else None


class RuleBase:
    """Never changes, so threads may share it. A rule goes by its number here."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self._owners = formula.clause_rules or range(len(formula.clauses))
        places = defaultdict(list)
        for place, owner in enumerate(self._owners):
            places[owner].append(place)
        self._definitions = [formula.clauses[place] for place in places.pop(DEFINITION, ())]
        self._places = dict(sorted(places.items()))
        self._holding = _occurrences(formula.clauses)

    def __len__(self) -> int:
        return len(self._places)

    def conflict(
        self, fixing: Sequence[int], deadline: Deadline, budget: Budget | None = None
    ) -> list[Rule]:
        """A minimal set of rules that refute the fixing, which the whole model must refute."""
        candidates = self._refuting_by_propagation(fixing)
        if candidates is None:
            candidates = list(self._places)
        units = [(literal,) for literal in fixing]
        while True:
            clauses = chain(self._definitions, units, self._guarded(candidates))
            with SatOracle(clauses, budget, deadline) as oracle:
                rule_of = dict(zip(self._guards(candidates), candidates, strict=True))
                refused = not oracle.allows(list(rule_of))
                assert refused, "the instance has a solution"
                core = oracle.core()
                if 2 * len(core) >= len(candidates):
                    needed = oracle.minimal_core(list(rule_of))
                    return [self._rule(rule_of[guard]) for guard in needed]
            candidates = [rule_of[guard] for guard in sorted(core)]  # a smaller oracle is quicker

    def fewest_to_give_up(
        self, wishes: Sequence[int], fixing: Sequence[int], deadline: Deadline
    ) -> list[int] | None:
        """The wishes that a solution under `fixing` breaks, if it breaks as few as any."""
        if not wishes:
            return None
        costs = [0] * self.formula.variable_count
        for literal in wishes:
            costs[abs(literal) - 1] += 1 if literal < 0 else -1
        best = self._maxsat.solve(fixing, costs, time_limit=deadline.left())
        if best.status is Status.INFEASIBLE:
            return None
        if best.status is not Status.OPTIMAL:
            raise deadline.missed()
        return [literal for literal in wishes if best.literals[abs(literal) - 1] != literal]

    @cached_property
    def _maxsat(self) -> Trial:
        variables = tuple(range(1, self.formula.variable_count + 1))
        distinct = (tuple(dict.fromkeys(clause)) for clause in self.formula.clauses)
        clauses = tuple(item for item in distinct if len(set(map(abs, item))) == len(item))
        return Trial(
            Preparation.of(Component(variables, (0,) * len(variables), clauses)).plan(Parameters())
        )

    def redundancies(self, deadline: Deadline, budget: Budget) -> Iterator[tuple[Rule, bool]]:
        """Each rule, last first, and whether those that stay imply it, whatever is removed.

        So all the redundant ones can be deleted together.
        """
        rules = list(self._places)
        kept: list[int] = []
        batch_size = 2 * isqrt(len(rules)) + 1  # balances loading against assuming
        while rules:
            rules, batch = rules[:-batch_size], rules[-batch_size:]
            others = chain.from_iterable(map(self._clauses, rules + kept))
            clauses = chain(self._definitions, others, self._guarded(batch))
            with SatOracle(clauses, budget, deadline) as oracle:
                guards = list(self._guards(batch))
                for rule in reversed(batch):
                    guard = guards.pop()
                    implied = not any(
                        oracle.allows([-literal for literal in clause] + guards)
                        for clause in self._clauses(rule)
                    )
                    oracle.add((-guard if implied else guard,))
                    if not implied:
                        kept.append(rule)
                    yield self._rule(rule), implied

    def _rule(self, number: int) -> Rule:
        rule = self.formula.rule_of(self._places[number][0])
        assert rule
        return rule

    def _clauses(self, rule: int) -> Iterable[Clause]:
        return map(self.formula.clauses.__getitem__, self._places[rule])

    def _guards(self, rules: Sequence[int]) -> range:
        """A new variable for each rule, which holds while that is true."""
        first = self.formula.variable_count + 1
        return range(first, first + len(rules))

    def _guarded(self, rules: Sequence[int]) -> Iterator[Clause]:
        for guard, rule in zip(self._guards(rules), rules, strict=True):
            for clause in self._clauses(rule):
                yield (*clause, -guard)

    def _refuting_by_propagation(self, fixing: Sequence[int]) -> list[int] | None:
        """The rules behind the first conflict. Breadth first, it is among the shortest."""
        clauses, holding = self.formula.clauses, self._holding
        reasons: dict[int, int | None] = dict.fromkeys(fixing)
        queue = [0, *fixing]
        for literal in queue:
            for place in holding.get(-literal, ()):
                left = [item for item in clauses[place] if -item not in reasons]
                if not left:
                    return self._rules_behind(place, reasons)
                if len(left) == 1 and left[0] not in reasons:
                    reasons[left[0]] = place
                    queue.append(left[0])
        return None

    def _rules_behind(self, conflict: int, reasons: dict[int, int | None]) -> list[int]:
        used, stack = {conflict}, [conflict]
        while stack:
            for literal in self.formula.clauses[stack.pop()]:
                reason = reasons.get(-literal)
                if reason is not None and reason not in used:
                    used.add(reason)
                    stack.append(reason)
        return sorted({self._owners[place] for place in used} - {DEFINITION})


def _occurrences(clauses: Sequence[Clause]) -> dict[int, list[int]]:
    """The places of the clauses that hold each literal; under 0, the unit and empty ones."""
    holding = defaultdict(list)
    for place, clause in enumerate(clauses):
        for literal in clause if len(clause) > 1 else (0,):
            holding[literal].append(place)
    return dict(holding)
