"""Choices, sums and tables as clauses, for whatever needs clauses.

Every helper is defined both ways by the variables before it, so solutions match one to one, and a
rule's own clauses can be set aside without changing what any other rule says.
"""

from mincc.runtime.constraints import DEFINITION, OneOf, Structure, Sum
from mincc.runtime.costs import Cost
from mincc.runtime.lowering.definitions import Definitions
from mincc.runtime.lowering.sums import SumEncoder
from mincc.runtime.lowering.tables import lower_table


def lower(structure: Structure) -> tuple[Structure, dict[int, Cost]]:
    """The clauses, and what new helpers cost on behalf of the tables' rows."""
    definitions = Definitions(structure.variable_count)
    definitions.clauses += structure.clauses
    definitions.clause_rules.extend(structure.clause_rules or [DEFINITION] * len(structure.clauses))
    sums = SumEncoder(definitions)
    costs: dict[int, Cost] = {}
    for item in structure.constraints:
        if isinstance(item, OneOf):
            at_most_one = Sum.of(((-1, literal) for literal in item.literals), -1)
            definitions.add([item.literals, *sums.clauses(at_most_one)])
        elif isinstance(item, Sum):
            definitions.add(sums.clauses(item), item.rule)
        else:
            costs |= lower_table(item, definitions)
    return Structure(
        definitions.variable_count, definitions.clauses, definitions.clause_rules
    ), costs
