"""Plain counting, with no caching or learning, under a branching rule or a selector."""

from collections.abc import Iterable

from mincc.compiler.branching import branching_of
from mincc.compiler.selector import SelectorLike
from mincc.learning.selectors.solvers import Problem, Search, Solver
from mincc.runtime.asked_rule import RuleFunction
from mincc.runtime.errors import TimeLimitError
from mincc.runtime.formula import Formula


def plain_count(
    formula: Formula,
    fixing: Iterable[int] = (),
    *,
    rule: str | RuleFunction | None = None,
    selector: SelectorLike | None = None,
    time_limit: float | None = None,
) -> Search:
    """Count to the end or raise. `fixing` is in the formula's numbers, and sets its switches."""
    solver = Solver("count", time_limit=time_limit, function=rule if callable(rule) else None)
    done = solver.solve(Problem.of(formula, fixing), branching_of(rule, selector))
    if not done.finished:
        raise TimeLimitError(f"counting reached its time limit after {done.nodes:,} nodes")
    return done
