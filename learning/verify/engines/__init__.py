"""A checker for each engine: a module with the `TABLES` that it knows, and `checks(subject)`."""

from collections.abc import Iterator
from importlib import import_module

from mincc.learning.verify.checks import Check, unchecked
from mincc.learning.verify.subject import Subject

CHECKERS = {
    "blocks": "blocks",
    "buckets": "buckets",
    "circuit": "circuit",
    "duals": "lp",
    "enumerate": "enumerate",
    "search": "maxsat",
}
"""By the kernel's name for the engine."""
COMMON_TABLES = {"engine", "variables", "costs", "base_extra"}


def plan_checks(engine: str, subject: Subject) -> Iterator[Check]:
    """Whatever no checker knows is reported as unchecked."""
    if engine not in CHECKERS:
        yield unchecked(f"'{engine}' plan")
        return
    checker = import_module(f"{__name__}.{CHECKERS[engine]}")
    yield from checker.checks(subject)
    for name in sorted(subject.tables.keys() - checker.TABLES - COMMON_TABLES):
        yield unchecked(f"'{name}' table")
