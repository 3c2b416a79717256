"""Running kernels so that Ctrl-C ends them.

Python handles a signal only in the main thread, and only between its own instructions. So long
work runs in other threads, while the main one waits. On Ctrl-C it sets a flag that the kernels
read as they go, and it raises once they have returned.

Compiling is long work too. In the main thread it can even lose a Ctrl-C, which LLVM's callbacks
into Python swallow.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import Any, TypeVar

import numpy as np
from numba.core import event

from gas._enumeration.rows import Ints

Answer = TypeVar("Answer")

UNINTERRUPTED_STEPS = 1 << 27
"""The most steps that the main thread gives a kernel. Arbitrary: at 1 ns each, they take 0.1 s."""
_SECONDS_BETWEEN_REPORTS = 0.1  # Arbitrary: often enough for a progress bar.
_THIS_THREAD = threading.local()


def new_flag() -> Ints:
    """Return a flag that a kernel can read. Its one element is set to 1 to cancel the work."""
    return np.zeros(1, np.int64)


def in_threads(
    work: Callable[[Ints], Answer], count: int, report: Callable[[], None] | None = None
) -> list[Answer]:
    """Call ``work(cancelled)`` in each of ``count`` threads. None outlives this call."""
    cancelled = new_flag()

    def run() -> Answer:
        _THIS_THREAD.cancelled = cancelled
        return work(cancelled)

    with ThreadPoolExecutor(count) as pool:
        try:
            futures = [pool.submit(run) for _ in range(count)]
            while True:
                finished, running = wait(futures, _SECONDS_BETWEEN_REPORTS, FIRST_EXCEPTION)
                for future in finished:
                    future.result()  # One thread's error ends the others.
                if not running:
                    return [future.result() for future in futures]
                if report is not None:
                    report()
        finally:
            cancelled[0] = 1


def call(kernel: Any, *arguments: Any) -> Any:
    """Call a kernel. If that will compile it, do so outside the main thread."""
    if threading.current_thread() is not threading.main_thread() or _is_compiled(kernel):
        return kernel(*arguments)
    return in_threads(lambda _: kernel(*arguments), 1)[0]


def _is_compiled(kernel: Any) -> bool:
    # Under NUMBA_DISABLE_JIT a kernel is a plain function, with nothing to compile.
    return bool(getattr(kernel, "overloads", True))


def in_batches(costs_at: Callable[[Ints], Ints], ranks: Ints, steps_each: int) -> Ints:
    """Evaluate scattered candidates in calls so brief that Ctrl-C is handled between two."""
    size = max(1, UNINTERRUPTED_STEPS // steps_each)
    if len(ranks) <= size:
        return costs_at(ranks)
    batches = [costs_at(ranks[first : first + size]) for first in range(0, len(ranks), size)]
    return np.concatenate(batches)


class _CompilerStop(event.Listener):
    """Ends the compiling in a cancelled thread, between two of Numba's passes."""

    def on_start(self, _: event.Event) -> None:
        cancelled = getattr(_THIS_THREAD, "cancelled", None)
        if cancelled is not None and cancelled[0]:
            raise KeyboardInterrupt

    def on_end(self, _: event.Event) -> None:
        pass


event.register("numba:run_pass", _CompilerStop())
