"""Runs independent units of work here, in child processes or on a Dask cluster.

The outcomes, their order and their errors are the same wherever they run.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from numbers import Integral
from typing import TYPE_CHECKING, Any, Self, TypeVar

from mincc.runtime.errors import OptionError

if TYPE_CHECKING:
    from mincc.runtime.parallel.work_units import Pool

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

MAX_JOBS = 1024
BUNDLE_SECONDS = 0.01
LARGEST_BUNDLE = 32
BUNDLES_AHEAD = 8
"""For each core: enough that one slow bundle does not leave the other cores idle."""


def check_jobs(jobs: object) -> int:
    if isinstance(jobs, bool) or not isinstance(jobs, Integral) or not 1 <= int(jobs) <= MAX_JOBS:
        raise OptionError(f"jobs are a whole number from 1 to {MAX_JOBS}, not {jobs!r}")
    return int(jobs)


class Workers:
    """Use it in a `with` block, whose end stops all that it started."""

    def __init__(self, jobs: int = 1, scheduler: str | None = None) -> None:
        self.jobs = check_jobs(jobs)
        if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
            raise OptionError(f"a scheduler is an address like tcp://HOST:8786, not {scheduler!r}")
        self.scheduler = scheduler
        self._pool: Pool | None = None
        self._bundle_sizes: dict[object, int] = {}

    def __enter__(self) -> Self:
        if self.scheduler:
            self._open_pool()  # a wrong address should show before any long work
        return self

    def __exit__(self, *_: object) -> None:
        pool, self._pool = self._pool, None
        if pool:
            pool.close()

    @property
    def cores(self) -> int:
        return self._open_pool().cores if self.scheduler else self.jobs

    def map(
        self, function: Callable[[Any, Item], Outcome], items: Iterable[Item], shared: Any = None
    ) -> Iterator[Outcome]:
        """Yield `function(shared, item)` for each item. All three must pickle.

        Items are taken some way ahead, so none may depend on an outcome of the same call. `shared`
        reaches each worker once, also if later calls give an equal one.
        """
        items = iter(items)
        first = list(islice(items, 2 if self.jobs > 1 else 0))
        if not self.scheduler and len(first) < 2:
            return (function(shared, item) for item in chain(first, items))
        return self._map_in_pool(function, chain(first, items), shared)

    def _map_in_pool(
        self, function: Callable[[Any, Item], Outcome], items: Iterator[Item], shared: Any
    ) -> Iterator[Outcome]:
        from mincc.runtime.parallel.work_units import Parcel, pickled

        pool, parcel = self._open_pool(), Parcel.of(shared)
        ahead = BUNDLES_AHEAD * pool.cores
        waiting: deque[Any] = deque()
        try:
            while bundle := list(islice(items, self._bundle_sizes.get(function, 1))):
                waiting.append(pool.submit(parcel, pickled((function, bundle))))
                if len(waiting) >= ahead:
                    yield from self._outcomes(function, pool.wait(waiting.popleft()))
            while waiting:
                yield from self._outcomes(function, pool.wait(waiting.popleft()))
        finally:
            if self._pool is pool:
                pool.cancel(waiting)

    def _outcomes(self, function: object, report: bytes) -> Iterator[Any]:
        """Quick units travel in bundles. The clock sizes those, and changes no outcome."""
        import pickle

        outcomes, error, seconds = pickle.loads(report)
        size = int(len(outcomes) * BUNDLE_SECONDS / max(seconds, 1e-6))
        self._bundle_sizes[function] = max(1, min(size, 2 * len(outcomes), LARGEST_BUNDLE))
        yield from outcomes
        if error:
            raise error

    def _open_pool(self) -> "Pool":
        if self._pool is None:
            self._pool = _cluster(self.scheduler) if self.scheduler else _processes(self.jobs)
        return self._pool


def _processes(jobs: int) -> "Pool":
    from mincc.runtime.parallel.process_pool import ProcessPool

    return ProcessPool(jobs)


def _cluster(address: str) -> "Pool":
    try:
        from mincc.runtime.parallel.dask_pool import DaskPool
    except ImportError as error:
        raise OptionError(
            f"a scheduler needs Dask ({error}); install mincc with its `cluster` extra"
        ) from None
    return DaskPool(address)
