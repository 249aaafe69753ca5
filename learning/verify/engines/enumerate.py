"""The paper's engine is given the clauses, lemmas and cost pairs on record, and true solutions."""

from collections.abc import Iterator

from mincc.compiler.component import CostPair
from mincc.learning.verify.checks import Check, whole
from mincc.learning.verify.subject import Subject, assignment_of_bits, stored_clauses

TABLES = {"all_clauses", "real_count", "pair_costs", "starts"}
TABLES |= {"routine", "enumerated", "complemented", "branching"}  # loading checks the form


def checks(subject: Subject) -> Iterator[Check]:
    yield whole("enumeration plan", _differences(subject))
    size, starts = subject.component.size, subject.tables["starts"]
    words = -(-size // 64)
    yield subject.solutions(
        [assignment_of_bits(starts[at : at + words], size) for at in range(0, len(starts), words)]
    )


def _differences(subject: Subject) -> Iterator[str]:
    component, tables = subject.component, subject.tables
    clauses, real = tuple(stored_clauses(tables["all_clauses"])), tables["real_count"][0]
    end = len(clauses) - len(tables["pair_costs"])
    pairs = tuple(map(CostPair, clauses[end:], tables["pair_costs"]))
    given = clauses[:real], clauses[real:end], pairs, ()
    if given != (component.clauses, component.lemmas, component.pairs, component.constraints):
        yield "the engine's tables differ from the clauses on record"
