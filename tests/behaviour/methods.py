"""Forces the methods that the planner and the tuner would seldom pick for a tiny class."""

from dataclasses import replace
from functools import partial
from unittest.mock import patch

from mincc import Program
from mincc.compiler.budget import Budget
from mincc.compiler.compilation import Compilation
from mincc.compiler.diagnosis.build import netlist_tables
from mincc.compiler.enumerate.blocks import split_into_blocks
from mincc.compiler.lp.build import first_relaxation
from mincc.compiler.maxsat.parameters import SPARSE, Parameters
from mincc.compiler.maxsat.preparation import Preparation
from mincc.compiler.plan.plan import Request
from mincc.compiler.portfolio.build import FEATURE_COUNT, Method, Portfolio
from mincc.learning.portfolio.episodes import Training
from mincc.learning.portfolio.trainer import KINDS
from mincc.learning.sampling import Sampler
from mincc.learning.selectors.method_selector import _changes, _varied

KIND_STEPS = 250_000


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


def _with_random_methods(portfolio, rng):
    """One to three, of any settings, and a selector that has learned nothing."""
    first = portfolio.plans[0]
    plans = [first, *filter(None, (_varied(first, changes) for changes in _changes(first)))]
    methods = [
        Method(
            plan=rng.randrange(len(plans)) if place else 0,
            reach=rng.choice((0, 1, 1, 4)),
            hardens=rng.choice((0, 1, 1)),
            hint_count=rng.choice((0, 1, 8)),
            weights=(0, *(rng.randint(-9, 9) for _ in range(FEATURE_COUNT - 1))),
        )
        for place in range(rng.randint(1, 3))
    ]
    return replace(portfolio, plans=tuple(plans)).using(*methods)


def with_every_kind(portfolio, training, rng):
    """Keeps facts of each kind, whatever they save, but so few solutions that solves search."""
    with patch("mincc.learning.portfolio.relaxation.CUT_USERS", 6):
        for learn, _ in KINDS.values():
            portfolio = next(learn(portfolio, training, Budget(KIND_STEPS)), portfolio)
    portfolio = training.pooled(portfolio, Budget(), rng.choice((0, 0.1, 0.3)))
    return _with_random_methods(portfolio, rng).plan


def _learned(method, plan, request, rng):
    plan = method(plan, request, rng)
    sampler = Sampler(sorted(map(abs, plan.component.literals)), (), [], [], rng.randrange(99))
    training = Training(sampler, rng.choice((2000, 10**5, 10**5)))
    return with_every_kind(Portfolio.of(plan), training, rng)


METHODS = {"sparse": _sparse, "duals": _duals, "blocks": _blocks, "short-turns": _short_turns}
LEARNED = {
    f"learned-{name}": partial(_learned, METHODS[name])
    for name in ("short-turns", "sparse", "duals")
}
METHODS |= LEARNED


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
