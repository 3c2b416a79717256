"""Batches on a Dask cluster, whose scheduler gives a lost worker's batches to the others."""

from __future__ import annotations

import logging
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager
from typing import Any

import gas
from _gas_base.environment import missing_extra
from benchmarks._sweep.workers import BATCHES_PER_WORKER, Workers, WorkersLost

# How long to wait for a scheduler to answer. Arbitrary.
_CONNECT_SECONDS = 10
_LOGGERS = ("distributed.client", "distributed.batched", "distributed.core", "tornado.application")


@contextmanager
def dask_workers(address: str) -> Iterator[Workers]:
    """Connect to a scheduler, and yield its workers."""
    try:
        from distributed import Client, KilledWorker
    except ModuleNotFoundError as error:
        raise missing_extra("--scheduler", "dask") from error
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except OSError as error:
        raise OSError(f"no Dask scheduler answers at {address}") from error
    with _without_tracebacks(), client:
        cluster = _Cluster(client, address)
        try:
            cluster.check_releases()
            yield Workers(submit=cluster.submit, capacity=cluster.capacity)
        except KilledWorker:
            raise WorkersLost(
                "Dask gave up on a batch, since each worker that took it died, perhaps for want "
                "of memory"
            ) from None
        except CancelledError:
            raise cluster.connection_lost() from None


class _Cluster:
    """The requests that a sweep makes of a Dask client."""

    def __init__(self, client: Any, address: str) -> None:
        self._client = client
        self._address = address
        self._executor = client.get_executor(pure=False)
        self._call_on_worker = _caller_for_release(gas.__version__)
        self._was_empty = False

    def check_releases(self) -> None:
        """Refuse the workers that have another release. One that joins later checks each batch."""
        # Errors come back as answers, since a worker that leaves meanwhile is no fault.
        answers = self._request(self._client.run, self._call_on_worker, None, on_error="return")
        for answer in answers.values():
            if isinstance(answer, ValueError):
                raise answer

    def submit(self, *call: Any) -> Future[Any]:
        from distributed.protocol.pickle import dumps

        return self._request(self._executor.submit, self._call_on_worker, dumps(call))

    def capacity(self) -> int:
        """Return how many batches to keep in flight, and warn when the last worker has gone."""
        threads = sum(self._request(self._client.nthreads).values())
        if threads == 0 and not self._was_empty:
            address = self._address
            warnings.warn(
                f"no worker is connected to {address}; waiting for one (dask worker {address})",
                stacklevel=1,
            )
        self._was_empty = threads == 0
        return BATCHES_PER_WORKER * max(1, threads)

    def connection_lost(self) -> WorkersLost:
        return WorkersLost(f"the connection to the Dask scheduler at {self._address} was lost")

    def _request(self, method: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        """Call the client. Dask has several errors for a lost scheduler, some of them plain."""
        if self._client.status != "running":
            raise self.connection_lost()
        try:
            return method(*arguments, **keywords)
        except Exception as error:
            if isinstance(error, OSError) or self._client.status != "running":
                raise self.connection_lost() from None
            raise


def _caller_for_release(release: str) -> Callable[[bytes | None], Any]:
    """Return what runs a pickled call on a worker, unless the worker has another release.

    Given None, it only checks the release. It is nested so that Dask sends its code and not its
    name, and it uses no name of this module: a worker need not have any of the toolkit.
    """

    def counting(pickled: bytes | None) -> Any:
        import pickle
        import socket

        try:
            from gas import __version__ as installed
        except ImportError:
            installed = ""
        if installed != release:
            has = f"gas-toolkit {installed}" if installed else "no gas-toolkit"
            raise ValueError(  # Not an InputError, which this worker may be unable to import.
                f"a Dask worker on {socket.gethostname()} has {has}, and this is {release}; "
                "install the same release on every machine, and restart its workers"
            )
        if pickled is None:
            return None
        function, *arguments = pickle.loads(pickled)
        return function(*arguments)

    return counting


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """The client logs a lost connection at length, where one line of ours says the same."""

    def hidden(record: logging.LogRecord) -> bool:
        return False

    for name in _LOGGERS:
        logging.getLogger(name).addFilter(hidden)
    try:
        yield
    finally:
        for name in _LOGGERS:
            logging.getLogger(name).removeFilter(hidden)
