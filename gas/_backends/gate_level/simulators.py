"""Samplers that simulate in this process: which are noiseless, and how each takes a seed."""

from __future__ import annotations

import copy

from qiskit.primitives import BackendSamplerV2, BaseSamplerV2, StatevectorSampler
from qiskit.providers import BackendV2
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit_aer import AerSimulator
from qiskit_aer.primitives import SamplerV2 as AerSampler

from gas._backends.gate_level import ibm

# The methods of Aer that make no approximation.
_EXACT_METHODS = ("automatic", "statevector", "density_matrix")


def backend_behind(sampler: BaseSamplerV2) -> BackendV2 | None:
    """Return the backend that a sampler runs on, if it shows one."""
    # Qiskit's samplers have a property, the runtime's a method, and Aer's a private field.
    backend = getattr(sampler, "backend", None)
    if not backend:
        backend = getattr(sampler, "_backend", None)
    if callable(backend) and not isinstance(backend, BackendV2):
        backend = backend()
    return backend if isinstance(backend, BackendV2) else None


def is_noiseless(sampler: BaseSamplerV2) -> bool:
    """Say whether a sampler is known to be ideal. A subclass is not, since it may add noise."""
    backend = backend_behind(sampler)
    if backend is None or type(backend) is not AerSimulator:
        return type(sampler) is StatevectorSampler
    if type(sampler) not in (AerSampler, BackendSamplerV2):
        return False
    run_options = getattr(sampler.options, "run_options", None) or {}
    if backend.options.noise_model or run_options.get("noise_model") is not None:
        return False
    return run_options.get("method", backend.options.method) in _EXACT_METHODS


def is_simulator(sampler: BaseSamplerV2) -> bool:
    """Say whether a sampler runs in this process, and can be given a seed by `seeded`."""
    if isinstance(sampler, StatevectorSampler | AerSampler):
        return True
    backend = backend_behind(sampler)
    if backend is None or ibm.is_hardware(backend):
        return False
    if isinstance(sampler, BackendSamplerV2):
        return (
            isinstance(backend, GenericBackendV2)
            or hasattr(backend.options, "seed_simulator")
            or sampler.options.seed_simulator is not None
        )
    return ibm.is_from_runtime(sampler)


def seeded(sampler: BaseSamplerV2, seed: int) -> BaseSamplerV2:
    """Return a simulator with another seed. With its own fixed one, every shot is the same."""
    if isinstance(sampler, StatevectorSampler | AerSampler):
        return _view(sampler, _seed=seed)
    options = copy.copy(sampler.options)
    if isinstance(sampler, BackendSamplerV2):
        options.seed_simulator = seed
    else:
        options.simulator = copy.copy(options.simulator)
        options.simulator.seed_simulator = seed
    return _view(sampler, options=options, _options=options)


def _constant(value: object) -> property:
    return property(lambda _: value)


def _view(sampler: BaseSamplerV2, **fields: object) -> BaseSamplerV2:
    """Return the same sampler, except that these fields read differently.

    Setting them would show in other threads, and a copy would lose what a subclass records.
    """
    kind = type(sampler)
    shadows = {name: _constant(value) for name, value in fields.items()}
    # A subclass's properties take precedence over the instance's fields, which the view shares.
    subclass = type(kind.__name__, (kind,), shadows)
    view: BaseSamplerV2 = object.__new__(subclass)
    object.__setattr__(view, "__dict__", sampler.__dict__)
    return view
