"""When learning stops: the three reasons of Remshagen and Truemper, with steps for the clock."""

from enum import StrEnum

FEW_ENUMERATED = 5
CLAUSE_GROWTH = 3
PATIENCE = 3
"""Rounds in a row with no better worst case. One alone is mostly the luck of its samples."""


class Stop(StrEnum):
    NO_IMPROVEMENT = "the worst case no longer improves"
    FEW_ENUMERATED = "at most five enumerated variables in each component"
    MANY_CLAUSES = "three times the clauses"
    ALREADY_FAST = "too few steps are left to save"
    ALL_KINDS = "each kind of fact has had its share of the budget"
    BUDGET = "the budget is spent"
    INTERRUPTED = "interrupted"


def foremost(reasons: list[Stop]) -> Stop:
    """The reason to report for several components: the one that leaves the most undone."""
    order = [Stop.INTERRUPTED, Stop.BUDGET, Stop.ALL_KINDS, Stop.MANY_CLAUSES]
    order += [Stop.NO_IMPROVEMENT, Stop.ALREADY_FAST]
    return next((reason for reason in order if reason in reasons), Stop.FEW_ENUMERATED)


class WorstCases:
    """Follows the most steps that an instance of each round took."""

    def __init__(self) -> None:
        self._lowest: int | None = None
        self._idle_rounds = 0

    def stall(self, worst: int, learned_something: bool) -> bool:
        improved = learned_something and (self._lowest is None or worst < self._lowest)
        self._idle_rounds = 0 if improved else self._idle_rounds + 1
        if improved:
            self._lowest = worst
        return self._idle_rounds >= PATIENCE
