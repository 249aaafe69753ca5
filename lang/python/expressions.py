"""Python's operators on variables. Each is worked out at once, so a mistake raises on its line."""

import operator
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NoReturn

from mincc.lang.builder import gates, quantities
from mincc.lang.builder.gates import FALSE, TRUE, Gate
from mincc.lang.builder.quantities import Quantity, Total, added, applied, counted, multiplied
from mincc.lang.builder.relations import within
from mincc.lang.python.data import element_of, is_several, members_of
from mincc.runtime.errors import ModelError
from mincc.runtime.names import Named
from mincc.runtime.values import is_truth


class Owner:
    """What the expressions of one model share."""

    def __init__(self) -> None:
        self.rails: dict[int, int] = {}

    def quantity(self, value: object) -> Quantity:
        if not isinstance(value, Expression):
            return int(bool(value)) if is_truth(value) else element_of(value)
        if value._owner is not self:
            raise ModelError(f"{value!r} belongs to another model")
        return value._quantity

    def gate(self, value: object) -> Gate:
        if is_truth(value):
            return TRUE if value else FALSE
        quantity = self.quantity(value) if isinstance(value, Expression) else None
        if isinstance(quantity, Total) and quantity.gate is not None:
            return quantity.gate
        advice = "; compare it with a value" if isinstance(value, Expression) else ""
        raise ModelError(f"expected something that is true or false, not {value!r}{advice}")

    def formula(self, gate: Gate) -> "Expression":
        return Expression(self, counted(gate))


def _operator(function: Callable[..., Any], reflected: bool = False) -> Callable[..., "Expression"]:
    def method(self: "Expression", other: Any) -> Any:
        if hasattr(other, "__len__") and not isinstance(other, str | tuple):
            return NotImplemented  # an array applies it to each of its items
        return function(self._owner, *((other, self) if reflected else (self, other)))

    return method


def _logic(combine: Callable[[Gate, Gate, Mapping[int, int]], Gate]) -> Callable[..., Any]:
    return lambda owner, a, b: owner.formula(combine(owner.gate(a), owner.gate(b), owner.rails))


def _arithmetic(combine: Callable[[Quantity, Quantity], Quantity]) -> Callable[..., Any]:
    return lambda owner, a, b: Expression(owner, combine(owner.quantity(a), owner.quantity(b)))


def _comparison(relation: str) -> Callable[..., Any]:
    def compare(self: "Expression", other: object) -> "Expression":
        own, owner = self._quantity, self._owner
        is_word = is_truth(other) and not isinstance(own, Total)
        value = element_of(other) if is_word else owner.quantity(other)
        return owner.formula(quantities.compare(own, relation, value))

    return compare


_and = _logic(lambda a, b, _: gates.all_of([a, b]))
_or = _logic(lambda a, b, _: gates.any_of([a, b]))
_xor = _logic(lambda a, b, rails: gates.parity(a, b, False, rails))
_iff = _logic(lambda a, b, rails: gates.parity(a, b, True, rails))
_implies = _logic(lambda a, b, rails: gates.any_of([gates.opposite(a, rails), b]))
_plus = _arithmetic(lambda a, b: added([a, b]))
_minus = _arithmetic(lambda a, b: added([a, multiplied(b, -1)]))


class Expression:
    """A formula, a sum, or a function of choices. In a sum, a formula counts as 0 or 1."""

    __slots__ = ("_owner", "_quantity")

    def __init__(self, owner: Owner, quantity: Quantity) -> None:
        self._owner = owner
        self._quantity = quantity

    __and__, __rand__ = _operator(_and), _operator(_and, True)
    __or__, __ror__ = _operator(_or), _operator(_or, True)
    __xor__, __rxor__ = _operator(_xor), _operator(_xor, True)
    __add__, __radd__ = _operator(_plus), _operator(_plus, True)
    __sub__, __rsub__ = _operator(_minus), _operator(_minus, True)
    __mul__ = __rmul__ = _operator(_arithmetic(multiplied))
    __truediv__ = _operator(_arithmetic(quantities.divided))
    __eq__, __ne__ = _comparison("=="), _comparison("!=")
    __lt__, __le__, __gt__, __ge__ = map(_comparison, ("<", "<=", ">", ">="))
    __hash__ = object.__hash__

    def __invert__(self) -> "Expression":
        return self._owner.formula(gates.opposite(self._owner.gate(self), self._owner.rails))

    def __neg__(self) -> "Expression":
        return Expression(self._owner, multiplied(self._quantity, -1))

    def __abs__(self) -> "Expression":
        quantities.total_of(self._quantity)
        return self.map(operator.abs)

    def __mod__(self, divisor: int) -> "Expression":
        quantities.divided(self._quantity, self._owner.quantity(divisor))
        return self.map(lambda value: value % divisor)

    def implies(self, other: "Expression | bool") -> "Expression":
        implication: Expression = _implies(self._owner, self, other)
        return implication

    def iff(self, other: "Expression | bool") -> "Expression":
        equivalence: Expression = _iff(self._owner, self, other)
        return equivalence

    def isin(self, values: Iterable[Any]) -> "Expression":
        if not is_several(values):
            raise ModelError(f"`isin` takes a list of values, not {values!r}")
        each = values if isinstance(values, Mapping) else members_of(values)  # as Python's `in`
        rows = [(element_of(value),) for value in each]
        return self._owner.formula(within([self._quantity], rows))

    def map(self, function: Callable[[Any], Any]) -> "Expression":
        """The function's result for whichever value this takes."""
        cases = applied(lambda value: element_of(function(value)), [self._quantity])
        return Expression(self._owner, cases)

    def __bool__(self) -> NoReturn:
        raise ModelError(
            f"{self!r} has no value until the model is solved. In place of `and`, `or`, `not`, "
            "`if` and `in`, write a & b, a | b, ~a, a.implies(b) and a.isin(values), with brackets "
            "around each comparison; in place of `a <= x <= b`, (a <= x) & (x <= b); and in place "
            "of `all`, `any`, `min` and `max`, the model's methods of those names"
        )

    def __repr__(self) -> str:
        return "an expression"


class Variable(Expression, Named):
    """A variable or a choice. It stands for its name in fixings, costs and results."""

    def __init__(self, owner: Owner, quantity: Quantity, name: str) -> None:
        super().__init__(owner, quantity)
        self.name = name

    def __repr__(self) -> str:
        return f"'{self.name}'"

    def __str__(self) -> str:
        return self.name
