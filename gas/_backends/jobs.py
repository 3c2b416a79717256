"""Running jobs: within a budget, again after a failure, and never left behind."""

from __future__ import annotations

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from qiskit.primitives import BasePrimitiveJob, PrimitiveResult

from gas._backends import ibm
from gas._errors import JobsSpent

PAUSES = (0.1, 1.0, 4.0)
"""The seconds before each retry, if the device is not a simulator in this process."""


@contextmanager
def _interrupt_held() -> Iterator[None]:
    """Put off a first Ctrl-C until the block ends: a job half submitted cannot be cancelled."""
    in_main = threading.current_thread() is threading.main_thread()
    if not in_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(
        signal.SIGINT, lambda *_: signal.signal(signal.SIGINT, signal.default_int_handler)
    )
    try:
        yield
    finally:
        if signal.signal(signal.SIGINT, signal.default_int_handler) is signal.default_int_handler:
            raise KeyboardInterrupt


def _withdraw(job: BasePrimitiveJob | None) -> bool:
    """Cancel a job that may still be running, and return whether someone else already had."""
    if job is not None:
        # A service that has just failed may fail here too, and that must not hide the first error.
        with suppress(Exception):
            if job.cancelled() is True:
                return True
        with suppress(Exception):
            job.cancel()
    return False


class Jobs:
    """One search's jobs. Every submission counts against the budget."""

    def __init__(self, budget: int | None, local: bool) -> None:
        self._budget, self._local = budget, local
        self._submitted = self._failed = 0
        self._last_failure = ""

    @property
    def notes(self) -> tuple[str, ...]:
        told = (
            f"{self._failed} of {self._submitted} jobs failed, the last with {self._last_failure}"
        )
        return (told,) if self._failed else ()

    def result(self, submit: Callable[[], BasePrimitiveJob]) -> PrimitiveResult:
        pauses = list(PAUSES)
        while self._submitted != self._budget:
            self._submitted += 1
            job = None
            try:
                with _interrupt_held():
                    job = submit()
                return job.result()
            except BaseException as error:
                cancelled = _withdraw(job)
                if not isinstance(error, Exception):
                    raise
                self._failed += 1
                self._last_failure = f"{type(error).__name__}: {error}"
                if cancelled or ibm.is_out_of_time(error) or not pauses:
                    raise
            pause = pauses.pop(0)
            if not self._local and self._submitted != self._budget:
                time.sleep(pause)
        raise JobsSpent
