"""Builds the search engine's plan: prepares the class, then tunes it on the samples."""

from dataclasses import replace

from mincc.compiler.branching import guide_tables
from mincc.compiler.component import Component
from mincc.compiler.diagnosis.build import netlist_tables
from mincc.compiler.maxsat.parameters import (
    GATE_STEPS,
    MOST_SAMPLES,
    TOO_SMALL_TO_TUNE,
    Parameters,
)
from mincc.compiler.maxsat.preparation import Preparation
from mincc.compiler.maxsat.tuner import Tuner
from mincc.compiler.maxsat.variable_addition import with_added_variables
from mincc.compiler.plan.plan import Plan, Request

OTHER_REFORMULATIONS = (
    Parameters(stratum_ratio=0),
    Parameters(minimising_steps=300_000),
    Parameters(stratum_ratio=1),
)


def build(component: Component, request: Request) -> Plan:
    """With an empty budget nothing is prepared, as suits a single solve."""
    budget = request.budget
    samples = request.samples[:MOST_SAMPLES]
    bare = Preparation.of(component)
    if guide := guide_tables(request.branching):
        plan = bare.reformulated(Parameters(), budget.share(0.3)).plan(Parameters())
        return replace(plan, tables={**plan.tables, "guide": guide})
    if not budget.left:
        return bare.plan(Parameters())
    if netlist := netlist_tables(component, component.fixings(samples)):
        budget.spend(GATE_STEPS * component.size)
        bare = replace(Preparation.of(netlist.component), netlist=netlist)
    elif component.size > TOO_SMALL_TO_TUNE:
        bare = Preparation.of(component, with_added_variables(component, budget.share(0.2)))
    proof = budget.share(0.4)
    reformulated = bare.reformulated(Parameters(), proof)
    # Cores that stalled before the optimum tend to stall each instance too.
    prepared = (
        reformulated if reformulated.is_tight else replace(bare, solution=reformulated.solution)
    )
    samples = [sample for sample in samples if sample]
    if component.size <= TOO_SMALL_TO_TUNE or not samples:
        return prepared.plan(prepared.first_parameters())

    tuner = Tuner(prepared, prepared.first_parameters(), samples, budget)
    tuner.vary_parameters()
    if prepared is not reformulated:
        tuner.enter(reformulated, tuner.parameters)
    for parameters in OTHER_REFORMULATIONS if prepared.objective.cardinalities else ():
        candidate = bare.reformulated(parameters, budget.share(0.1, at_most=4 * proof.spent))
        if candidate.is_tight:
            tuner.enter(candidate, tuner.parameters)
    if component.lemmas or component.pairs:
        best = tuner.prepared
        unlearned = replace(best.extended, lemmas=(), pairs=())
        tuner.enter(replace(best, extended=unlearned), tuner.parameters)
    tuner.order_literals()
    return tuner.prepared.plan(tuner.parameters)
