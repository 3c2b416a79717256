"""From a backend's name, or a user's object, to a backend. Each is imported only if needed."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from _gas_base.errors import LimitError
from _gas_base.formatting import describe_count
from _gas_base.validation import lookup
from gas._backends.interface import Backend, Task
from gas._backends.simulated import in_memory
from gas._circuits.workload import can_be_estimated
from gas._encoding.encoding import Encoding
from gas._enumeration.rows import MAX_CANDIDATES
from gas._errors import BackendError, ListingUnfinished

# The seconds of a pass are reckoned from the problem alone, so that every machine chooses alike.
_SECONDS_IN_CUBE, _SECONDS_ON_PATHS = 0.25e-9, 6e-9
"""For each candidate and register."""
# A problem's own lister is tried past the first, and the general solvers past the second. They take
# a few seconds, and a pass can take several times what is reckoned.
_SLOW_FOR_OWN_LISTER, _SLOW_FOR_SOLVERS = 1.0, 2.0
# The solvers then get as long as the pass is reckoned to take, but at least this many seconds.
_LEAST_TIME_TO_LIST = 8.0


def check_enumerable(encoding: Encoding) -> None:
    if encoding.space.candidates <= MAX_CANDIDATES:
        return
    advice = "use fewer variables or a fixed weight"
    if can_be_estimated(encoding):
        advice += ", or predict the cost with gas estimate"
    raise LimitError(
        f"the space has {describe_count(encoding.space.candidates)} candidates, and the limit for "
        f"enumeration is {describe_count(MAX_CANDIDATES)}; {advice}"
    )


def enumerating(task: Task) -> Backend:
    """The exact backend that evaluates every candidate."""
    space = task.encoding.space
    check_enumerable(task.encoding)
    if task.encoding.cost.unrounded:
        from gas._backends.simulated.fejer import FejerBackend

        return FejerBackend(task)
    if space.candidates <= in_memory.MAX_IN_MEMORY:
        return in_memory.InMemory(task)
    from gas._backends.simulated.streamed import Streamed
    from gas._backends.simulated.weighted import Weighted

    return Streamed(task) if space.bias is None else Weighted(task)


def pass_seconds(encoding: Encoding) -> float:
    """Return about how long one core takes to evaluate every candidate."""
    each = _SECONDS_ON_PATHS if encoding.space.blocks else _SECONDS_IN_CUBE
    registers = len(getattr(encoding.cost, "forms", [None])) + len(encoding.constraints)
    return min(encoding.space.candidates, 1 << 900) * each * registers


def _exact(task: Task) -> Backend:
    """Enumerate, unless that is past the limit or a list is likely to be far quicker."""
    encoding = task.encoding
    if encoding.cost.unrounded or encoding.space.candidates <= in_memory.MAX_IN_MEMORY:
        return enumerating(task)
    if encoding.space.candidates > MAX_CANDIDATES:
        return _listing(task)
    seconds = pass_seconds(encoding)
    with suppress(ListingUnfinished, BackendError):
        if encoding.model.lister is not None and seconds > _SLOW_FOR_OWN_LISTER:
            return _listing(task, has_fallback=True)
        # Constraints make a pass slower, and a solver quicker.
        if encoding.model.constraints and seconds > _SLOW_FOR_SOLVERS:
            time_limit = min(task.time_limit, max(seconds, _LEAST_TIME_TO_LIST))
            return _listing(replace(task, time_limit=time_limit), has_fallback=True)
    return enumerating(task)


def _listing(task: Task, has_fallback: bool = False) -> Backend:
    from gas._backends.simulated.listing import open_listing

    return open_listing(task, has_fallback)


def _aer(task: Task) -> Backend:
    from gas._backends.gate_level.aer import Aer

    return Aer(task)


BACKENDS: dict[str, Callable[[Task], Backend]] = {
    "exact": _exact,
    "enumeration": enumerating,
    "listing": _listing,
    "aer": _aer,
}
WITHOUT_CIRCUITS = ("exact", "enumeration", "listing")
"""These pay for no register, so they round to 60 bits."""


def open_backend(backend: object, task: Task) -> Backend:
    if isinstance(backend, str):
        return lookup("backend", backend, BACKENDS)(task)
    from gas._backends.device import open_device

    return open_device(task, backend)
