"""The searches on which branching rules are measured and trained.

Nodes are counted as the papers count them. For `count` a node is the root or any assignment, unit
propagations and a rule's trials included (Lagoudakis and Littman). For `dpll` and `bare-dpll` it
is the root or a child of a branch (Hooker and Vinay). For `search` it is a decision.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mincc.compiler.branching import branching_tables, guide_tables
from mincc.compiler.plan.plan import Branching
from mincc.runtime.asked_rule import RuleFunction, asker
from mincc.runtime.errors import InstanceError, OptionError, suggestion
from mincc.runtime.formula import Formula
from mincc.runtime.routines import Finished, run_routine
from mincc.runtime.tables import Tables, clause_rows, signed_literal

DEFAULT_RULE = "jw2"
SOLVERS = {
    "count": "plain counting DPLL",
    "dpll": "plain DPLL with unit and pure literals",
    "bare-dpll": "DPLL that leaves unit and pure literals to the rule",
    "search": "the clause learning of the search engine",
}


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


@dataclass(frozen=True)
class Search:
    """What a search found, and the work that it took."""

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


class Solver(NamedTuple):
    name: str
    """A key of `SOLVERS`."""
    step_limit: int | None = None
    time_limit: float | None = None
    seed: int = 0
    exploration: float = 0
    function: RuleFunction | None = None
    """The rule, if it is written in Python."""

    def solve(self, problem: Problem, branching: Branching) -> Search:
        return self.summary(problem, self.run(problem, branching, {}))

    def run(self, problem: Problem, branching: Branching, logs: Tables) -> Finished:
        """The kernel's own report: see kernel/training/dpll.h and
        kernel/training/guided_episode.h."""
        tables = {"variables": problem.variables, "clauses": problem.rows, **logs}
        if self.name != "search":
            tables["counts"] = int(self.name == "count")
            tables["propagates"] = int(self.name != "bare-dpll")
            tables["branching"] = branching_tables(
                branching, DEFAULT_RULE, seed=self.seed, exploration=self.exploration
            )
        elif guide := guide_tables(branching):
            tables["guide"] = guide
        elif branching != Branching():
            raise OptionError("the search solver decides by its own rule or by a perceptron")
        return run_routine(
            "guided_episode" if self.name == "search" else "dpll",
            tables,
            step_limit=self.step_limit,
            time_limit=self.time_limit,
            ask=asker(self.function) if self.function else None,
        )

    def summary(self, problem: Problem, run: Finished) -> Search:
        counts = self.name == "count"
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


def one_of(kind: str, name: str, known: Iterable[str]) -> str:
    """The name, if it is among those known."""
    names = list(known)
    if name not in names:
        hint = suggestion(str(name), names) or f"; choose from {', '.join(names)}"
        raise OptionError(f"unknown {kind} '{name}'{hint}")
    return name


def _completed(trail: Sequence[int], variables: int) -> tuple[int, ...]:
    true = set(map(signed_literal, trail))
    return tuple(item if item in true else -item for item in range(1, variables + 1))
