"""The LP's rules are the component's, and its rows, cuts and floor hold for every solution.

The basis, from which the kernel works out the duals, only guides: each bound that they give is
confirmed in integers before it prunes.
"""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

from mincc.learning.verify.checks import Check
from mincc.learning.verify.prover import Prover
from mincc.learning.verify.subject import Subject, assignment, stored_clauses
from mincc.runtime.constraints import Sum

TABLES = {"rows", "weights", "least", "demands", "relaxation", "floor", "solution"}
TABLES |= {"basic", "tight", "aspiration", "reliability", "pseudocosts", "core"}
TABLES |= {"fallback", "patience"}


def checks(subject: Subject) -> Iterator[Check]:
    tables, size = subject.tables, subject.component.size
    rules = _sums(tables)
    yield subject.implied("LP rule", rules)
    yield subject.kept_by(lambda: Prover(size, (), rules))
    if "relaxation" in tables:
        rows, rooms = _sums(tables["relaxation"]), tables["relaxation"].get("rooms", ())
        ceilings = [
            Sum.of(((-weight, literal) for weight, literal in row.terms()), -row.least - room)
            for row, room in zip(rows, rooms, strict=False)
        ]
        yield subject.implied("LP row or cut", [*(item for item in ceilings if item.least), *rows])
    if len(tables["solution"]):
        yield subject.solutions([assignment(tables["solution"], size)])
    yield subject.floor(tables["floor"][0])
    if "fallback" in tables:
        yield from checks(subject.with_tables(tables["fallback"]))


def _sums(tables: Mapping[str, Any]) -> list[Sum]:
    """In the first format every weight is 1."""
    rows = stored_clauses(tables["rows"])
    weighted = "weights" in tables
    weights = iter(tables["weights"] if weighted else [1] * sum(map(len, rows)))
    return [
        Sum(tuple(islice(weights, len(row))), row, least)
        for row, least in zip(rows, tables["least" if weighted else "demands"], strict=True)
    ]
