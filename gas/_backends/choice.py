"""From a backend's name, or a Qiskit object, to a backend. Qiskit is imported only if needed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from gas._backends import exact
from gas._backends.fejer import Fejer
from gas._backends.interface import Backend, Task
from gas._backends.streamed import Streamed
from gas._errors import lookup


def _exact(task: Task) -> Backend:
    if task.encoding.cost.unrounded:
        return Fejer(task)
    fits = task.encoding.space.candidates <= exact.MAX_IN_MEMORY
    return exact.InMemory(task) if fits else Streamed(task)


def _aer(task: Task) -> Backend:
    from gas._backends.aer import Aer

    return Aer(task)


BACKENDS: dict[str, Callable[[Task], Backend]] = {"exact": _exact, "aer": _aer}


def open_backend(backend: Any, task: Task) -> Backend:
    if isinstance(backend, str):
        return lookup("backend", backend, BACKENDS)(task)
    from gas._backends.device import Device

    return Device(task, backend)
