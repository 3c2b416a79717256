"""From a backend's name, or a user's object, to a backend. Each is imported only if needed.

A new backend is one file and one line in `BACKENDS`.
"""

from __future__ import annotations

import pkgutil
from typing import NamedTuple

from _gas_base.errors import InputError
from _gas_base.validation import lookup
from gas._backends.interface import Backend, Task
from gas._backends.simulated.depolarising import Depolarising, DepolarisingBackend


class _Entry(NamedTuple):
    opener: str
    """As "module:name" within this package: a class or function from a `Task` to a `Backend`."""
    builds_circuits: bool


BACKENDS = {
    "exact": _Entry("simulated.exact:open_exact", builds_circuits=False),
    "enumeration": _Entry("simulated.exact:open_enumeration", builds_circuits=False),
    "listing": _Entry("simulated.listing:open_listing", builds_circuits=False),
    "aer": _Entry("gate_level.aer:Aer", builds_circuits=True),
}
WITHOUT_CIRCUITS = tuple(name for name, entry in BACKENDS.items() if not entry.builds_circuits)
"""These pay for no register, so they round to 60 bits."""


def open_backend(backend: object, task: Task) -> Backend:
    """Open a backend by name, or for a noise model, a Qiskit sampler or backend, or a function."""
    if isinstance(backend, str):
        entry = lookup("backend", backend, BACKENDS)
        opener = pkgutil.resolve_name(f"gas._backends.{entry.opener}")
        return opener(task)
    if isinstance(backend, Depolarising):
        return DepolarisingBackend(task, backend)
    return _open_gate_level(backend, task)


def _open_gate_level(backend: object, task: Task) -> Backend:
    # These import Qiskit, which the other backends do without.
    from gas._backends.gate_level.function import FunctionBackend, Machine
    from gas._backends.gate_level.samplers import QiskitSamplerBackend, is_device

    if is_device(backend):
        return QiskitSamplerBackend(task, backend)
    if isinstance(backend, type):
        raise InputError(
            f"backend is the class {backend.__name__}", advice="pass an instance of it"
        )
    if callable(backend):
        return FunctionBackend(task, backend, Machine())
    raise InputError(
        'backend must be a name such as "exact", a SamplerV2, a BackendV2, a gas.Depolarising '
        f"or a function from a measured circuit to its key bits; got {backend!r}"
    )
