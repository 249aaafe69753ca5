"""Answers a file of instances of any length: in order, in batches, and in flat memory.

Every instance that has arrived is answered before the stream waits for more.
"""

import os
import stat
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Protocol

from mincc.lang.instances.files import Instance, read_instances
from mincc.runtime.batch import Rows, record_bytes, solve_batch
from mincc.runtime.errors import FileError, InstanceError
from mincc.runtime.parallel.workers import Workers
from mincc.runtime.result import Result
from mincc.runtime.solver import Solver
from mincc.runtime.tables import int32s

BATCH_SIZE = 2048
CLUSTER_BATCH_SIZE = 32768
BATCH_BYTES = 2**24


class Listener(Protocol):
    def answered(self, instances: Sequence[Instance], results: Sequence[Result]) -> None: ...

    def refused(self, instance: Instance | None, error: InstanceError) -> None:
        """None stands for a line that could not be read as an instance."""

    def flush(self) -> None: ...


class _Pending:
    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.instances: list[Instance] = []
        self.refusals: deque[tuple[int, Instance | None, InstanceError]] = deque()
        """Each with the number of good instances before it."""
        self.reported = 0

    def __bool__(self) -> bool:
        return bool(self.instances or self.refusals)


class Stream:
    """`fixing` and `remove` are added to every instance."""

    def __init__(
        self,
        solver: Solver,
        workers: Workers,
        listener: Listener,
        fixing: Sequence[int] = (),
        remove: Sequence[str] = (),
        time_limit: float | None = None,
    ) -> None:
        solver._query(fixing, remove)
        self._solver, self._image = solver, solver._image
        self._workers, self._listener, self._time_limit = workers, listener, time_limit
        self._fixing, self._remove = list(fixing), list(remove)
        largest = record_bytes(self._image) + 4 * self._image.vocabulary.size
        size = CLUSTER_BATCH_SIZE if workers.scheduler else BATCH_SIZE
        self._size = max(min(size, BATCH_BYTES // largest), 16 * workers.jobs)
        self._pending = _Pending(Rows(self._image))
        self._source: Iterator[Instance | InstanceError] = iter(())
        self._reads_ahead = False
        self._fault: FileError | None = None

    def answer(self, file: str | None) -> None:
        """With no file there is one instance, which adds nothing."""
        if file is None:
            self._source = iter([Instance([])])
        else:
            may_wait = not _is_regular(file)
            before_read = self._settle if may_wait else None
            self._source = read_instances(file, self._image.vocabulary, before_read=before_read)
            self._reads_ahead = not may_wait and self._workers.jobs > 1
        while self._pending or self._fill():
            self._settle()
        if self._fault:
            raise self._fault

    def _fill(self) -> bool:
        """False at the end of the file."""
        variant_of = self._solver._variants.of
        plain, start = variant_of(self._remove, None), bytes(int32s(self._fixing))
        found = False
        try:
            for instance in islice(self._source, self._size):
                found, pending = True, self._pending
                if isinstance(instance, InstanceError):
                    pending.refusals.append((len(pending.instances), None, instance))
                    continue
                fix, remove, _, costs, place = instance
                try:
                    own = (remove or costs) and variant_of([*self._remove, *remove], costs)
                    pending.rows.add(fix, own or plain, start)
                    pending.instances.append(instance)
                except InstanceError as error:
                    placed = InstanceError(error.cause, place)
                    pending.refusals.append((len(pending.instances), instance, placed))
        except FileError as error:
            self._fault = error  # what came before it is still answered
        return found

    def _settle(self) -> None:
        batch, self._pending = self._pending, _Pending(Rows(self._image))
        count = len(batch.instances)
        records = memoryview(bytearray(count * record_bytes(self._image)))

        def watch(finished: int) -> None:
            self._report(batch, records, finished)
            if self._reads_ahead and not self._pending:
                self._fill()  # while the other threads solve

        if count:
            solve_batch(self._image, batch.rows, records, self._workers, self._time_limit, watch)
        self._report(batch, records, count)

    def _report(self, batch: _Pending, records: memoryview, finished: int) -> None:
        def answer_up_to(end: int) -> None:
            first, batch.reported = batch.reported, end
            results = batch.rows.results(records, first, end)
            self._listener.answered(batch.instances[first:end], results)

        while batch.refusals and batch.refusals[0][0] <= finished:
            position, instance, error = batch.refusals.popleft()
            answer_up_to(position)
            self._listener.refused(instance, error)
        answer_up_to(finished)
        self._listener.flush()


def _is_regular(file: str) -> bool:
    try:
        return stat.S_ISREG(os.stat(0 if file == "-" else file).st_mode)
    except (OSError, ValueError):
        return False
