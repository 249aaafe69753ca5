"""The values that every solution of an instance shares."""

from typing import Any

from mincc.questions.price_tags import priced, removed_variables
from mincc.runtime.choices import Choice
from mincc.runtime.deadline import Deadline
from mincc.runtime.query import Query
from mincc.runtime.result import Status
from mincc.runtime.solver import Solver

PRICING_STEPS = 1_000_000
STEPS_PER_VARIABLE = 3000
"""About what the SAT solver would need."""
STEPS_PER_BYTE = 4
"""Of the kernel's tables: enough to price any circuit."""


def consequences(solver: Solver, query: Query, deadline: Deadline) -> dict[str, Any] | None:
    literals = _forced_literals(solver, query, deadline)
    if literals is None:
        return None
    vocabulary, known = (
        solver._image.vocabulary,
        set(literals) - {-item for item in removed_variables(query)},
    )
    forced: dict[str, Any] = {}
    for name, item in vocabulary.entries.items():
        if not isinstance(item, Choice):
            if item in known or -item in known:
                forced[name] = item in known
        elif chosen := known.intersection(item.variables):
            forced[name] = item.values[chosen.pop() - item.first]
        else:
            forced |= {vocabulary.name(value): False for value in item.variables if -value in known}
    return forced


def _forced_literals(solver: Solver, query: Query, deadline: Deadline) -> list[int] | None:
    """Price tags tell, where they come cheaply. A SAT solver need not prove any optimum."""
    image = solver._image
    steps = PRICING_STEPS + STEPS_PER_VARIABLE * image.vocabulary.size
    steps += STEPS_PER_BYTE * image.sections["kernel"].nbytes
    result, if_true, if_false, never = priced(solver, query, deadline, steps)
    if result.status is Status.INFEASIBLE:
        return None
    if result.status is not Status.OPTIMAL:
        from mincc.questions.rule_base import forced_literals

        return forced_literals(image.formula, query.literals + query.defaults(), deadline)
    return [
        variable if false == never else -variable
        for variable, (true, false) in enumerate(zip(if_true, if_false, strict=True), 1)
        if true == never or false == never
    ]
