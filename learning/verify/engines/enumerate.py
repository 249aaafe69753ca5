"""The paper's engine is given the component's clauses, and true lemmas, pairs and solutions."""

from collections.abc import Iterator

from mincc.compiler.component import CostPair
from mincc.learning.verify.checks import Check
from mincc.learning.verify.prover import Prover
from mincc.learning.verify.subject import Subject, assignment_of_bits, stored_clauses

TABLES = {"all_clauses", "real_count", "pair_costs", "starts"}
TABLES |= {"routine", "enumerated", "complemented", "branching"}  # loading checks the form


def checks(subject: Subject) -> Iterator[Check]:
    size, tables, starts = subject.component.size, subject.tables, subject.tables["starts"]
    clauses, on_record = stored_clauses(tables["all_clauses"]), set(subject.component.lemmas)
    end, words = len(clauses) - len(tables["pair_costs"]), -(-size // 64)
    yield subject.implied("plan clause", [item for item in clauses[:end] if item not in on_record])
    yield subject.kept_by(lambda: Prover(size, clauses[: tables["real_count"][0]]))
    yield subject.further_pairs(map(CostPair, clauses[end:], tables["pair_costs"]))
    yield subject.solutions(
        [assignment_of_bits(starts[at : at + words], size) for at in range(0, len(starts), words)]
    )
