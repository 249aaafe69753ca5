"""The fewest fixings to give up: unweighted MaxSAT by cores and totalizers.

This is the OLL algorithm of Morgado, Dodaro and Marques-Silva.
"""

from collections.abc import Sequence
from typing import Any

from pysat.card import ITotalizer

from mincc.questions.prover import Prover


def fewest_to_give_up(
    prover: Prover, fixing: Sequence[int], conflict: Sequence[int], variable_count: int
) -> list[int]:
    """`conflict` is a part of `fixing` that the prover refuses, though it allows the empty one."""
    for literal in reversed(conflict):
        if prover.allows([item for item in fixing if item != literal]):
            return [literal]
    prover.add((variable_count, -variable_count))  # its solutions must hold every variable
    _satisfy_most(prover, fixing, variable_count)
    solution = prover.solution()
    return [literal for literal in fixing if solution[abs(literal) - 1] != literal]


def _satisfy_most(prover: Prover, fixing: Sequence[int], top: int) -> None:
    """Leaves the prover with a solution that keeps as many of the fixings as any."""
    wishes: dict[int, tuple[Any, int] | None] = dict.fromkeys(fixing)
    """A fixing, or that at most so many of a totalizer's inputs are true."""

    def wish_at_most(totalizer: Any, most: int) -> None:
        nonlocal top
        known = len(totalizer.cnf.clauses) if most > 1 else 0
        totalizer.increase(ubound=most, top_id=top)
        top = max(top, totalizer.top_id)
        for clause in totalizer.cnf.clauses[known:]:
            prover.add(clause)
        if most < len(totalizer.rhs):
            wishes[-totalizer.rhs[most]] = totalizer, most

    # Relaxing waits until the remaining wishes hold, which yields disjoint and small cores.
    cores: list[dict[int, tuple[Any, int] | None]] = []
    while not (allowed := prover.allows(list(wishes))) or cores:
        if not allowed:
            cores.append({wish: wishes.pop(wish) for wish in prover.minimal_conflict(list(wishes))})
            continue
        for core in cores:
            for totalizer, most in filter(None, core.values()):
                wish_at_most(totalizer, most + 1)
            if len(core) > 1:
                wish_at_most(ITotalizer([-wish for wish in core], ubound=1, top_id=top), 1)
        cores = []
