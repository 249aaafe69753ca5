"""A checker for each engine: a module with the `TABLES` that it knows, and `checks(subject)`.

That yields checks, and a subject for each plan within the plan.
"""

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
    "portfolio": "portfolio",
    "search": "maxsat",
}
"""By the kernel's name for the engine."""
COMMON_TABLES = {"engine", "variables", "costs", "base_extra"}


def plan_checks(subject: Subject) -> Iterator[Check]:
    """Whatever no checker knows is reported as unchecked."""
    engine = bytes(subject.tables["engine"]).decode()
    if engine not in CHECKERS:
        yield unchecked(f"'{engine}' plan")
        return
    checker = import_module(f"{__name__}.{CHECKERS[engine]}")
    for item in checker.checks(subject):
        yield from plan_checks(item) if isinstance(item, Subject) else [item]
    for name in sorted(subject.tables.keys() - checker.TABLES - COMMON_TABLES):
        yield unchecked(f"'{name}' table")
