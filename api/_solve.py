"""`mincc.solve`: one formula, once, with nothing compiled for later."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from mincc._compile import ModelLike, formula_of
from mincc.compiler.budget import ENDLESS, Budget
from mincc.compiler.compilation import Settings
from mincc.compiler.one_shot import Finding, findings
from mincc.compiler.pipeline import compile_formula
from mincc.lang.collector import paused_collector
from mincc.program import Program
from mincc.runtime._kernel import StopRequest
from mincc.runtime.formula import Formula
from mincc.runtime.result import Status


def solve(
    model: ModelLike,
    *,
    budget: float | None = None,
    improved: Callable[[Finding], object] | None = None,
    stop_on: tuple[signal.Signals, ...] = (),
) -> Finding:
    """Find a cheapest solution of the model itself, as `.status`, `.cost` and `.literals`.

    `improved` hears of each cheaper solution. At the end of `budget`, in seconds of work, or on
    one of the signals `stop_on`, the result is the best one so far.
    """
    work = Budget() if budget is None else Budget.of_seconds(budget)
    best = Finding(Status.UNKNOWN)
    with suppress(StopRequest), _stopping(stop_on, work), paused_collector():
        formula = formula_of(model)
        for found in (_by_priority if formula.priorities else findings)(formula, work):
            cheaper, best = found.cost != best.cost, found
            if cheaper and improved and found.cost is not None:
                improved(found)
    return best


def _by_priority(formula: Formula, work: Budget) -> Iterator[Finding]:
    program = Program._of(compile_formula(formula, Settings("search"), Budget(0)), Budget(0))
    result = program._answer(program._query(()), step_limit=work.left)
    yield Finding(result.status, result.cost, tuple(result.literals))


@contextmanager
def _stopping(signals: tuple[signal.Signals, ...], work: Budget) -> Iterator[None]:
    def stop(*_: object) -> None:
        # The kernel swallows the request to hand back its best solution, so end the budget too.
        if work.left:
            work.spend(ENDLESS)
            raise StopRequest

    in_charge = threading.current_thread() is threading.main_thread()
    before = {number: signal.signal(number, stop) for number in signals if in_charge}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
