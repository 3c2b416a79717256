"""Waiting for a remote job. A failure to reach a job is not a failure of the job."""

from __future__ import annotations

import time
from time import monotonic

from qiskit.primitives import BasePrimitiveJob, PrimitiveResult

from gas._backends.gate_level import ibm

PAUSES = (0.1, 1.0, 4.0, 15.0, 40.0, 60.0, 60.0, 60.0, 60.0)
"""The seconds before a job is asked again. Arbitrary: five minutes outlast a router's restart."""
_SECONDS_BETWEEN_OUTAGES = 60.0
"""Arbitrary: an error after this much waiting in contact with the job begins a new outage."""

# The names in Qiskit's JobStatus, which IBM's runtime gives as strings.
_UNFINISHED = ("INITIALIZING", "VALIDATING", "QUEUED", "RUNNING")
_HEALTHY = (*_UNFINISHED, "DONE")
_FAILED = ("ERROR", "CANCELLED")
_NETWORK_LIBRARIES = ("requests", "urllib3", "qiskit_ibm_runtime.api")


class Unreachable(Exception):
    """A job has given no result, and is not known to have failed."""


def result_of(job: BasePrimitiveJob) -> PrimitiveResult:
    """Wait for a job, and ask it again after any error that is not its own failure."""
    pauses = list(PAUSES)
    in_contact = False
    while True:
        asked_at = monotonic()
        try:
            return _downloaded(job)
        except Exception as error:
            if _has_failed(job, error):
                raise
            # A job may queue for hours, and so meet many short outages.
            if in_contact and monotonic() - asked_at > _SECONDS_BETWEEN_OUTAGES:
                pauses = list(PAUSES)
            if not pauses:
                raise Unreachable(
                    f"{name_of(job)} gave no result in {len(PAUSES) + 1} tries, the last with "
                    f"{type(error).__name__}: {error}. It was neither cancelled nor sent again, "
                    "and may be running or finished"
                ) from error
        time.sleep(pauses.pop(0))
        in_contact = _status_of(job) in _UNFINISHED


def name_of(job: BasePrimitiveJob) -> str:
    """Name a job as its service does, so that its owner can find it there."""
    try:
        return f"job {job.job_id()}"
    except Exception:  # A user's own job may have no ID.
        return "a job"


def _downloaded(job: BasePrimitiveJob) -> PrimitiveResult:
    result = job.result()
    # IBM's runtime returns None for an empty download, and the bare text of one cut short.
    if result is None or isinstance(result, str):
        raise ConnectionError("the download was empty or cut short")
    return result


def _has_failed(job: BasePrimitiveJob, error: Exception) -> bool:
    """Whether the error that ``job.result()`` raised means that the job will never give one."""
    if ibm.is_job_failure(error):
        return True
    if ibm.is_remote_job(job):  # If it has failed, asking again will also tell why.
        return False
    status = _status_of(job)
    if status in _FAILED:
        return True
    if status in _HEALTHY:
        return False
    return not _is_network_error(error)


def _status_of(job: BasePrimitiveJob) -> object:
    """Return the name of the job's status, or None if it cannot be had."""
    try:
        status = job.status()
    except Exception:
        return None
    return getattr(status, "name", status)


def _is_network_error(error: Exception) -> bool:
    if isinstance(error, ConnectionError | TimeoutError):
        return True
    return any(kind.__module__.startswith(_NETWORK_LIBRARIES) for kind in type(error).__mro__)
