"""Many instances at once."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, Protocol, TypeVar, cast, overload

from mincc.runtime.batch import Rows, record_bytes, solve_batch
from mincc.runtime.errors import InstanceError, OptionError
from mincc.runtime.parallel.workers import Workers
from mincc.runtime.query import FixingLike, NewCosts, RemovalLike, cost_pairs, removed_names
from mincc.runtime.result import Result
from mincc.runtime.solver import Solver
from mincc.runtime.values import is_frame

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from mincc.results import Results


class _HasRows(Protocol):
    @property
    def iloc(self) -> Any: ...
    @property
    def columns(self) -> Any: ...


_Frame = TypeVar("_Frame", bound=_HasRows)


class Batches(Solver):
    """The part of `Program` that solves many instances on several cores."""

    @overload
    def solve_many(  # type: ignore[overload-overlap]
        self,
        fixings: "NDArray[Any]",
        jobs: int = 1,
        *,
        variables: Sequence[str | int] | None = None,
        remove: RemovalLike = None,
        costs: NewCosts = None,
        time_limit: float | None = None,
        scheduler: str | None = None,
    ) -> "Results": ...

    @overload
    def solve_many(
        self,
        fixings: _Frame,
        jobs: int = 1,
        *,
        remove: RemovalLike = None,
        costs: NewCosts = None,
        time_limit: float | None = None,
        scheduler: str | None = None,
    ) -> _Frame: ...

    @overload
    def solve_many(
        self,
        fixings: Iterable[FixingLike],
        jobs: int = 1,
        *,
        remove: RemovalLike = None,
        costs: NewCosts = None,
        time_limit: float | None = None,
        scheduler: str | None = None,
    ) -> list[Result]: ...

    def solve_many(
        self,
        fixings: Any,
        jobs: int = 1,
        *,
        variables: Sequence[str | int] | None = None,
        remove: RemovalLike = None,
        costs: NewCosts = None,
        time_limit: float | None = None,
        scheduler: str | None = None,
    ) -> Any:
        """Solve each fixing as `solve` would, on `jobs` threads or on a Dask cluster.

        A list of fixings gives a list of results. A NumPy array, with a row for each instance,
        gives `Results`. Its rows are signed numbers padded with 0; or, with `variables` to name
        the columns, 1 or True, 0 or False, and NaN or a masked cell to leave a variable free.
        A pandas frame has the columns of a CSV file of instances, and gives a frame with its index.
        `remove`, `costs` and `time_limit` hold for every instance.
        """
        remove, costs = removed_names(remove), cost_pairs(self._image.vocabulary, costs) or None
        variant = self._variants.of(remove, costs)
        is_array = "numpy" in sys.modules and isinstance(fixings, sys.modules["numpy"].ndarray)
        is_array = is_array and not (fixings.ndim == 1 and fixings.dtype.kind in "OV")  # records
        if variables is not None and not is_array:
            raise OptionError("`variables` names the columns of a NumPy array of fixings")
        if isinstance(fixings, str | bytes | Mapping) or not isinstance(fixings, Iterable):
            raise InstanceError(f"give a list of fixings, not {type(fixings).__name__}")
        if self._ask is not None and scheduler is not None:
            raise OptionError("a branching rule that is a Python function cannot go to a cluster")

        def solve_in_turn(fixings: Iterable[FixingLike]) -> list[Result]:
            """A rule written in Python needs the interpreter, which threads cannot share."""
            return [
                self.solve(each, remove, costs=costs, time_limit=time_limit) for each in fixings
            ]

        with Workers(jobs, scheduler) as workers:
            if is_frame(fixings):
                return self._solve_frame(fixings, remove, costs, workers, time_limit)
            if is_array:
                from mincc.fixing_arrays import Matrix
                from mincc.results import Results

                matrix = Matrix(self._image.vocabulary, cast("Any", fixings), variables, variant)
                if self._ask is not None:
                    return Results._of(variant.terms, solve_in_turn(matrix.fixings()))
                results = Results._blank(variant.terms, len(matrix))
                solve_batch(self._image, matrix, results._bytes(), workers, time_limit)
                return results
            if self._ask is not None:
                return solve_in_turn(fixings)
            rows = Rows(self._image)
            for place, fixing in enumerate(fixings):
                try:
                    rows.add(fixing, variant)
                except InstanceError as error:
                    raise InstanceError(f"fixings[{place}]: {error.cause}") from None
            records = memoryview(bytearray(len(rows) * record_bytes(self._image)))
            solve_batch(self._image, rows, records, workers, time_limit)
            return rows.results(records, 0, len(rows))

    def _solve_frame(
        self,
        frame: Any,
        remove: Sequence[str],
        costs: NewCosts,
        workers: Workers,
        time_limit: float | None,
    ) -> Any:
        from mincc.lang.instances.frames import frame_instances

        instances = list(frame_instances(frame, self._image.vocabulary))
        rows, variant_of = (
            Rows(self._image),
            cache(lambda own: self._variants.of((*remove, *own), costs)),
        )
        for label, instance in zip(frame.index, instances, strict=True):
            try:
                rows.add(instance.fix, variant_of(tuple(instance.remove)))
            except InstanceError as error:
                raise InstanceError(f"row {label}: {error.cause}") from None
        if self._ask is None:
            records = memoryview(bytearray(len(rows) * record_bytes(self._image)))
            solve_batch(self._image, rows, records, workers, time_limit)
            results = rows.results(records, 0, len(rows))
        else:
            results = [
                self.solve(it.fix, [*remove, *it.remove], costs=costs, time_limit=time_limit)
                for it in instances
            ]
        from mincc.answer_frames import answer_frame

        return answer_frame(results, variant_of(()).terms, frame.index)
