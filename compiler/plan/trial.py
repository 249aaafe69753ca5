"""Runs one plan on the kernel, with no program around it and no stored optimum."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mincc.compiler.component import Fixing
from mincc.compiler.plan.plan import Plan
from mincc.runtime import _kernel
from mincc.runtime.errors import OutOfMemoryError
from mincc.runtime.result import STATUSES, Status
from mincc.runtime.routines import Ask, kernel_limits
from mincc.runtime.solver import NO_COST
from mincc.runtime.tables import int32s, int64s, pack


class Outcome(NamedTuple):
    status: Status
    cost: int | None
    bound: int | None
    literals: list[int]
    steps: int
    nodes: int


class Trial:
    """Fixings, costs and literals are in the variables of the plan's own component."""

    def __init__(self, plan: Plan, ask: Ask | None = None) -> None:
        self.component = plan.component
        self._ask = ask
        size = self.component.size
        tables = pack(
            {
                "unsatisfiable": 0,
                "offset": 0,
                "loose_variables": 1,
                "loose_costs": int64s([0]),
                "components": [{**plan.kernel_tables(), "base_extra": 0}],
                "base": int64s([1] + [0] * -(-size // 64)),
                "settled": bytes(1),
                "places": int32s(range(128, 128 + 2 * size, 2)),
                "user_variables": size,
                "switches": int32s([]),
            }
        )
        self._kernel = _kernel.Kernel(tables, {})

    def solve(
        self,
        fixing: Iterable[int] = (),
        costs: Sequence[int] | None = None,
        step_limit: int | None = None,
        time_limit: float | None = None,
    ) -> Outcome:
        answer = self._answer(fixing, costs, kernel_limits(step_limit, time_limit))
        status = STATUSES[answer._status]
        solved = status in (Status.OPTIMAL, Status.FEASIBLE)
        return Outcome(
            status,
            answer._cost if solved else None,
            None if status is Status.INFEASIBLE else answer._bound,
            self._kernel.decode(answer, 0, self.component.size, True) if solved else [],
            answer._steps,
            answer._nodes,
        )

    def prices(
        self, fixing: Iterable[int] = (), costs: Sequence[int] | None = None
    ) -> dict[int, int]:
        """The least cost with each literal true, for the literals that some solution holds."""
        buffer = bytearray(16 * self.component.size)
        if (
            STATUSES[self._answer(fixing, costs, kernel_limits(None, None), buffer)._status]
            is not Status.OPTIMAL
        ):
            return {}
        literals = [sign * item for item in range(1, self.component.size + 1) for sign in (1, -1)]
        prices = zip(literals, memoryview(buffer).cast("q"), strict=True)
        return {literal: price for literal, price in prices if price != NO_COST}

    def steps(self, fixing: Iterable[int], step_limit: int | None = None) -> int:
        return self._answer(fixing, None, kernel_limits(step_limit, None))._steps

    def measure(self, samples: Iterable[Fixing], step_limit: int | None = None) -> list[int]:
        """The steps for each sample, which is in the formula's literals. The limit is for each."""
        return [self.steps(fixing, step_limit) for fixing in self.component.fixings(samples)]

    def _answer(
        self,
        fixing: Iterable[int],
        costs: Sequence[int] | None,
        limits: tuple[int, float],
        prices: bytearray | None = None,
    ) -> _kernel.Answer:
        pairs = () if costs is None else zip(costs, self.component.costs, strict=True)
        surcharges = int64s(new - old for new, old in pairs)
        repriced = int32s(range(len(surcharges)))
        try:
            answer = self._kernel.solve(
                None,
                list(fixing),
                b"",
                1,
                repriced,
                surcharges,
                *limits,
                self._ask,
                prices or bytearray(),
            )
        except MemoryError:
            raise OutOfMemoryError("out of memory while trying a plan") from None
        assert answer is not None, "the fixing is not in the component's variables"
        return answer
