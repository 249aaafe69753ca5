"""What the compiler takes for granted, checked on a record that comes from a file.

Each check raises inside `reading`, which reports it as damage. Whether the record is also true
of the formula is for `verify` to prove.
"""

from collections.abc import Mapping
from itertools import chain
from typing import Any

from mincc.compiler.branching import PYTHON_RULE, checked_rule
from mincc.compiler.plan.engines import check_engine
from mincc.compiler.plan.plan import Branching, Plan
from mincc.compiler.selector import Selector
from mincc.runtime.costs import MAX_SCALED_TOTAL
from mincc.runtime.program_file import require

FORMS = (None, "horn", "network")


def check_settings(engine: str, branching: Branching) -> None:
    check_engine(engine)
    if branching.rule not in (None, PYTHON_RULE):
        checked_rule(branching.rule)
    if branching.selector is not None:
        Selector(branching.selector)


def check_plan(plan: Plan, forced_engine: str) -> None:
    component = plan.component
    clauses = chain(component.clauses, component.lemmas, (pair.clause for pair in component.pairs))
    require(
        all(len(set(map(abs, clause))) == len(clause) for clause in clauses),
        "a clause repeats a variable",
    )
    require(
        all(0 <= pair.cost <= MAX_SCALED_TOTAL + 1 for pair in component.pairs),
        "a pair's cost is out of range",
    )
    enumerates = plan.engine in ("enumerate", "blocks")
    require(enumerates or forced_engine != "enumerate", "an engine is not the one that was forced")
    require(plan.step_bound is not None or not enumerates, "a step bound is missing")
    require((plan.step_bound or 0) >= 0, "a step bound is negative")
    require(plan.facts.keys() >= {"easy", "enumerated"} or not enumerates, "a count is missing")
    for facts in (plan.facts, *plan.facts.get("blocks", ())):
        _check_facts(facts, component.size)
    if plan.facts.get("selector") is not None:
        Selector(plan.facts["selector"])


def _check_facts(facts: Mapping[str, Any], size: int) -> None:
    counts = (facts.get(name, 0) for name in ("easy", "enumerated"))
    require(all(type(count) is int and 0 <= count <= size for count in counts), "a count is wrong")
    require(type(facts.get("bytes", 0)) is int, "a size is no number")
    require(facts.get("form") in FORMS, "a form is unknown")


def check_whole_numbers(tables: Mapping[str, Any]) -> None:
    for table in tables.values():
        if isinstance(table, Mapping):
            check_whole_numbers(table)
        else:
            require(table.format != "d", "a table of whole numbers holds fractions")
