"""The answers to an array of fixings, as arrays. Each is made only when asked for."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from operator import index
from typing import Any, Self, overload

import numpy as np
from numpy.typing import NDArray

from mincc.runtime.batch import RECORD_FIELDS
from mincc.runtime.names import Named
from mincc.runtime.result import STATUSES, Result, Status, Terms


class Results:
    """Each array has an entry for each instance. Where there is no solution, values are False."""

    def __init__(self, terms: Terms, records: NDArray[np.int64]) -> None:
        self._terms = terms
        self._records = records

    @classmethod
    def _blank(cls, terms: Terms, count: int) -> Self:
        width = len(RECORD_FIELDS) + terms.image.kernel.word_count
        return cls(terms, np.zeros((count, width), np.int64))

    @classmethod
    def _of(cls, terms: Terms, results: Sequence[Result]) -> Self:
        made = cls._blank(terms, len(results))
        for record, result in zip(made._records, results, strict=True):
            fields = [getattr(result, f"_{field}") for field in RECORD_FIELDS]
            record[:] = [*fields, *np.frombuffer(result._words, np.int64)]
        return made

    def _bytes(self) -> memoryview:
        return self._records.reshape(-1).view(np.uint8).data

    @cached_property
    def status(self) -> NDArray[np.str_]:
        words: NDArray[np.str_] = np.array(list(map(str, STATUSES)))[self._field("status")]
        return words

    @cached_property
    def has_solution(self) -> NDArray[np.bool_]:
        solved: NDArray[np.bool_] = self._field("status") & 1 == 0
        return solved

    @property
    def scale(self) -> int:
        return self._terms.scale

    @cached_property
    def scaled_cost(self) -> NDArray[Any]:
        """The exact costs times `scale`, as integers; 0 with no solution."""
        return np.where(self.has_solution, self._scaled("cost"), 0)

    @cached_property
    def cost(self) -> NDArray[np.float64]:
        """Rounded to floats; NaN with no solution."""
        return np.where(self.has_solution, self._rounded("cost"), np.nan)

    @cached_property
    def bound(self) -> NDArray[np.float64]:
        """Rounded to floats; NaN for an infeasible instance."""
        infeasible = self._field("status") == STATUSES.index(Status.INFEASIBLE)
        return np.where(infeasible, np.nan, self._rounded("bound"))

    @cached_property
    def values(self) -> NDArray[np.bool_]:
        """A column for each variable, in the order of `program.variables`."""
        return self._values_at(self._places[: self._terms.image.vocabulary.size])

    @property
    def nodes(self) -> NDArray[np.int64]:
        return self._field("nodes").copy()

    @property
    def steps(self) -> NDArray[np.int64]:
        return self._field("steps").copy()

    @overload
    def __getitem__(self, key: int) -> Result: ...
    @overload
    def __getitem__(self, key: str | Named) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, key: slice) -> "Results": ...
    def __getitem__(self, key: int | str | Named | slice) -> "Result | NDArray[Any] | Results":
        """One instance's result by its row, or one variable's or choice's values by its name."""
        image = self._terms.image
        if choice := image.vocabulary.choice(key):
            true = self._values_at(self._places[choice.first - 1 : choice.variables[-1]])
            values = np.array([*choice.values, None], object)
            chosen: NDArray[Any] = values[np.where(self.has_solution, true.argmax(axis=1), -1)]
            return chosen
        if isinstance(key, str | tuple | Named):
            return self._values_at(self._places[[image.vocabulary.variable(key) - 1]])[:, 0]
        if isinstance(key, slice):
            return Results(self._terms, self._records[key])
        return image.kernel.answers(self._records[index(key)].data, (self._terms,))[0]

    def __len__(self) -> int:
        return len(self._records)

    def __iter__(self) -> Iterator[Result]:
        return (self[row] for row in range(len(self)))

    def __repr__(self) -> str:
        return f"<Results of {len(self):,} instances, {self.has_solution.sum():,} with a solution>"

    def _field(self, name: str) -> NDArray[np.int64]:
        return self._records[:, RECORD_FIELDS.index(name)]

    def _scaled(self, name: str) -> NDArray[Any]:
        """New costs can add a constant that is past 64 bits; Python's integers then take over."""
        constant = self._terms.constant
        if self._terms.ranking:
            return np.array(
                [int((getattr(item, name) or 0) * self.scale) for item in self], np.int64
            )
        scaled: NDArray[Any] = self._field(name).astype(
            np.int64 if abs(constant) < 2**62 else object
        )
        scaled += constant
        return scaled

    def _rounded(self, name: str) -> NDArray[np.float64]:
        return self._scaled(name).astype(np.float64) / float(self.scale)

    @property
    def _places(self) -> NDArray[np.int32]:
        return np.asarray(self._terms.image.section("kernel")["places"])

    def _values_at(self, places: NDArray[np.int32]) -> NDArray[np.bool_]:
        """A place is twice a bit of the assignment, plus 1 if the variable is its opposite."""
        octets = self._records.view(np.uint8)[:, 8 * len(RECORD_FIELDS) + (places >> 4)]
        octets >>= (places >> 1 & 7).astype(np.uint8)
        octets ^= (places & 1).astype(np.uint8)
        octets &= self.has_solution[:, None]
        return octets.view(np.bool_)
