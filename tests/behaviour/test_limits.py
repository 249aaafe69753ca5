"""At a limit or Ctrl-C a solve stops, claims only what is true, and leaves the program usable."""

import signal
import threading
from functools import cache

import pytest
from behaviour.larger_classes import LARGER, endless, fixing_for, side_by_side
from behaviour.subjects import random_subject
from oracles import cost_of, satisfies

import mincc


@cache
def endless_program(engine):
    return mincc.compile(endless(), engine=engine, budget=0.01)


@pytest.fixture(params=["auto", "enumerate", "search"])
def stuck(request):
    """A circuit has no such class: it would have to finish the search at compile time."""
    program = endless_program(request.param)
    yield program
    assert program.solve([1, 2]).cost == 100


@pytest.mark.parametrize("shape", ["random", "components", "blocks", "covering", "near-cut"])
def test_a_solve_stopped_at_any_step_claims_only_what_is_true(build, rng, shape):
    subject = random_subject(rng, shape, "negative" if rng.random() < 0.5 else "positive")
    program = build(subject.model)
    for turn in range(60):
        instance = subject.instance(rng, new_costs=turn % 3 == 0)
        query = program._query(instance.fixing, costs=instance.costs)
        steps = program._answer(query).stats.steps
        subject.judge(program._answer(query, step_limit=rng.randint(0, steps)), instance, True)


def test_bounds_hold_when_one_of_several_components_is_stopped(build, rng):
    formula = side_by_side(LARGER["random"](rng), LARGER["covering"](rng))
    program = build(formula)
    for _ in range(40):
        fixing = fixing_for(formula, rng)
        whole = program.solve(fixing)
        cut = program._answer(program._query(fixing), step_limit=rng.randint(0, whole.stats.steps))
        if cut.has_solution:
            assert satisfies(cut.literals, formula.clauses, fixing)
            assert cut.bound <= whole.cost <= cut.cost == cost_of(cut.literals, formula.costs)
        elif whole.has_solution:
            assert cut.status == "unknown" and cut.bound <= whole.cost


def test_a_time_limit_gives_the_best_solution_so_far_and_a_bound(stuck):
    result = stuck.solve([1], time_limit=0.1)
    assert result.status in ("feasible", "unknown") and 0 <= result.bound < 100
    if result.has_solution:
        assert result.cost == 100 and satisfies(result.literals, endless().clauses, [1])


def test_a_time_limit_with_no_solution_is_unknown(stuck):
    result = stuck.solve([1, -2], time_limit=0)
    assert (result.status, result.cost, result.bound, result.true) == ("unknown", None, 0, [])


def test_ctrl_c_interrupts_a_solve(stuck):
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.03)
            stuck.solve([1, -2])
    finally:
        signal.signal(signal.SIGVTALRM, before)


def test_other_threads_run_during_a_long_solve(stuck):
    """The solve ends only when the other thread, having solved meanwhile, interrupts it."""
    main, costs = threading.get_ident(), []

    def solve_then_interrupt():
        costs.append(stuck.solve([1, 2]).cost)
        signal.pthread_kill(main, signal.SIGUSR1)

    before = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    other = threading.Timer(0.05, solve_then_interrupt)
    try:
        with pytest.raises(KeyboardInterrupt):
            other.start()
            assert stuck.solve([1, -2], time_limit=60).status == "interrupted"
    finally:
        other.join()
        signal.signal(signal.SIGUSR1, before)
    assert costs == [100]


@pytest.mark.parametrize("limit", [-1, float("nan"), "1", [1]])
def test_a_time_limit_that_is_no_time_is_refused(limit):
    with pytest.raises(mincc.OptionError, match="time limit"):
        mincc.compile(mincc.Formula([(1, 2)])).solve(time_limit=limit)
