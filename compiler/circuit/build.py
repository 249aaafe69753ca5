"""Builds a component's circuit. Its size hangs on the order of decisions, so several are tried."""

from mincc.compiler.budget import ENDLESS, Budget
from mincc.compiler.circuit.levels import by_depth, by_halving, flat, from_centre
from mincc.compiler.circuit.parameters import (
    FIRST_ROUND_STEPS,
    HOPELESS_SIZE,
    LAST_OPEN_ROUND_STEPS,
    LAST_TRIAL_ROUND_STEPS,
    LONG,
    NARROW,
    SIZE_SLACK,
    SMALL_NODES,
    TRIED_ORDERS,
)
from mincc.compiler.circuit.recording import (
    MOST_OCCURRENCES,
    Recorder,
    Recording,
    Strategy,
    measured,
)
from mincc.compiler.component import Component
from mincc.compiler.decompose.network import networks_of
from mincc.compiler.plan.plan import Plan, Request
from mincc.compiler.plan.tuning import Tuning

GUIDED, UNGUIDED = Strategy(from_centre), Strategy(flat)
STRATEGIES = (
    GUIDED,
    UNGUIDED,
    Strategy(by_halving),
    Strategy(by_depth),
    Strategy(from_centre, by_fill=False),
    Strategy(flat, MOST_OCCURRENCES),
)
WITH_LEMMAS = (GUIDED._replace(with_lemmas=True), UNGUIDED._replace(with_lemmas=True))


def build(component: Component, request: Request) -> Plan | None:
    if component.constraints:
        return _deciding_choices(component, request)
    recorder = Recorder(component, request.budget, request.deadline)
    strategies = [*(WITH_LEMMAS if component.lemmas else ()), *STRATEGIES]
    if component.size >= LONG:
        strategies.sort(key=lambda strategy: strategy.levels is not by_halving)
    found = _first_circuit(recorder, strategies, request)
    if found is None:
        return None
    winner, first = found
    assert first.plan
    if not request.samples or first.plan.facts["nodes"] <= SMALL_NODES:
        return first.plan
    candidates = [strategy for strategy in strategies if strategy != winner]
    if first.steps > LAST_TRIAL_ROUND_STEPS:
        # The unguided order comes early: it is the least like the others.
        candidates = [item for item in (*WITH_LEMMAS, UNGUIDED, GUIDED) if item in candidates]
    plans = [first.plan]
    for candidate in candidates:
        limit = min(2 * first.steps, request.budget.left // 2)
        if limit > first.steps // 8 and (plan := recorder.record(candidate, limit).plan):
            plans.append(plan)
    return _quickest(plans, request)


def _deciding_choices(component: Component, request: Request) -> Plan | None:
    """The width of an order says little of a sparse table's diagram, so each order gets rounds of
    growing length."""
    from mincc.compiler.circuit.and_or import and_or_tables  # NumPy is slow to import

    budget, limit = request.budget, FIRST_ROUND_STEPS * 4
    networks = networks_of(component, budget.share(0.2))
    while networks:
        for network in networks[: TRIED_ORDERS if TRIED_ORDERS * limit < budget.left else 1]:
            share = Budget(limit)
            share.memory = budget.memory
            tables = and_or_tables(network, share, request.deadline)
            budget.spend(share.spent)
            if tables:
                return measured(network.component, tables, budget)
        hopeless = not request.patient and networks[0].size > HOPELESS_SIZE
        if limit >= budget.left or (hopeless and limit > LAST_OPEN_ROUND_STEPS):
            break
        limit = min(6 * limit, budget.left)
    return None


def _first_circuit(
    recorder: Recorder, strategies: list[Strategy], request: Request
) -> tuple[Strategy, Recording] | None:
    """Rounds of growing length, each for the strategies that are still in the running."""
    budget, limit = request.budget, FIRST_ROUND_STEPS
    while True:
        progress = {}
        for strategy in strategies:
            recording = recorder.record(strategy, limit)
            if recording.plan:
                return strategy, recording
            if not budget.left:
                return None
            if recording.steps >= limit:  # or else it ran out of memory or time, and would again
                progress[strategy] = recording.progress
        if not progress:
            return None
        leader = max(progress, key=progress.__getitem__)
        guided = [strategy for strategy in progress if strategy.levels is not flat][:1]
        if limit < LAST_TRIAL_ROUND_STEPS:
            finalists = dict.fromkeys([leader, *guided])
            strategies = list(finalists if limit >= LAST_OPEN_ROUND_STEPS else progress)
            limit *= 4
        elif limit >= budget.left:
            return None
        else:
            within_reach = progress[leader] * budget.left >= limit / 2
            narrow = guided and recorder.tree(True).width <= NARROW
            if not (within_reach or narrow or request.patient):
                return None
            strategies = guided if narrow or (guided and not within_reach) else [leader]
            limit = budget.left
        limit = min(limit, budget.left)


def _quickest(plans: list[Plan], request: Request) -> Plan:
    smallest = min(plan.facts["arcs"] for plan in plans)

    small = [plan for plan in plans if plan.facts["arcs"] <= SIZE_SLACK * smallest]
    small.sort(key=lambda plan: plan.facts["bytes"])
    return Tuning(request.samples, request.budget, ENDLESS).winner(small)
