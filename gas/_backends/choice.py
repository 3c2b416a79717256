"""From a backend's name, or a user's object, to a backend. Each is imported only if needed."""

from __future__ import annotations

from collections.abc import Callable

from gas._backends import exact
from gas._backends.interface import Backend, Task
from gas._enumeration.rows import check_enumerable
from gas._errors import lookup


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


def _listing(task: Task) -> Backend:
    from gas._backends.listing import open_listing

    return open_listing(task)


def _exact(task: Task) -> Backend:
    encoding = task.encoding
    if encoding.core.lister and not encoding.cost.unrounded and encoding.space.candidates > 1 << 26:
        return _listing(task)
    return enumerating(task)


def _aer(task: Task) -> Backend:
    from gas._backends.aer import Aer

    return Aer(task)


BACKENDS: dict[str, Callable[[Task], Backend]] = {"exact": _exact, "listing": _listing, "aer": _aer}
WITHOUT_CIRCUITS = ("exact", "listing")
"""These pay for no register, so they round to 60 bits."""


def open_backend(backend: object, task: Task) -> Backend:
    if isinstance(backend, str):
        return lookup("backend", backend, BACKENDS)(task)
    from gas._backends.device import open_device

    return open_device(task, backend)
