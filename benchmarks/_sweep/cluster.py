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
from benchmarks._sweep.workers import Workers, WorkersLost

_CONNECT_SECONDS = 10
_LOGGERS = ("distributed.client", "distributed.batched", "distributed.core", "tornado.application")


@contextmanager
def on_dask(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
        from distributed.protocol.pickle import dumps
    except ModuleNotFoundError as error:
        raise missing_extra("--scheduler", "dask") from error
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except OSError as error:
        raise OSError(f"no Dask scheduler answers at {address}") from error
    lost = WorkersLost(f"the connection to the Dask scheduler at {address} was lost")
    checked, executor = _on_release(gas.__version__), client.get_executor(pure=False)
    idle = False

    def ask(request: Callable[..., Any], *arguments: Any) -> Any:
        """Dask has several errors for a scheduler that has gone, some of them plain ones."""
        try:
            if client.status == "running":
                return request(*arguments)
        except Exception as error:
            if client.status == "running" and not isinstance(error, OSError):
                raise
        raise lost

    def submit(*call: Any) -> Future[Any]:
        return ask(executor.submit, checked, dumps(call))

    def capacity() -> int:
        nonlocal idle
        threads = sum(ask(client.nthreads).values())
        if not threads and not idle:
            warnings.warn(
                f"no worker is connected to {address}; waiting for one (dask worker {address})",
                stacklevel=1,
            )
        idle = not threads
        return 2 * max(1, threads)

    with _without_tracebacks(), client:
        try:
            # A worker that leaves meanwhile is no error. One that joins later checks each batch.
            for answer in ask(lambda: client.run(checked, None, on_error="return")).values():
                if isinstance(answer, ValueError):
                    raise answer
            yield Workers(submit, capacity)
        except KilledWorker:
            raise WorkersLost(
                "Dask gave up on a batch, since each worker that took it died, perhaps for want "
                "of memory"
            ) from None
        except CancelledError:
            raise lost from None


def _on_release(release: str) -> Callable[[bytes | None], Any]:
    """Return what runs a pickled call on a worker, unless the worker has another release.

    It is nested so that it travels whole: a worker need not have this code, or any of the toolkit.
    """

    def counting(pickled: bytes | None) -> Any:
        import pickle
        import socket

        try:
            from gas import __version__ as theirs
        except ImportError:
            theirs = ""
        if theirs != release:
            has = f"gas-toolkit {theirs}" if theirs else "no gas-toolkit"
            raise ValueError(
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
