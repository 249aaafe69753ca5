"""The blocks together hold the component's clauses, and nothing that does not follow from them."""

from collections.abc import Iterator

from mincc.learning.verify.checks import Check, unchecked
from mincc.learning.verify.prover import Prover
from mincc.learning.verify.subject import Subject, stored_clauses
from mincc.runtime.constraints import Clause

TABLES = {"hub", "blocks"}


def checks(subject: Subject) -> Iterator[Check]:
    real, every = list[Clause](), list[Clause]()
    for block in subject.tables["blocks"].values():
        if bytes(block["engine"]) != b"enumerate" or len(block["pair_costs"]):
            yield unchecked("block of an unknown kind")
            return
        outer = [variable + 1 for variable in block["outer"]]
        clauses = [
            tuple(outer[item - 1] if item > 0 else -outer[-item - 1] for item in clause)
            for clause in stored_clauses(block["all_clauses"])
        ]
        real += clauses[: block["real_count"][0]]
        every += clauses
    yield subject.implied("plan clause", every)
    yield subject.kept_by(lambda: Prover(subject.component.size, real))
