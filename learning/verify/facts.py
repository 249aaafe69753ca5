"""Runs a program's checks, and adds up what they found.

They run in a process of their own, since nothing else stops CaDiCaL and HiGHS at once.
"""

import gc
import pickle
from collections import Counter, defaultdict
from collections.abc import Callable, Generator, Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

from mincc.learning.verify.checks import Entry, News
from mincc.runtime.deadline import Deadline
from mincc.runtime.errors import TimeLimitError
from mincc.runtime.image import Image
from mincc.runtime.parallel.process_pool import ProcessPool
from mincc.runtime.parallel.work_units import Parcel, pickled

WAKE_SECONDS = 0.05
NAMED_COMPONENTS = 5
PLURALS = {
    "claim that there is no solution": "claims that there is no solution",
    "block of an unknown kind": "blocks of an unknown kind",
    "rule kept by a plan": "rules kept by a plan",
    "LP row or cut": "LP rows or cuts",
    "stored optimum": "stored optima",
}
RELEASED_KINDS = ("forced value", "equivalence", "clause", "lemma", "cost pair")


@dataclass(frozen=True)
class Verification:
    """How many facts of each kind were checked, and those that are false. True if none is."""

    forced: int
    equivalences: int
    clauses: int
    lemmas: int
    cost_pairs: int
    faults: tuple[str, ...]
    checked: Mapping[str, int] = field(default_factory=dict, hash=False)
    """The same counts for every kind of fact."""
    unchecked: tuple[str, ...] = ()
    """What was neither proved nor refuted."""

    def __bool__(self) -> bool:
        return not self.faults

    def summary(self) -> list[str]:
        """Lines that say what was checked and what was not."""
        checked = ", ".join(_counted(count, kind) for kind, count in self.checked.items())
        verdict = "no fault in these" if self.unchecked else "all hold"
        verdict = _counted(len(self.faults), "fault") if self.faults else verdict
        left = (f"not checked: {item}" for item in self.unchecked)
        return [*left, f"checked {checked or 'nothing'}: {verdict}"]


def _counted(count: int, kind: str) -> str:
    return f"{count:,} {kind if count == 1 else PLURALS.get(kind, f'{kind}s')}"


def _advance(shared: dict[str, Any], _: None) -> News:
    from mincc.learning.verify.audit import Audit  # the caller's process needs no solver

    gc.disable()  # it would take half the time on a large class, and find next to nothing
    audit: Audit = shared.setdefault("audit", Audit(shared["image"]))
    return audit.advance()


def news_of(image: Image, deadline: Deadline) -> Generator[News, None, None]:
    """Until the checks or the time end."""
    parcel, request = Parcel("audit", pickled({"image": image})), pickled((_advance, [None]))
    with closing(ProcessPool(1)) as pool:
        ticket = pool.submit(parcel, request)
        while True:
            try:
                left = deadline.left() or WAKE_SECONDS
                report = pickle.loads(ticket.result(min(left, WAKE_SECONDS)))
            except TimeoutError:
                continue
            except TimeLimitError:
                return
            if report.error:
                raise report.error
            yield report.outcomes[0]
            if report.outcomes[0].is_last:
                return
            ticket = pool.submit(parcel, request)


def verification(news: Iterable[News], progress: Callable[[str, float], None]) -> Verification:
    entries, decided, faults = list[Entry](), Counter[int](), list[tuple[int, str]]()
    done = total = 0
    for item in news:
        entries += item.entries
        total += sum(entry.facts for entry in item.entries)
        for place, count, false in item.verdicts:
            component, kind, _ = entries[place]
            decided[place] += count
            done += count
            faults += [
                (place, text + f" (component {component})" * bool(component)) for text in false
            ]
            progress(PLURALS.get(kind, f"{kind}s"), done / total)
    checked, missed, places = Counter[str](), Counter[str](), defaultdict[str, list[int]](list)
    for place, (component, kind, count) in enumerate(entries):
        checked[kind] += decided[place]
        if decided[place] < count:
            missed[kind] += count - decided[place]
            places[kind] += [component] * bool(component)
    unchecked = [_counted(count, kind) + _where(places[kind]) for kind, count in missed.items()]
    forced, equivalences, clauses, lemmas, pairs = map(checked.__getitem__, RELEASED_KINDS)
    return Verification(
        forced,
        equivalences,
        clauses,
        lemmas,
        pairs,
        tuple(text for _, text in sorted(faults, key=lambda fault: fault[0])),
        dict(+checked),
        tuple(unchecked if entries else ["any fact: the time ended while the program was read"]),
    )


def _where(components: list[int]) -> str:
    numbers = list(map(str, dict.fromkeys(components)))
    more = f" and {len(numbers) - NAMED_COMPONENTS:,} more" * (len(numbers) > NAMED_COMPONENTS)
    named = f" in component{'s' * (len(numbers) > 1)} {', '.join(numbers[:NAMED_COMPONENTS])}"
    return named + more if numbers else ""
