"""Forces the methods that the planner and the tuner would seldom pick for a tiny class."""

from dataclasses import replace

from mincc import Program
from mincc.compiler.budget import Budget
from mincc.compiler.compilation import Compilation
from mincc.compiler.diagnosis.build import netlist_tables
from mincc.compiler.enumerate.blocks import split_into_blocks
from mincc.compiler.lp.build import first_relaxation
from mincc.compiler.maxsat.parameters import SPARSE, Parameters
from mincc.compiler.maxsat.preparation import Preparation
from mincc.compiler.plan.plan import Request


def _duals(plan, request, _):
    return first_relaxation(plan.component, request.budget).plan


def _blocks(plan, request, _):
    return split_into_blocks(plan, request) if plan.engine == "enumerate" else None


def _short_turns(plan, request, rng):
    """Turns so short that one method hands over to the next, as on large classes."""

    def turn():
        return rng.choice((1, 30, 200, 1000, 10**6))

    parameters = Parameters(
        lazy_steps=rng.choice((0, turn(), turn())),
        core_steps=rng.choice((0, turn(), turn())),
        improving_steps=turn(),
        minimising_steps=rng.choice((0, turn())),
        stratum_ratio=rng.choice((0, 1, 2, 8)),
        simulation_steps=turn(),
    )
    bare = Preparation.of(plan.component)
    if netlist := netlist_tables(plan.component, []):
        bare = replace(Preparation.of(netlist.component), netlist=netlist)
    budget = request.budget.share(at_most=rng.choice((300, 3000, 10**7, 10**7)))
    prepared = bare.reformulated(Parameters(), budget)
    return prepared.plan(parameters if prepared.is_tight else replace(parameters, lazy_steps=0))


def _sparse(plan, _, rng):
    parameters = replace(SPARSE, splits=rng.randint(0, 3), lazy_steps=rng.choice((30, 10**9)))
    return Preparation.of(plan.component).plan(parameters)


METHODS = {"sparse": _sparse, "duals": _duals, "blocks": _blocks, "short-turns": _short_turns}


def with_method(program, method, rng):
    """Components that the method does not suit keep their plans."""
    compilation = Compilation.of(program)
    plans = []
    for old in compilation.plans:
        new = METHODS[method](old, Request(Budget(10**8)), rng) or old
        form = {name: old.facts[name] for name in ("form", "easy", "enumerated")}
        plans.append(replace(new, facts=form | new.facts))
    settings = replace(compilation.settings, engine="enumerate" if method == "blocks" else "auto")
    return Program._of(replace(compilation.with_plans(tuple(plans)), settings=settings))
