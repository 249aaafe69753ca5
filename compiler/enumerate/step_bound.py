"""The steps that no solve of kernel/enumerate/enumerate.c with the compiled costs can exceed."""

from collections.abc import Sequence

from mincc.compiler.branching import choice_steps
from mincc.compiler.enumerate.parameters import BOUNDS_PER_NODE, DEFAULT_RULE
from mincc.compiler.enumerate.partition import FastRoutine
from mincc.compiler.plan.plan import Branching
from mincc.runtime.formula import Clause


def step_bound(
    clauses: Sequence[Clause],
    variables: int,
    enumerated: int,
    routine: FastRoutine,
    start_count: int,
    branching: Branching,
) -> int:
    """`clauses` are all that the kernel holds: real ones, lemmas and pairs."""
    count, literals = len(clauses), sum(map(len, clauses))
    words = -(-variables // 64)
    choice = choice_steps(branching, DEFAULT_RULE, clauses, variables, enumerated)
    propagation = 5 * literals + 4 * variables
    bounding = BOUNDS_PER_NODE * (2 * count + 2 * literals + variables)
    node = 8 + 3 * count + propagation + bounding + 2 * choice
    leaf = words + _fast_routine(routine, variables - enumerated, count, literals)
    once = variables + (start_count + 1) * (words + 1) + count + propagation + choice
    leaves = 1 << enumerated
    return once + (2 * leaves - 1) * node + leaves * leaf


def _fast_routine(routine: FastRoutine, easy: int, clauses: int, literals: int) -> int:
    if routine is FastRoutine.MINIMUM_CUT:
        return clauses + 4 * (easy + 2) ** 2 * (easy + literals)
    if routine is FastRoutine.MINIMUM_COST_FLOW:
        return (clauses + 1) * (clauses + literals) * (2 * clauses.bit_length() + 8)
    return 0
