"""Exact costs: integers or fractions for the user, scaled integers for the kernel."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from math import isfinite, lcm
from numbers import Integral, Real

from mincc.runtime.errors import ModelError, warn
from mincc.runtime.values import described, plain

Cost = int | Fraction
CostLike = int | Fraction | Decimal | float | str

MAX_SCALED_TOTAL = 2**62
MAX_COST_DIGITS = 100
SHORT_DIGITS = 12
"""A float that prints with more digits was computed, and its last ones are noise."""
FEWEST_DECIMALS, MOST_DECIMALS = 4, 9
STEPS_PER_SECOND = 100_000_000
"""The fixed rate at which a budget in seconds becomes steps, and a step bound an estimate."""


def exact(value: object) -> Cost:
    """Read a cost. A float means the decimal that it prints as, unless that is a long one."""
    if type(value) is int:
        return value
    if type(value) is str and value.isdecimal() and len(value) <= MAX_COST_DIGITS:
        return int(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Fraction):
        return simplest(value)
    if getattr(value, "ndim", None) == 0 and not isinstance(value, Real | str):
        value = plain(value) if value.dtype.kind in "iuf" else value  # type: ignore[attr-defined]
    if isinstance(value, Real | Decimal | str):
        text = str(value).strip()
        if isinstance(value, Real) and isfinite(value):
            text = _shortened(text)
        try:
            exponent = text.lower().partition("e")[2]
            if len(text) > MAX_COST_DIGITS or abs(int(exponent or 0)) > MAX_COST_DIGITS:
                raise ModelError(f"a cost has more than {MAX_COST_DIGITS} digits; use another unit")
            return simplest(Fraction(text))
        except (ValueError, ZeroDivisionError):
            pass
    raise ModelError(f"{described(value)} is not a cost; write a number such as 3, -2.5 or 1/3")


def _shortened(printed: str) -> str:
    """All 17 digits of a computed float would use up the range of the scaled costs."""
    number = Decimal(printed)
    if len(printed.partition("e")[0].replace(".", "").strip("-0")) <= SHORT_DIGITS:
        return printed
    decimals = max(FEWEST_DECIMALS, min(SHORT_DIGITS - 1 - number.adjusted(), MOST_DECIMALS))
    rounded = f"{float(number):.{decimals}f}" if number.adjusted() < 15 else printed
    if -15 < number.adjusted() < -7:  # anything smaller is what is left of a subtraction
        warn(f"the float {printed} is rounded to {rounded}; use a smaller unit, or a Fraction")
    return rounded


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
