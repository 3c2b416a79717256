"""From a backend's name, or a user's object, to a backend. Each is imported only if needed."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from gas._backends import exact
from gas._backends.interface import Backend, Task
from gas._encoding.encoding import Encoding
from gas._enumeration.rows import MAX_CANDIDATES, check_enumerable
from gas._errors import BackendError, Unfinished, lookup

# The seconds of a pass are reckoned from the problem alone, so that every machine chooses alike.
_SECONDS_IN_CUBE, _SECONDS_ON_PATHS = 0.25e-9, 6e-9
"""For each candidate and register."""
_SLOW_FOR_OWN_LISTER, _SLOW_FOR_WHOLE_LIST, _SLOW_FOR_ANY_LIST = 1.0, 3.0, 20.0


def enumerating(task: Task) -> Backend:
    """The exact backend that evaluates every candidate."""
    space = task.encoding.space
    check_enumerable(space)
    if task.encoding.cost.unrounded:
        from gas._backends.fejer import Fejer

        return Fejer(task)
    if space.candidates <= exact.MAX_IN_MEMORY:
        return exact.InMemory(task)
    from gas._backends.streamed import Streamed
    from gas._backends.weighted import Weighted

    return Streamed(task) if space.bias is None else Weighted(task)


def pass_seconds(encoding: Encoding) -> float:
    """Return about how long one core takes to evaluate every candidate."""
    each = _SECONDS_ON_PATHS if encoding.space.blocks else _SECONDS_IN_CUBE
    registers = len(getattr(encoding.cost, "forms", [None])) + len(encoding.constraints)
    return min(encoding.space.candidates, 1 << 900) * each * registers


def _exact(task: Task) -> Backend:
    """Enumerate, unless that is past the limit or a list is likely to be far quicker."""
    encoding = task.encoding
    if encoding.cost.unrounded or encoding.space.candidates <= exact.MAX_IN_MEMORY:
        return enumerating(task)
    if encoding.space.candidates > MAX_CANDIDATES:
        return _listing(task)
    seconds, own = pass_seconds(encoding), encoding.core.lister is not None
    with suppress(Unfinished, BackendError):
        if own and seconds > _SLOW_FOR_OWN_LISTER:
            return _listing(task)
        if encoding.core.constraints and seconds > _SLOW_FOR_WHOLE_LIST:
            from gas._backends.listing import open_if_few

            brief = replace(task, time_limit=min(task.time_limit, seconds / 2))
            if listed := (_listing if seconds > _SLOW_FOR_ANY_LIST else open_if_few)(brief):
                return listed
    return enumerating(task)


def _listing(task: Task) -> Backend:
    from gas._backends.listing import open_listing

    return open_listing(task)


def _aer(task: Task) -> Backend:
    from gas._backends.aer import Aer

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
