"""A Python function as the branching rule: the other end of kernel/branching/asked_rule.h."""

from collections.abc import Callable, Sequence
from operator import index
from typing import NamedTuple, TypeAlias

from mincc.runtime.errors import OptionError


class Node(NamedTuple):
    """A node of the search after propagation, in the formula's signed variable numbers."""

    clauses: tuple[tuple[int, ...], ...]
    """What is left of the clauses that are not yet satisfied."""
    variables: tuple[int, ...]
    """The variables that a rule may branch on; never empty."""
    assigned: tuple[int, ...]
    """The true literals, oldest first."""


RuleFunction: TypeAlias = Callable[[Node], int]
"""Gives the literal to try first: one of the node's `variables`, or its negation."""


def asker(rule: RuleFunction) -> Callable[[Sequence[int]], int]:
    """The function that answers the kernel's questions by calling `rule`."""

    def ask(question: Sequence[int]) -> int:
        candidates, assigned, *clauses = _lists(tuple(question))
        variables = tuple(map(abs, candidates))
        chosen = rule(Node(tuple(clauses), variables, assigned))
        try:
            literal = index(chosen)
            place = variables.index(abs(literal))
        except (TypeError, ValueError):
            raise OptionError(
                f"the branching rule gave {chosen!r}, which is not one of node.variables"
                " or the negation of one"
            ) from None
        return place + 1 if literal == candidates[place] else -place - 1

    return ask


def _lists(question: tuple[int, ...]) -> list[tuple[int, ...]]:
    lists, start = [], 0
    while start < len(question):
        end = question.index(0, start)
        lists.append(question[start:end])
        start = end + 1
    return lists
