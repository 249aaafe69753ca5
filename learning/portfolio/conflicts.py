"""Lemmas from the conflicts and cores of training solves, ranked by how many instances they serve.

A core that holds under a fixing becomes a lemma with the literals of the fixing that it rests on,
so that a later instance with those literals finds it by propagation.
"""

from array import array
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.maxsat.lemmas import lemmas_of, with_lemmas
from mincc.compiler.portfolio.build import Portfolio
from mincc.learning.portfolio.episodes import Training, opening_steps
from mincc.learning.portfolio.parameters import (
    ACTIVITY_LEADS,
    LEMMA_COUNTS,
    LONGEST_LEMMA,
    ROUND_SOLVES,
)
from mincc.runtime.routines import run_routine
from mincc.runtime.tables import Tables, clause_rows, rows, unpack_rows


def learn_lemmas(portfolio: Portfolio, training: Training, budget: Budget) -> Iterator[Portfolio]:
    plan, *others = portfolio.plans
    if plan.engine != "search":
        return
    uses = dict.fromkeys(lemmas_of(plan), 1)
    bare, opening = with_lemmas(plan, ()), 3 * opening_steps(plan)
    size = ROUND_SOLVES * (1 + opening // (8 * training.limit))
    for fixings in training.rounds(plan, size, "lemmas"):
        if budget.left < opening:
            break
        given: Tables = {
            "component": with_lemmas(bare, list(uses)[: LEMMA_COUNTS[1]]).kernel_tables(),
            "bare": bare.kernel_tables(),
            "lemmas": rows(uses),
            "fixings": clause_rows(fixings),
            "step_limit": training.limit,
            "longest": LONGEST_LEMMA,
        }
        run = run_routine("harvest_lemmas", given, step_limit=budget.left)
        budget.spend(run.steps + opening + 8 * PYTHON_STEPS * len(run.tables["items"]))
        counts = map(sum, zip_longest(run.tables["uses"], uses.values(), fillvalue=0))
        found = [item for item in zip(unpack_rows(run.tables), counts, strict=False) if item[0]]
        found.sort(key=lambda item: -(item[1] + 0.5) * (len(item[0]) - 0.999) ** -0.5)
        uses = dict(found[: 2 * LEMMA_COUNTS[0]])
    training.mentions.update(literal >> 1 for lemma in uses for literal in lemma)
    useful = [lemma for lemma, count in uses.items() if count or len(lemma) == 1]
    for count in dict.fromkeys(min(count, len(useful)) for count in LEMMA_COUNTS):
        yield replace(portfolio, plans=(with_lemmas(bare, useful[:count]), *others))


def learn_orders(portfolio: Portfolio, training: Training, budget: Budget) -> Iterator[Portfolio]:
    """The variables that most lemmas mention start with the highest activities."""
    plan, *others = portfolio.plans
    if plan.engine == "search" and not training.mentions:
        next(learn_lemmas(portfolio, training, budget), None)
    most = max(training.mentions.values(), default=0)
    for lead in ACTIVITY_LEADS if most else ():
        counts = (training.mentions[item] for item in range(plan.stored()["all_variables"][0]))
        activities = array("d", (lead * count**3 / most**3 for count in counts))
        ordered = replace(plan, tables={**plan.tables, "activities": activities})
        yield replace(portfolio, plans=(ordered, *others))
