"""Calls the kernel's routines: inner loops with tables in and tables out."""

from collections.abc import Callable
from math import isnan
from typing import Any, NamedTuple

from mincc.runtime import _kernel
from mincc.runtime.errors import OptionError, OutOfMemoryError, ProgramError
from mincc.runtime.tables import Tables, pack, unpack
from mincc.runtime.values import plain_number

Ask = Callable[[list[int]], int]

NO_STEP_LIMIT = 2**64 - 1


class Finished(NamedTuple):
    tables: dict[str, Any]
    steps: int
    nodes: int
    stopped: bool


def kernel_limits(step_limit: int | None, time_limit: float | None) -> tuple[int, float]:
    """The two limits as the kernel takes them."""
    steps = NO_STEP_LIMIT if step_limit is None else min(max(step_limit, 0), NO_STEP_LIMIT)
    if time_limit is None:
        return steps, -1
    time_limit = plain_number(time_limit)
    if not isinstance(time_limit, int | float) or time_limit < 0 or isnan(min(time_limit, 1e9)):
        raise OptionError(f"a time limit is a number of seconds, 0 or more, not {time_limit!r}")
    return steps, min(time_limit, 1e9)


def run_routine(
    name: str,
    tables: Tables,
    *,
    step_limit: int | None = None,
    time_limit: float | None = None,
    ask: Ask | None = None,
) -> Finished:
    limits = kernel_limits(step_limit, time_limit)
    try:
        output, steps, nodes, stopped = _kernel.call_routine(name, pack(tables), *limits, ask)
    except MemoryError:
        raise OutOfMemoryError(f"out of memory in the kernel's routine '{name}'") from None
    except ValueError as fault:
        if fault.__traceback__ and fault.__traceback__.tb_next:
            raise  # from the caller's own function
        raise ProgramError(f"the routine '{name}' was given a bad table '{fault}'") from None
    return Finished(unpack(output), steps, nodes, stopped)
