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
"""The seconds before each repeat of a failed job. Arbitrary. A local simulator does not wait."""


@contextmanager
def _interrupt_held() -> Iterator[None]:
    """Put off a first Ctrl-C until the block ends: a job half submitted cannot be cancelled."""
    in_main = threading.current_thread() is threading.main_thread()
    if not in_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    was_interrupted = False

    def note_interrupt(*_: object) -> None:
        nonlocal was_interrupted
        was_interrupted = True
        signal.signal(signal.SIGINT, signal.default_int_handler)  # A second one acts at once.

    signal.signal(signal.SIGINT, note_interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        if was_interrupted:
            raise KeyboardInterrupt


def _was_cancelled(job: BasePrimitiveJob) -> bool:
    # A service that has just failed may fail here too, and that must not hide the first error.
    with suppress(Exception):
        return job.cancelled() is True
    return False


class Jobs:
    """One search's jobs. Every submission counts against the budget."""

    def __init__(self, budget: int | None, local: bool) -> None:
        self._budget = budget
        self._local = local
        self._submitted = 0
        self._failed = 0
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
        """Submit a job and return its result. A job that fails is sent again a few times.

        Raises:
            JobsSpent: The budget ended before a job succeeded.
        """
        pauses = list(PAUSES)
        while self._has_budget():
            self._submitted += 1
            job = None
            try:
                with _interrupt_held():
                    job = submit()
                return job.result() if self._local else polling.result_of(job)
            except polling.Unreachable:
                raise  # The job may be healthy, so it is neither cancelled nor sent again.
            except Exception as error:
                is_worth_repeating = self._handle_failure(job, error)
                if not is_worth_repeating or not pauses:
                    if job is None or self._local:
                        raise
                    raise BackendError(f"{polling.name_of(job)}: {error}") from error
            except BaseException:
                if job is not None:
                    self._abandon(job)
                raise
            pause = pauses.pop(0)
            if not self._local and self._has_budget():
                time.sleep(pause)
        raise JobsSpent

    def _has_budget(self) -> bool:
        return self._budget is None or self._submitted < self._budget

    def _handle_failure(self, job: BasePrimitiveJob | None, error: Exception) -> bool:
        """Count a failure, withdraw its job if there is one, and say whether to try again."""
        self._failed += 1
        self._last_failure = f"{type(error).__name__}: {error}"
        if job is not None:
            if _was_cancelled(job):
                return False
            with suppress(Exception):  # Most services refuse to cancel a failed job.
                job.cancel()
        return not ibm.is_out_of_time(error)

    def _abandon(self, job: BasePrimitiveJob) -> None:
        """Cancel a job that was interrupted, or else note which one is left."""
        try:
            job.cancel()
        except Exception as error:
            # IBM refuses in this way when the job has ended already.
            if not self._local and not ibm.is_job_failure(error):
                self._left_running = polling.name_of(job)
