"""Lemmas and parameters for a finished plan. Such lemmas may speak of the cores' outputs, so they
stand last among its clauses, where solves with new costs leave them out."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, chain

from mincc.compiler.plan.plan import Plan
from mincc.runtime.formula import Clause
from mincc.runtime.tables import int32s, signed_literal, unpack_rows


def lemmas_of(plan: Plan) -> list[Clause]:
    """In the kernel's literals, the most useful first."""
    clauses, count = plan.stored()["clauses"], plan.facts.get("lemmas", 0)
    starts = clauses["starts"][len(clauses["starts"]) - 1 - count :]
    own = {
        "starts": int32s(at - starts[0] for at in starts),
        "items": clauses["items"][starts[0] :],
    }
    return unpack_rows(own)


def with_lemmas(plan: Plan, lemmas: Sequence[Clause]) -> Plan:
    """In place of those that it had. A lemma is loaded when its first literal fails."""
    stored = plan.stored()
    guess, clauses = set(stored["guess"]), stored["clauses"]
    starts = clauses["starts"][: len(clauses["starts"]) - plan.facts.get("lemmas", 0)].tolist()
    items = clauses["items"][: starts[-1]].tolist()
    items += chain.from_iterable(
        sorted(lemma, key=lambda item: (item >> 1 in guess) == item & 1) for lemma in lemmas
    )
    starts += accumulate(map(len, lemmas), initial=starts.pop())
    plain = (lemma for lemma in lemmas if max(lemma) < 2 * plan.component.size)
    return replace(
        plan,
        component=replace(
            plan.component, lemmas=tuple(tuple(map(signed_literal, item)) for item in plain)
        ),
        tables={**plan.tables, "clauses": {"starts": int32s(starts), "items": int32s(items)}},
        facts={**plan.facts, "lemmas": len(lemmas)},
    )


def with_parameters(plan: Plan, **changes: int) -> Plan:
    """By their names in the tables."""
    return replace(plan, tables={**plan.tables, "tactics": {**plan.stored()["tactics"], **changes}})
