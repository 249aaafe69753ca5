"""The values that every solution of an instance shares."""

from mincc.questions.price_tags import priced, removed_variables
from mincc.runtime.deadline import Deadline
from mincc.runtime.query import Query
from mincc.runtime.result import Status
from mincc.runtime.solver import NO_COST, Solver

PRICING_STEPS = 1_000_000
STEPS_PER_VARIABLE = 3000
"""About what the SAT solver would need."""
STEPS_PER_BYTE = 4
"""Of the kernel's tables: enough to price any circuit."""


def consequences(solver: Solver, query: Query, deadline: Deadline) -> dict[str, bool] | None:
    literals = _forced_literals(solver, query, deadline)
    if literals is None:
        return None
    name, removed = solver._image.vocabulary.name, removed_variables(query)
    return {name(abs(literal)): literal > 0 for literal in literals if -literal not in removed}


def _forced_literals(solver: Solver, query: Query, deadline: Deadline) -> list[int] | None:
    """Price tags tell, where they come cheaply. A SAT solver need not prove any optimum."""
    image = solver._image
    steps = PRICING_STEPS + STEPS_PER_VARIABLE * image.vocabulary.size
    steps += STEPS_PER_BYTE * image.sections["kernel"].nbytes
    result, if_true, if_false = priced(solver, query, deadline, steps)
    if result.status is Status.INFEASIBLE:
        return None
    if result.status is not Status.OPTIMAL:
        from mincc.questions.rule_base import forced_literals

        return forced_literals(image.formula, query.literals + query.switch_literals(), deadline)
    return [
        variable if false == NO_COST else -variable
        for variable, (true, false) in enumerate(zip(if_true, if_false, strict=True), 1)
        if true == NO_COST or false == NO_COST
    ]
