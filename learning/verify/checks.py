"""A check: some facts of one kind, and proofs of them that can be paused."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

FIRST_SECONDS = 0.05
GROWTH = 4
"""HiGHS starts afresh at each try, so the tries have to grow fast."""
PATIENCE = 3

Verdict: TypeAlias = bool | str | None
"""True for a fact that holds, words for a false one, and None to give other checks a turn."""
_Fact = TypeVar("_Fact")


class Check(NamedTuple):
    kind: str
    """A noun in the singular."""
    facts: int
    verdicts: Iterator[Verdict]
    """All the work is done in here. The facts that it ends without are reported as unchecked."""


class Entry(NamedTuple):
    component: int
    """Counted from 1; 0 for the program as a whole."""
    kind: str
    facts: int


class News(NamedTuple):
    entries: list[Entry]
    """All of them in the first news, and none later."""
    verdicts: list[tuple[int, int, list[str]]]
    """An entry's place, how many more of its facts are decided, and the false ones among them."""
    is_last: bool


def one_by_one(
    kind: str,
    facts: Sequence[_Fact],
    decide: Callable[[_Fact, float], bool | None],
    fault: Callable[[_Fact], str],
) -> Check:
    """An open fact goes to the back, with more seconds, so a hard one holds up no other. The
    seconds for all grow while most tries fail."""

    def verdicts() -> Iterator[Verdict]:
        waiting, least, failures = deque((fact, 0.0) for fact in facts), FIRST_SECONDS, 0
        while waiting:
            fact, seconds = waiting.popleft()
            seconds = max(GROWTH * seconds, least)
            holds = decide(fact, seconds)
            failures = failures + 1 if holds is None else max(failures - 1, 0)
            if holds is None:
                waiting.append((fact, seconds))
            if failures == PATIENCE:
                least, failures = 2 * least, 0
            yield fault(fact) if holds is False else holds

    return Check(kind, len(facts), verdicts())


def whole(kind: str, faults: Iterable[str | None]) -> Check:
    """One fact, which holds unless `faults` gives some words."""

    def verdicts() -> Iterator[Verdict]:
        for fault in faults:
            yield fault
            if fault:
                return
        yield True

    return Check(kind, 1, verdicts())


def unchecked(kind: str) -> Check:
    return Check(kind, 1, iter(()))


def decided(
    decide: Callable[[_Fact, float], bool | None], fact: _Fact
) -> Generator[None, None, bool]:
    """For a proof that cannot go on without the answer."""
    seconds = FIRST_SECONDS
    while (holds := decide(fact, seconds)) is None:
        seconds *= GROWTH
        yield None
    return holds
