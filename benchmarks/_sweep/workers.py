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
from benchmarks._processes import process_pool
from benchmarks._sweep.task import Counts

_NOT_IMPORTABLE = (
    "other processes cannot import a function of this sweep ({}); name it as file.py:function, "
    "or use workers=1"
)


class WorkersLost(OSError):
    """A sweep cannot go on, through no fault of its input."""


class Workers(NamedTuple):
    submit: Callable[..., Future[Any]]
    capacity: Callable[[], int]
    """How many batches to keep in flight."""


@lru_cache(maxsize=1)
def _thread_pools(modules: int) -> Any:
    """Finding the loaded libraries is slow, so it is done again only after an import."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def count_batch(
    work: Callable[[int, int], Counts], start: int, stop: int
) -> tuple[Counts, list[str]]:
    """Run a batch in a worker, and bring its warnings home."""
    with (
        _thread_pools(len(sys.modules)).limit(limits=1),
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.simplefilter("always", UserWarning)
        counts = work(start, stop)
    return counts, sorted({str(w.message) for w in caught if w.category is UserWarning})


def _at_once(function: Callable[..., Any], *arguments: Any) -> Future[Any]:
    future: Future[Any] = Future()
    future.set_result(function(*arguments))
    return future


def _call(pickled: bytes) -> Any:
    try:
        function, *arguments = pickle.loads(pickled)
    except (AttributeError, ImportError) as error:
        raise ValueError(_NOT_IMPORTABLE.format(error)) from error
    return function(*arguments)


@contextmanager
def local(count: int) -> Iterator[Workers]:
    """Share the cores among ``count`` processes. With 1, work is done here."""
    if count == 1:
        yield Workers(_at_once, lambda: 1)
        return
    threads = max(1, core_count() // count)
    with process_pool(count, {"OMP_NUM_THREADS": str(threads)}) as pool:

        def submit(*call: Any) -> Future[Any]:
            try:
                return pool.submit(_call, pickle.dumps(call))
            except (pickle.PicklingError, AttributeError, TypeError) as error:
                raise ValueError(_NOT_IMPORTABLE.format(error)) from error

        try:
            yield Workers(submit, lambda: 2 * count)
        except BrokenExecutor:
            raise WorkersLost("a worker process died, perhaps for want of memory") from None
