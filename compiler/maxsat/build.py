"""Builds the search engine's plan: prepares the class, then tunes it on the samples."""

from collections.abc import Sequence
from dataclasses import replace

from mincc.compiler.branching import guide_tables
from mincc.compiler.budget import Budget
from mincc.compiler.component import Component, Fixing
from mincc.compiler.diagnosis.build import netlist_tables
from mincc.compiler.maxsat.common_implications import common_implications
from mincc.compiler.maxsat.parameters import (
    GATE_STEPS,
    LARGE,
    MOST_SAMPLES,
    SPARSE,
    SPLITS,
    TOO_SMALL_TO_TUNE,
    Parameters,
)
from mincc.compiler.maxsat.preparation import Preparation
from mincc.compiler.maxsat.tuner import Tuner
from mincc.compiler.maxsat.variable_addition import with_added_variables
from mincc.compiler.plan.plan import Plan, Request
from mincc.compiler.plan.trial import Trial
from mincc.runtime.result import Status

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
        implied = common_implications(component, budget.share(0.1))
        richer = replace(component, lemmas=(*component.lemmas, *implied))
        bare = Preparation.of(component, with_added_variables(richer, budget.share(0.2)))
    proof = budget.share(0.5)
    large = component.size >= LARGE and not bare.netlist
    reformulated = bare.reformulated(SPARSE, proof.share(0.2)) if large else bare
    if large and not reformulated.is_tight and (sparse := _sparse(bare, proof.share(0.5))):
        return _tuned_sparse(bare, sparse, samples, budget)
    if not reformulated.is_tight:
        reformulated = bare.reformulated(Parameters(), proof.share(0.8))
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


def _sparse(bare: Preparation, budget: Budget) -> Parameters | None:
    """With the fewest splits that let it solve the class itself."""
    for splits in SPLITS:
        parameters = replace(SPARSE, splits=splits)
        outcome = Trial(bare.plan(parameters)).solve(step_limit=budget.left * 2 // 3)
        budget.spend(outcome.steps)
        if outcome.status is Status.OPTIMAL:
            return parameters
    return None


def _tuned_sparse(
    bare: Preparation, parameters: Parameters, samples: Sequence[Fixing], budget: Budget
) -> Plan:
    if not any(samples):
        return bare.plan(parameters)
    tuner = Tuner(bare, parameters, samples, budget, tries=4)
    tuner.enter(bare, replace(parameters, minimising_steps=1))
    tuner.enter(bare, replace(tuner.parameters, splits=parameters.splits + 1))
    return bare.plan(tuner.parameters)
