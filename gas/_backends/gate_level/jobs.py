"""Running jobs: within a budget, again after a failure, and never left behind."""

from __future__ import annotations

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from qiskit.primitives import BasePrimitiveJob, PrimitiveResult

from gas._backends.gate_level import ibm, polling
from gas._errors import BackendError, JobsSpent

PAUSES = (0.1, 1.0, 4.0)
"""The seconds before a failed job is sent again, unless the device is a local simulator."""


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


def _was_cancelled(job: BasePrimitiveJob) -> bool:
    # A service that has just failed may fail here too, and that must not hide the first error.
    with suppress(Exception):
        return job.cancelled() is True
    return False


class Jobs:
    """One search's jobs. Every submission counts against the budget."""

    def __init__(self, budget: int | None, local: bool) -> None:
        self._budget, self._local = budget, local
        self._submitted = self._failed = 0
        self._last_failure = ""
        self._left_running = ""

    @property
    def notes(self) -> tuple[str, ...]:
        notes = []
        if self._failed:
            count = f"{self._failed} of {self._submitted} jobs failed"
            notes.append(f"{count}, the last with {self._last_failure}")
        if self._left_running:
            notes.append(f"{self._left_running} could not be cancelled, and may still be running")
        return tuple(notes)

    def result(self, submit: Callable[[], BasePrimitiveJob]) -> PrimitiveResult:
        pauses = list(PAUSES)
        while self._submitted != self._budget:
            self._submitted += 1
            job = None
            try:
                with _interrupt_held():
                    job = submit()
                return job.result() if self._local else polling.result_of(job)
            except polling.Unreachable:
                raise
            except Exception as error:
                self._failed += 1
                self._last_failure = f"{type(error).__name__}: {error}"
                cancelled = job is not None and _was_cancelled(job)
                if job is not None and not cancelled:
                    with suppress(Exception):  # Most services refuse to cancel a failed job.
                        job.cancel()
                if cancelled or ibm.is_out_of_time(error) or not pauses:
                    if job is None or self._local:
                        raise
                    raise BackendError(f"{polling.name_of(job)}: {error}") from error
            except BaseException:
                if job is not None:
                    self._abandon(job)
                raise
            pause = pauses.pop(0)
            if not self._local and self._submitted != self._budget:
                time.sleep(pause)
        raise JobsSpent

    def _abandon(self, job: BasePrimitiveJob) -> None:
        """Cancel a job that was interrupted, or else note which one is left."""
        try:
            job.cancel()
        except Exception as error:
            # IBM refuses in this way when the job has ended already.
            if not self._local and not ibm.is_job_failure(error):
                self._left_running = polling.name_of(job)
