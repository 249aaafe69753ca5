"""A NumPy array of fixings as a batch. Rows of 32-bit numbers reach the kernel without a copy."""

import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mincc.runtime.batch import Packed
from mincc.runtime.errors import InstanceError, MinccWarning
from mincc.runtime.names import Vocabulary
from mincc.runtime.query import key_of
from mincc.runtime.tables import pack
from mincc.runtime.values import described, listed
from mincc.runtime.variants import Variant


class Matrix:
    def __init__(
        self,
        vocabulary: Vocabulary,
        array: NDArray[Any],
        variables: Sequence[str | int] | None,
        variant: Variant,
    ) -> None:
        if array.ndim != 2:
            raise InstanceError(
                f"an array of fixings has a row for each instance, not the shape {array.shape}"
            )
        if array.dtype.kind not in "biuf":
            raise InstanceError(f"an array of fixings holds numbers, not {array.dtype}")
        if variables is None and array.dtype.kind == "b" and array.shape[1] == vocabulary.size:
            variables = range(1, vocabulary.size + 1)
        if variables is None:
            literals = _signed_numbers(vocabulary, array)
        else:
            literals = _literals_by_column(vocabulary, array, variables)
        self._literals = np.require(literals, np.int32, ["C_CONTIGUOUS", "ALIGNED", "ENSUREARRAY"])
        self._variant = variant
        for variable in sorted(variant.gone):
            cause = f"'{vocabulary.name(variable)}' is removed, so it cannot be fixed true"
            _refuse_any(self._literals == variable, array, cause)

    def __len__(self) -> int:
        return len(self._literals)

    def fixings(self) -> Iterator[list[int]]:
        return (row[row != 0].tolist() for row in self._literals)

    def packed(self, first: int, end: int) -> Packed:
        tables = pack({"count": end - first, "variants": [self._variant.tables]})
        return Packed(end - first, self._literals[first:end].reshape(-1).data, tables)


def _signed_numbers(vocabulary: Vocabulary, array: NDArray[Any]) -> NDArray[Any]:
    if array.dtype.kind not in "iu":
        raise InstanceError(
            f"an array of {array.dtype} holds values, so name its columns with `variables`"
        )
    array = np.ma.filled(array, 0)
    largest = max(int(array.max(initial=0)), -int(array.min(initial=0)))
    if largest > vocabulary.size:
        outside = (array > vocabulary.size) | (array < -vocabulary.size)
        _refuse_any(outside, array, f"the variables are 1 to {vocabulary.size}")
    if largest == 1 and np.count_nonzero(array, axis=1).max() > 1:
        warnings.warn(
            "every number in the array is 1, -1 or 0, so it fixes variable 1 alone; if each column "
            "is a variable, name them with `variables`",
            MinccWarning,
            stacklevel=4,
        )
    return array


def _literals_by_column(
    vocabulary: Vocabulary, array: NDArray[Any], variables: Sequence[Any]
) -> NDArray[Any]:
    names = None if isinstance(variables, set | frozenset) else listed(variables)
    if names is None:
        raise InstanceError(
            f"`variables` lists the columns' names in order, not {described(variables)}"
        )
    numbers = np.array([vocabulary.variable(key_of(vocabulary, it)) for it in names], np.int32)
    if len(numbers) != array.shape[1]:
        raise InstanceError(f"`variables` needs a name for each of the {array.shape[1]} columns")
    values = np.ma.getdata(array)
    given = ~np.ma.getmaskarray(array)
    if array.dtype.kind == "f":
        given &= ~np.isnan(values)
    true, false = given & (values == 1), given & (values == 0)
    cause = "write 1 for true, 0 for false, and NaN or a masked cell to leave it free"
    _refuse_any(given & ~(true | false), array, cause)
    literals: NDArray[Any] = (true.view(np.int8) - false.view(np.int8)) * numbers
    return literals


def _refuse_any(faults: NDArray[np.bool_], array: NDArray[Any], cause: str) -> None:
    if faults.any():
        row, column = np.unravel_index(faults.argmax(), faults.shape)
        raise InstanceError(f"fixings[{row}, {column}] is {array[row, column]}: {cause}")
