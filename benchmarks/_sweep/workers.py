"""Where batches run: here, or in local processes."""

from __future__ import annotations

import pickle
import sys
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, NamedTuple

from _gas_base.environment import core_count
from _gas_base.errors import Explained, InputError
from benchmarks._processes import process_pool
from benchmarks._sweep.task import Counts

BATCHES_PER_WORKER = 2
"""Derived: one that runs, and one that waits, so that the worker is never idle."""


class WorkersLost(Explained, OSError):
    """A sweep cannot go on, through no fault of its input."""


class Workers(NamedTuple):
    """Somewhere to run batches.

    Attributes:
        submit: Given a function and its arguments, starts the call.
        capacity: Returns how many batches to keep in flight.
    """

    submit: Callable[..., Future[Any]]
    capacity: Callable[[], int]


class BatchResult(NamedTuple):
    """What a worker sends back: the counts, and the messages of the warnings that arose."""

    counts: Counts
    warnings: list[str]


def count_batch(work: Callable[[int, int], Counts], start: int, stop: int) -> BatchResult:
    """Run a batch in a worker. Numerical libraries get one thread, since workers fill the cores."""
    with (
        _thread_pools(len(sys.modules)).limit(limits=1),
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.simplefilter("always", UserWarning)
        counts = work(start, stop)
    messages = {str(warning.message) for warning in caught if warning.category is UserWarning}
    return BatchResult(counts, sorted(messages))


@lru_cache(maxsize=1)
def _thread_pools(imported_modules: int) -> Any:
    """Finding the loaded libraries is slow, so it is done again only after an import."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    """Share the cores among ``count`` processes. With 1, work is done here."""
    if count == 1:
        yield Workers(submit=_call_here, capacity=lambda: 1)
        return
    threads = max(1, core_count() // count)
    with process_pool(count, {"OMP_NUM_THREADS": str(threads)}) as pool:

        def submit(*call: Any) -> Future[Any]:
            # Left to the pool, a call that does not unpickle would kill its worker.
            try:
                pickled = pickle.dumps(call)
            except (pickle.PicklingError, AttributeError, TypeError) as error:
                raise _not_importable(error) from error
            return pool.submit(_call_pickled, pickled)

        try:
            yield Workers(submit=submit, capacity=lambda: BATCHES_PER_WORKER * count)
        except BrokenExecutor:
            raise WorkersLost("a worker process died, perhaps for want of memory") from None


def _call_here(function: Callable[..., Any], *arguments: Any) -> Future[Any]:
    future: Future[Any] = Future()
    future.set_result(function(*arguments))
    return future


def _call_pickled(pickled: bytes) -> Any:
    try:
        function, *arguments = pickle.loads(pickled)
    except (AttributeError, ImportError) as error:
        raise _not_importable(error) from error
    return function(*arguments)


def _not_importable(cause: Exception) -> InputError:
    return InputError(
        f"other processes cannot import a function of this sweep ({cause})",
        advice="name it as file.py:function, or use workers=1",
    )
