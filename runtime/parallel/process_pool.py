"""Child processes for units of work.

Each is a fresh interpreter, so the caller's script needs no main guard and may have threads.
A child never sees Ctrl-C, and ends as soon as its parent does, however that happens.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, cast

from mincc.runtime.errors import WorkerError
from mincc.runtime.parallel.work_units import Parcel, report_of

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class _Child:
    def __init__(self) -> None:
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-c", _START, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                start_new_session=True,
            )
        except OSError as error:
            raise WorkerError(f"cannot start a worker process: {error.strerror}") from None
        self.requests = cast(IO[bytes], self.process.stdin)
        self.reports = cast(IO[bytes], self.process.stdout)
        self.parcel_key = ""

    def run(self, parcel: Parcel, bundle: bytes) -> bytes:
        shared = None if parcel.key == self.parcel_key else parcel.data
        self.parcel_key = parcel.key
        try:
            _send((shared, bundle), self.requests)
            return cast(bytes, pickle.load(self.reports))
        except (OSError, EOFError, pickle.UnpicklingError):
            self.process.kill()
            code = self.process.wait()
        how = f"was killed by signal {-code}" if code < 0 else f"ended with code {code}"
        raise WorkerError(f"a worker process {how}; if memory ran out, use fewer jobs")

    def close(self) -> None:
        self.process.wait()
        self.reports.close()
        with suppress(OSError):
            self.requests.close()


class ProcessPool:
    """A thread waits on each child. Both start only when there is work for them."""

    def __init__(self, jobs: int) -> None:
        self.cores = jobs
        self._threads = ThreadPoolExecutor(jobs, thread_name_prefix="mincc-worker")
        self._children: dict[int, _Child] = {}
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, parcel: Parcel, bundle: bytes) -> Future[bytes]:
        return self._threads.submit(lambda: self._own_child().run(parcel, bundle))

    def wait(self, ticket: Future[bytes]) -> bytes:
        return ticket.result()

    def cancel(self, tickets: Iterable[Future[bytes]]) -> None:
        for ticket in tickets:
            ticket.cancel()

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for child in self._children.values():
            child.process.kill()
        self._threads.shutdown(cancel_futures=True)
        for child in self._children.values():
            child.close()

    def _own_child(self) -> _Child:
        thread = threading.get_ident()
        with self._lock:
            if self._closed:
                raise WorkerError("the workers have been stopped")
            if thread not in self._children:
                self._children[thread] = _Child()
            return self._children[thread]


def serve() -> None:
    """The life of a child."""
    reports = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a stray print must not land among the reports
    requests: SimpleQueue[tuple[bytes | None, bytes]] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    shared = None
    while True:
        data, bundle = requests.get()
        if data is not None:
            shared = pickle.loads(data)
        report = report_of(shared, bundle)
        with suppress(BrokenPipeError):
            _send(report, reports)


def _listen(requests: SimpleQueue[tuple[bytes | None, bytes]]) -> None:
    """Keeps reading during the work, since the end of the pipe tells that the parent is gone."""
    pipe = os.fdopen(os.dup(0), "rb")
    try:
        while True:
            requests.put(pickle.load(pipe))
    finally:
        os._exit(0)


def _send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe, protocol=5)
    pipe.flush()
