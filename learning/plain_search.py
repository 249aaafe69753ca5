"""Plain DPLL and plain counting, with no caching or learning, under a rule or a selector.

Nodes are counted as the papers count them. To satisfy, a node is the root or a child of a branch
(Hooker and Vinay). To count, it is the root or any assignment, the unit propagations and a
rule's trials included (Lagoudakis and Littman).
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mincc.compiler.branching import branching_of, branching_tables
from mincc.compiler.plan import Branching
from mincc.compiler.selector import SelectorLike
from mincc.runtime.asked_rule import RuleFunction, asker
from mincc.runtime.errors import InstanceError, TimeLimitError
from mincc.runtime.formula import Formula
from mincc.runtime.routines import Finished, run_routine
from mincc.runtime.tables import Tables, clause_rows, signed_literal

DEFAULT_RULE = "jw2"


class Problem(NamedTuple):
    """Clauses as the kernel takes them, with no repeated literal and no tautology."""

    variables: int
    rows: Tables

    @classmethod
    def of(cls, formula: Formula, fixing: Iterable[int] = ()) -> "Problem":
        units = [(literal,) for literal in fixing]
        for (literal,) in units:
            if not 1 <= abs(literal) <= formula.variable_count:
                raise InstanceError(
                    f"no variable {abs(literal)}: the variables are 1 to {formula.variable_count}"
                )
        distinct = map(dict.fromkeys, [*formula.clauses, *units])
        kept = (list(clause) for clause in distinct if not any(-item in clause for item in clause))
        return cls(formula.variable_count, clause_rows(kept))

    def tables(self) -> Tables:
        return {"variables": self.variables, "clauses": self.rows}


@dataclass(frozen=True)
class Search:
    """What a plain search found, and the work that it took."""

    finished: bool
    """False if a limit stopped the search."""
    satisfiable: bool | None
    """None if it stopped before it knew."""
    count: int | None
    """The number of solutions, if it counted to the end."""
    literals: tuple[int, ...] | None
    """The solution, if it looked for one and found it."""
    nodes: int
    mistakes: int
    """The branching decisions that it took back."""
    steps: int


def run_dpll(
    problem: Problem,
    branching: Tables,
    *,
    counts: bool,
    propagates: bool = True,
    log: Tables | None = None,
    step_limit: int | None = None,
    time_limit: float | None = None,
    function: RuleFunction | None = None,
) -> Finished:
    """The kernel's own report: see kernel/dpll.h."""
    tables = {**problem.tables(), "branching": branching, **(log or {})}
    return run_routine(
        "dpll",
        tables | {"counts": int(counts), "propagates": int(propagates)},
        step_limit=step_limit,
        time_limit=time_limit,
        ask=asker(function) if function else None,
    )


def search(
    problem: Problem,
    branching: Branching,
    *,
    counts: bool,
    propagates: bool = True,
    seed: int = 0,
    step_limit: int | None = None,
    time_limit: float | None = None,
    function: RuleFunction | None = None,
) -> Search:
    """Without `propagates`, the rule itself must deal with unit clauses and pure literals."""
    run = run_dpll(
        problem,
        branching_tables(branching, DEFAULT_RULE, seed=seed),
        counts=counts,
        propagates=propagates,
        step_limit=step_limit,
        time_limit=time_limit,
        function=function,
    )
    found = sum(leaves << free for free, leaves in enumerate(run.tables["leaves"]) if leaves)
    solved = bool(found) and not counts
    finished = solved or not run.stopped
    return Search(
        finished=finished,
        satisfiable=bool(found) if found or finished else None,
        count=found if counts and finished else None,
        literals=_completed(run.tables["trail"], problem.variables) if solved else None,
        nodes=1 + run.tables["assignments"][0] if counts else run.nodes,
        mistakes=run.tables["mistakes"][0],
        steps=run.steps,
    )


def plain_count(
    formula: Formula,
    fixing: Iterable[int] = (),
    *,
    rule: str | RuleFunction | None = None,
    selector: SelectorLike | None = None,
    time_limit: float | None = None,
) -> Search:
    """Count to the end or raise. `fixing` is in the formula's numbers, and sets its switches."""
    done = search(
        Problem.of(formula, fixing),
        branching_of(rule, selector),
        counts=True,
        time_limit=time_limit,
        function=rule if callable(rule) else None,
    )
    if not done.finished:
        raise TimeLimitError(f"counting reached its time limit after {done.nodes:,} nodes")
    return done


def _completed(trail: Sequence[int], variables: int) -> tuple[int, ...]:
    true = set(map(signed_literal, trail))
    return tuple(item if item in true else -item for item in range(1, variables + 1))
