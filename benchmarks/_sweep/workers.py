"""Where batches run: here, in local processes, or on a Dask cluster."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple

from _gas_commands.environment import core_count, missing_extra
from benchmarks._sweep.task import Counts

_CONNECT_SECONDS = 10


class Workers(NamedTuple):
    submit: Callable[..., Future[Any]]
    capacity: Callable[[], int]
    """How many batches to keep in flight."""


def count_batch(
    work: Callable[[int, int], Counts], start: int, stop: int
) -> tuple[Counts, list[str]]:
    """Run a batch in a worker, and bring its warnings home."""
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        counts = work(start, stop)
    return counts, sorted({str(w.message) for w in caught if w.category is UserWarning})


def _at_once(function: Callable[..., Any], *arguments: Any) -> Future[Any]:
    future: Future[Any] = Future()
    future.set_result(function(*arguments))
    return future


def _start_worker(threads: int) -> None:
    os.environ["OMP_NUM_THREADS"] = str(threads)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.dup2(2, 1)  # What a plugin prints must not end up inside the JSON.
    parent = multiprocessing.parent_process()

    def leave_with_parent() -> None:
        if parent is not None:
            parent.join()
            os._exit(1)

    threading.Thread(target=leave_with_parent, daemon=True).start()


@contextmanager
def local(count: int | None) -> Iterator[Workers]:
    """Share the cores among ``count`` processes, by default one each. With 1, work is done here."""
    cores = core_count()
    count = count or cores
    if count == 1:
        yield Workers(_at_once, lambda: 1)
        return
    context, others = multiprocessing.get_context("spawn"), set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(count, context, _start_worker, (max(1, cores // count),))
    try:
        yield Workers(pool.submit, lambda: 2 * count)
    except BaseException:
        for child in set(multiprocessing.active_children()) - others:
            child.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def on_dask(address: str) -> Iterator[Workers]:
    """Use a running scheduler, which gives a lost worker's batches to the others."""
    try:
        from distributed import Client
    except ModuleNotFoundError as error:
        raise missing_extra("--scheduler", "dask") from error
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except OSError as error:
        raise OSError(f"no Dask scheduler answers at {address}") from error
    with client:
        executor = client.get_executor(pure=False)
        yield Workers(executor.submit, lambda: 2 * max(1, sum(client.nthreads().values())))
