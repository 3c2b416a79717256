"""Any Qiskit SamplerV2 or BackendV2: one shot for each measurement."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from qiskit.primitives import BackendSamplerV2, BaseSamplerV2, StatevectorSampler
from qiskit.providers import BackendV2
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit_aer import AerSimulator
from qiskit_aer.primitives import SamplerV2 as AerSampler

from gas._backends.aer import check_statevector
from gas._backends.interface import Backend, Task
from gas._backends.transpiling import Chain, chain
from gas._circuits.grover import Compiler
from gas._errors import InputError, LimitError
from gas._model.objectives import Bits


class WithPassManager(BaseSamplerV2):
    """A sampler whose owner transpiles each circuit with a pass manager of their own."""

    def __init__(self, sampler: Any, pass_manager: Any) -> None:
        self.sampler = sampler
        self._pass_manager = pass_manager

    def run(self, pubs: Any, *, shots: int | None = None) -> Any:
        return self.sampler.run(self._pass_manager.run(list(pubs)), shots=shots)


def _backend_behind(sampler: Any) -> Any:
    backend = getattr(sampler, "backend", None) or getattr(sampler, "_backend", None)
    backend = backend() if callable(backend) else backend
    return backend if isinstance(backend, BackendV2) else None


def _is_noiseless(sampler: Any) -> bool:
    backend = _backend_behind(sampler)
    if type(sampler) in (AerSampler, BackendSamplerV2) and type(backend) is AerSimulator:
        run_options = getattr(sampler.options, "run_options", None) or {}
        noise = backend.options.noise_model or run_options.get("noise_model")
        method = run_options.get("method", backend.options.method)
        return noise is None and method in ("automatic", "statevector", "density_matrix")
    return type(sampler) is StatevectorSampler


@contextmanager
def _reseeded(sampler: Any, seed: int) -> Iterator[None]:
    """Lend a simulator a fresh seed. With its own fixed one, every shot would be the same."""
    owner, name = sampler, "_seed"
    if isinstance(sampler, BackendSamplerV2):
        owner, name = sampler.options, "seed_simulator"
        backend = sampler.backend
        simulated = isinstance(backend, GenericBackendV2) or hasattr(backend.options, name)
    else:
        simulated = isinstance(sampler, StatevectorSampler | AerSampler)
    if not simulated:
        yield
        return
    original = getattr(owner, name)
    setattr(owner, name, seed)
    try:
        yield
    finally:
        setattr(owner, name, original)


class Device(Backend):
    """Transpiles once for each threshold, and chains the result for each rotation count."""

    def __init__(self, task: Task, device: Any) -> None:
        if isinstance(device, BackendV2):
            device = BackendSamplerV2(backend=device)
        if not isinstance(device, BaseSamplerV2):
            raise InputError(
                f'backend must be "exact", "aer", a SamplerV2 or a BackendV2, got {device!r}'
            )
        self._sampler = device
        self._inner = device.sampler if isinstance(device, WithPassManager) else device
        self.ideal = _is_noiseless(self._inner)
        backend = _backend_behind(device)
        self._target = None if backend is None else backend.target
        self._size = task.encoding.space.size
        self._check_width(self._size + sum(check.width for check in task.encoding.checks(None)))
        self._compiler = Compiler(task.encoding)
        self._rng = task.rng
        self._chain: tuple[Any, Chain] | None = None

    def _check_width(self, qubits: int) -> None:
        if isinstance(self._inner, StatevectorSampler):
            check_statevector(qubits)
        available = None if self._target is None else self._target.num_qubits
        if available is not None and qubits > available:
            raise LimitError(
                f"the circuit has {qubits} qubits, and the device only {available}; "
                "use fewer value qubits through a coarser precision, or fewer variables"
            )

    def measure(self, level: Any, rotations: int) -> Bits:
        seed = int(self._rng.integers(2**31))
        if self._chain is None or self._chain[0] != level:
            parts = self._compiler.parts(level)
            self._check_width(sum(parts.registers.values()))
            start, iterate = parts.circuit(parts.start), parts.circuit(parts.iterate())
            self._chain = level, chain(start, iterate, self._target, seed)
        circuit = self._chain[1].measured(rotations, self._size)
        with _reseeded(self._inner, seed):
            shots = self._sampler.run([circuit], shots=1).result()[0].data.bits.get_bitstrings()
        return np.array([int(bit) for bit in reversed(shots[0])], np.uint8)


def open_device(task: Task, backend: object) -> Backend:
    """Open any backend that is not a name."""
    return Device(task, backend)
