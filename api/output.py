"""For programs that print as the command line does: exact numbers, safe text and whole files."""

from mincc.lang.tables.cells import truth_value
from mincc.lang.tables.sources import split_sheet
from mincc.runtime.choices import setting_text, value_text
from mincc.runtime.costs import STEPS_PER_SECOND, cost_text, steps_text
from mincc.runtime.errors import printable
from mincc.runtime.files import check_writable, is_standard_output, replacing, write_atomically
from mincc.runtime.formula import Formula
from mincc.runtime.payments import json_cost, json_value
from mincc.runtime.program_file import SIGNATURE as PROGRAM_SIGNATURE

__all__ = [
    "PROGRAM_SIGNATURE",
    "STEPS_PER_SECOND",
    "check_writable",
    "cost_text",
    "dimacs_of",
    "is_standard_output",
    "json_cost",
    "json_value",
    "printable",
    "replacing",
    "setting_text",
    "split_sheet",
    "steps_text",
    "truth_value",
    "value_text",
    "write_atomically",
]


def dimacs_of(formula: Formula) -> str:
    """A generated formula's clauses, and its names as comments."""
    names = (f"c {variable} {name}" for variable, name in formula.vocabulary.names.items())
    header = f"p cnf {formula.variable_count} {len(formula.clauses)}"
    clauses = (" ".join(map(str, (*clause, 0))) for clause in formula.clauses)
    return "\n".join([*names, header, *clauses, ""])
