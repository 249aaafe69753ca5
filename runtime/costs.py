"""Exact costs: integers or fractions for the user, scaled integers for the kernel."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from math import lcm
from numbers import Integral, Real

from mincc.runtime.errors import ModelError

Cost = int | Fraction
CostLike = int | Fraction | Decimal | float | str

MAX_SCALED_TOTAL = 2**62
MAX_COST_DIGITS = 100
STEPS_PER_SECOND = 100_000_000
"""The fixed rate at which a budget in seconds becomes steps, and a step bound an estimate."""


def exact(value: object) -> Cost:
    """Read a cost. A float means the decimal that it prints as, so 0.1 is one tenth."""
    if type(value) is int:
        return value
    if type(value) is str and value.isdecimal() and len(value) <= MAX_COST_DIGITS:
        return int(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Fraction):
        return simplest(value)
    if isinstance(value, Real | Decimal | str):
        text = str(value).strip()
        try:
            exponent = text.lower().partition("e")[2]
            if len(text) > MAX_COST_DIGITS or abs(int(exponent or 0)) > MAX_COST_DIGITS:
                raise ModelError(f"a cost has more than {MAX_COST_DIGITS} digits; use another unit")
            return simplest(Fraction(text))
        except (ValueError, ZeroDivisionError):
            pass
    raise ModelError(f"{value!r} is not a cost; write a number such as 3, -2.5 or 1/3")


def simplest(cost: Fraction) -> Cost:
    return cost.numerator if cost.denominator == 1 else cost


def common_scale(costs: Iterable[Cost]) -> int:
    """The least factor that makes every cost an integer."""
    return lcm(*{cost.denominator for cost in costs})


def check_total(scaled_total: int, scale: int) -> None:
    """Refuse costs whose sum could overflow the kernel's integers."""
    if scaled_total > MAX_SCALED_TOTAL:
        scaling = ", once scaled to whole numbers," if scale > 1 else ""
        raise ModelError(
            f"the costs{scaling} add up to a number of {scaled_total.bit_length()} bits, past the "
            "limit of 2^62; divide them by a common factor, or round them to fewer digits"
        )


def cost_text(cost: Cost) -> str:
    """A decimal where one is exact, otherwise a fraction such as 1/3."""
    if cost.denominator == 1:
        return str(cost.numerator)
    digits = cost.denominator.bit_length()
    shifted, remainder = divmod(abs(cost.numerator) * 10**digits, cost.denominator)
    if remainder:
        return str(cost)
    whole, part = divmod(shifted, 10**digits)
    return f"{'-' if cost < 0 else ''}{whole}.{part:0{digits}}".rstrip("0")


def steps_text(steps: int) -> str:
    return f"{steps:,}" if steps < 10**12 else f"{Decimal(steps):.1e}"
