"""A Dask cluster for units of work. Dask runs again whatever a lost worker took with it."""

import asyncio
import logging
import pickle
import threading
import time
import uuid
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from importlib.metadata import version
from typing import Any, cast
from weakref import WeakSet

import distributed

from mincc.runtime.errors import MinccWarning, WorkerError
from mincc.runtime.parallel.work_units import Parcel, report_of

CONNECT_SECONDS = 3
CHECK_SECONDS = 3
PATIENCE_SECONDS = 60
"""How long a cluster may have no worker at all."""
DELIVERY_TRIES = 3
LOGS = ("distributed", "distributed.client", "tornado")

dask: Any = distributed
"""Dask is annotated only in part."""


class _Delivery(distributed.WorkerPlugin):
    """The scheduler hands a plugin to each worker once, also to those that join later."""

    def __init__(self, parcel: Parcel) -> None:
        self.data = parcel.data
        self.release = version("mincc")

    def setup(self, worker: object) -> None:
        self.by_thread = threading.local()

    def shared(self) -> object:
        """Each thread has its own copy, as each child process would."""
        if not hasattr(self.by_thread, "shared"):
            if version("mincc") != self.release:
                raise WorkerError(f"a worker has mincc {version('mincc')}, not {self.release}")
            self.by_thread.shared = pickle.loads(self.data)
        return self.by_thread.shared


def _work(delivery: str, bundle: bytes) -> bytes:
    return report_of(dask.get_worker().plugins[delivery].shared(), bundle)


async def _greet(address: str) -> None:
    """Dask's own time limit does not cover a port that accepts a call and then says nothing."""
    security = dask.Security().get_connection_args("client")
    async with (
        asyncio.timeout(CONNECT_SECONDS),
        dask.rpc(address, connection_args=security) as peer,
    ):
        kind = (await peer.identity())["type"]
    if kind != "Scheduler":
        raise ValueError(f"a {kind.lower()} answers there")


class DaskPool:
    def __init__(self, address: str) -> None:
        self._address = address
        self._session = uuid.uuid4().hex
        self._deliveries: dict[str, WeakSet[Any]] = {}
        """The tickets that need each."""
        # Dask logs a traceback for each fault that is reported here in a line.
        self._logs = {log: log.level for log in map(logging.getLogger, LOGS)}
        for log in self._logs:
            log.setLevel(logging.CRITICAL + 1)
        try:
            with ThreadPoolExecutor(1) as thread:  # the caller's may be running an event loop
                thread.submit(asyncio.run, _greet(address)).result()
            self._client = dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            self._restore_logs()
            silent = isinstance(error, OSError | MemoryError)  # Dask reads any reply as a length
            reason = f"no answer within {CONNECT_SECONDS} s" if silent else str(error)
            raise WorkerError(
                f"cannot reach a Dask scheduler at {address} ({reason}); "
                "give the address that `dask scheduler` printed"
            ) from None

    @property
    def cores(self) -> int:
        """Waits for a first worker."""
        start, warned = time.monotonic(), False
        while True:
            with self._faults():
                threads: int = sum(self._client.nthreads().values())
            if threads:
                return threads
            waited = time.monotonic() - start
            lack = f"the Dask scheduler at {self._address} has no workers"
            if waited > PATIENCE_SECONDS:
                raise WorkerError(f"{lack}; start some with `dask worker {self._address}`")
            if waited > CHECK_SECONDS and not warned:
                warnings.warn(f"{lack}; waiting {PATIENCE_SECONDS} s", MinccWarning, stacklevel=1)
                warned = True
            time.sleep(0.1)

    def submit(self, parcel: Parcel, bundle: bytes) -> Any:
        delivery = f"mincc-{self._session}-{parcel.key}"
        with self._faults():
            if delivery not in self._deliveries:
                self._deliver(delivery, parcel)
            ticket = self._client.submit(_work, delivery, bundle, key=f"mincc-{uuid.uuid4().hex}")
        self._deliveries[delivery].add(ticket)
        return ticket

    def wait(self, ticket: Any) -> bytes:
        while True:
            with self._faults(), suppress(TimeoutError):
                return cast(bytes, ticket.result(timeout=CHECK_SECONDS))
            _ = self.cores

    def cancel(self, tickets: Iterable[Any]) -> None:
        for ticket in tickets:
            ticket.release()

    def close(self) -> None:
        for delivery in list(self._deliveries):
            self._withdraw(delivery)
        with suppress(OSError):
            self._client.close()
        self._restore_logs()

    def _deliver(self, delivery: str, parcel: Parcel) -> None:
        for earlier, tickets in list(self._deliveries.items()):
            if all(ticket.done() for ticket in tickets):
                self._withdraw(earlier)
        self._deliveries[delivery] = WeakSet()
        for tries_left in reversed(range(DELIVERY_TRIES)):
            try:
                self._client.register_plugin(_Delivery(parcel), name=delivery)
                return
            except OSError:  # a worker died meanwhile
                if not tries_left:
                    raise

    def _withdraw(self, delivery: str) -> None:
        del self._deliveries[delivery]
        if self._client.status == "running":
            with suppress(Exception):  # nothing more can be done for a cluster that is gone
                self._client.unregister_worker_plugin(delivery)

    def _restore_logs(self) -> None:
        for log, level in self._logs.items():
            log.setLevel(level)

    @contextmanager
    def _faults(self) -> Iterator[None]:
        """Units report their own errors, so whatever is raised here comes from the cluster."""
        cluster = f"the Dask cluster at {self._address}"
        try:
            yield
        except WorkerError:
            raise
        except dask.KilledWorker:
            raise WorkerError(f"one unit of work ended several workers of {cluster}") from None
        except (Exception, CancelledError) as error:
            if self._client.status != "running" or isinstance(error, OSError | CancelledError):
                raise WorkerError(f"lost the connection to {cluster}") from None
            raise WorkerError(
                f"{cluster} failed ({str(error)[:200]}); "
                "its scheduler and workers need the same mincc, Dask and Python as this machine"
            ) from None
