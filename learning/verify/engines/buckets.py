"""The bucket tables are the component's constraints, spelled out. No message is stored."""

from collections import Counter
from collections.abc import Iterator
from math import prod

import numpy as np

from mincc.learning.verify.checks import Check, Verdict
from mincc.learning.verify.networks import Network
from mincc.learning.verify.subject import Subject, stored_clauses
from mincc.runtime.constraints import Sum, Table
from mincc.runtime.tables import unpack_rows

TABLES = {"domains", "scopes", "entries", "parents", "sources"}  # loading checks the tree
BROKEN = -1


def checks(subject: Subject) -> Iterator[Check]:
    network = Network(subject.component, stored_clauses(subject.tables["domains"]))
    subject.proofs.shortcuts.append(Network(subject.component).costs_at_least)
    yield Check("bucket table", len(network.constraints) + 1, _verdicts(subject, network))


def _verdicts(subject: Subject, network: Network) -> Iterator[Verdict]:
    """One for each constraint, and one for the domains and the absence of other tables."""
    tables = subject.tables
    if sorted(map(sorted, network.domains)) != sorted(map(sorted, network.own_domains)):
        yield "false bucket table: the domains are not the choices"
        return
    scopes, messages = unpack_rows(tables["scopes"]), len(unpack_rows(tables["sources"]))
    entries, start = np.maximum(tables["entries"], BROKEN), 0
    stored = Counter[tuple[tuple[int, ...], bytes]]()
    for scope in scopes[len(network.domains) : len(scopes) - messages]:
        end = start + prod(len(network.domains[variable]) for variable in scope)
        stored[scope, entries[start:end].tobytes()] += 1
        start = end
    known, extra = {scope for scope, _ in stored}, stored.total() - len(network.constraints)
    for item in network.constraints:
        scope = tuple(network.scope(item))
        key = scope, _spelled_out(item, network) if scope in known else b""
        stored[key] -= 1
        yield stored[key] >= 0 or f"false bucket table: that for {subject.wording(item)}"
    yield extra <= 0 or "false bucket table: one stands for no constraint"


def _spelled_out(item: Sum | Table, network: Network) -> bytes:
    scope = network.scope(item)
    entries = np.full([len(network.domains[variable]) for variable in scope], BROKEN, np.int64)
    if isinstance(item, Table):
        values, costs = network.rows(item)
        entries[tuple(values.T)] = costs
    else:
        terms = dict(zip(item.literals, item.weights, strict=True))
        gains = np.ix_(*(network.gains(terms, variable) for variable in scope))
        entries[sum(gains) >= item.least] = 0
    return entries.tobytes()
