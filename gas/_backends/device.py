"""From a user's object to a backend: a noise model, a Qiskit sampler or backend, or a function."""

from __future__ import annotations

from _gas_base.errors import InputError
from gas._backends.interface import Backend, Task
from gas._backends.simulated.depolarising import Depolarising, DepolarisingBackend


def open_device(task: Task, backend: object) -> Backend:
    """Open any backend that is not a name."""
    if isinstance(backend, Depolarising):
        return DepolarisingBackend(task, backend)
    from gas._backends.gate_level.function import FunctionBackend, Machine
    from gas._backends.gate_level.samplers import QiskitSamplerBackend, is_device

    if is_device(backend):
        return QiskitSamplerBackend(task, backend)
    if isinstance(backend, type):
        raise InputError(f"backend is the class {backend.__name__}; pass an instance of it")
    if callable(backend):
        return FunctionBackend(task, backend, Machine())
    raise InputError(
        'backend must be a name such as "exact", a SamplerV2, a BackendV2, a gas.Depolarising '
        f"or a function from a measured circuit to its key bits; got {backend!r}"
    )
