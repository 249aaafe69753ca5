"""Builds the search engine's plan: prepares the class, then tunes it on the samples."""

from dataclasses import replace

from mincc.compiler.branching import guide_tables
from mincc.compiler.budget import PYTHON_STEPS, STEPS_PER_SECOND
from mincc.compiler.component import Component
from mincc.compiler.diagnosis.build import netlist_tables
from mincc.compiler.maxsat.parameters import Parameters
from mincc.compiler.maxsat.preparation import Preparation
from mincc.compiler.maxsat.tuning import Contest
from mincc.compiler.maxsat.variable_addition import with_added_variables
from mincc.compiler.plan.plan import Plan, Request

MOST_STEPS = 6 * STEPS_PER_SECOND
GATE_STEPS = 100 * PYTHON_STEPS
"""The charge for each variable of a netlist."""
MOST_SAMPLES = 100
TOO_SMALL_TO_TUNE = 24
"""In variables."""
OTHER_REFORMULATIONS = (
    Parameters(stratum_ratio=0),
    Parameters(minimising_steps=300_000),
    Parameters(stratum_ratio=1),
)


def build(component: Component, request: Request) -> Plan:
    """With an empty budget nothing is prepared, as suits a single solve."""
    budget = request.budget.share(at_most=MOST_STEPS)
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
    reformulated = bare.reformulated(Parameters(), budget.share(0.3))
    # Cores that stalled before the optimum tend to stall each instance too.
    prepared = (
        reformulated if reformulated.is_tight else replace(bare, solution=reformulated.solution)
    )
    fixings = [fixing for fixing in prepared.component.fixings(samples) if fixing]
    if component.size <= TOO_SMALL_TO_TUNE or not fixings:
        return prepared.plan(prepared.first_parameters())

    contest = Contest(prepared, prepared.first_parameters(), fixings, budget)
    contest.vary_parameters()
    if prepared is not reformulated:
        contest.enter(reformulated, contest.parameters)
    for parameters in OTHER_REFORMULATIONS if prepared.objective.cardinalities else ():
        candidate = bare.reformulated(parameters, budget.share(0.1))
        if candidate.is_tight:
            contest.enter(candidate, contest.parameters)
    if component.lemmas or component.pairs:
        best = contest.prepared
        unlearned = replace(best.extended, lemmas=(), pairs=())
        contest.enter(replace(best, extended=unlearned), contest.parameters)
    contest.order_literals()
    return contest.prepared.plan(contest.parameters)
