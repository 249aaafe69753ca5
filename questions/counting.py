"""Exact counts: the product of each component's, which its circuit gives.

Simplifying keeps every solution, and the user's variables and the switches define all helper
variables. So once the switches are fixed, a count over the formula is one over the user's.
"""

from collections.abc import Sequence
from time import monotonic

from mincc.compiler.branching import branching_of
from mincc.compiler.budget import ENDLESS, Budget
from mincc.compiler.circuit.build import build
from mincc.compiler.circuit.counting import count_solutions
from mincc.compiler.compilation import Compilation
from mincc.compiler.component import Component
from mincc.compiler.decompose.split import split
from mincc.compiler.plan.plan import Plan, Request
from mincc.compiler.plan.samples import samples_by_component
from mincc.compiler.selector import SelectorLike
from mincc.compiler.simplify.reduction import simplify
from mincc.learning.selectors.solvers import Problem, Solver
from mincc.runtime.asked_rule import RuleFunction
from mincc.runtime.constraints import MAX_VARIABLES, Structure, Table
from mincc.runtime.costs import STEPS_PER_SECOND
from mincc.runtime.deadline import Deadline
from mincc.runtime.errors import BudgetError, TimeLimitError
from mincc.runtime.formula import Formula

WHOLE_STEPS = 3 * STEPS_PER_SECOND
"""For a circuit of a whole component, which then serves every fixing."""
FIRST_STEPS = 30 * STEPS_PER_SECOND
"""A builder with an end in sight picks another order of decisions than one with none."""


def count_by_dpll(
    formula: Formula,
    literals: Sequence[int],
    rule: str | RuleFunction | None,
    selector: SelectorLike | None,
    deadline: Deadline,
) -> int:
    """With no caching and no learning. The literals set the switches too."""
    solver = Solver("count", time_limit=deadline.left(), function=rule if callable(rule) else None)
    done = solver.solve(Problem.of(formula, literals), branching_of(rule, selector))
    if not done.finished or done.count is None:
        raise TimeLimitError(f"counting reached its time limit after {done.nodes:,} nodes")
    return done.count


class Counter:
    """Keeps the circuits that it builds. Threads may share it: at worst two build the same one."""

    def __init__(self, compilation: Compilation) -> None:
        self._layout = compilation.layout
        self._circuits: dict[int, Plan | None] = {
            place: plan for place, plan in enumerate(compilation.plans) if plan.engine == "circuit"
        }
        """By the component's place. None where the whole circuit is out of reach."""
        self._unfixed_counts: dict[int, int] = {}

    def count(self, literals: Sequence[int], deadline: Deadline) -> int:
        layout = self._layout
        residual = layout.reduction.residual(literals)
        if residual is None:
            return 0
        fixed = set(map(abs, residual))
        total = 1 << sum(abs(literal) not in fixed for literal in layout.loose)
        shares = list(enumerate(samples_by_component(layout.components, [residual])))
        for place, share in reversed(shares):  # a small one may spare the large ones
            if share:
                total *= self._count_component(place, share[0], deadline)
            else:
                if place not in self._unfixed_counts:
                    self._unfixed_counts[place] = self._count_component(place, (), deadline)
                total *= self._unfixed_counts[place]
            if not total:
                break
        return total

    def _count_component(self, place: int, literals: tuple[int, ...], deadline: Deadline) -> int:
        component = self._layout.components[place]
        if place not in self._circuits:
            self._circuits[place] = _circuit(component, WHOLE_STEPS, deadline)
        plan = self._circuits[place]
        deadline.left()
        if plan:
            return count_solutions(plan, plan.component.fixings([literals])[0])
        clauses = [*component.clauses, *component.lemmas]
        structure = Structure(component.size, clauses, (), component.constraints)
        return count_once(structure, component.fixings([literals])[0], deadline)


def count_once(structure: Structure, literals: Sequence[int], deadline: Deadline) -> int:
    """With the fixing as clauses, so that the circuits cover no more than it leaves."""
    fixed = Formula()
    constraints = [
        item._replace(costs=()) if isinstance(item, Table) else item
        for item in structure.constraints
    ]
    clauses = [*structure.clauses, *zip(literals)]
    fixed.structure = Structure(structure.variable_count, clauses, (), constraints)
    seconds = deadline.left()
    budget = Budget() if seconds is None else Budget.of_seconds(seconds)
    layout = split(simplify(fixed, budget, deep=True))
    total = 0 if layout.reduction.unsatisfiable else 1 << len(layout.loose)
    for component in reversed(layout.components):
        if not total:
            break
        plan = _circuit(component, FIRST_STEPS, deadline) or _circuit(component, ENDLESS, deadline)
        if plan is None:
            raise BudgetError(
                f"cannot count: the circuit of a component of {component.size:,} variables is too "
                "large; fix more variables, or name a branching rule to count without a circuit"
            )
        total *= count_solutions(plan, ())
    return total


def _circuit(component: Component, steps: int, deadline: Deadline) -> Plan | None:
    """None if it is out of reach in steps or in memory, which more time would not change."""
    seconds = deadline.left()
    end = None if seconds is None else monotonic() + seconds
    plan = None
    if component.constraints:
        plan = build(component, Request(Budget(WHOLE_STEPS), patient=False, deadline=end))
    if plan is None:
        plain = component.lowered(MAX_VARIABLES + 1)
        plan = build(plain, Request(Budget(steps), patient=steps > WHOLE_STEPS, deadline=end))
    deadline.left()
    return plan
