"""IBM's runtime: telling its objects, and its limits on one circuit.

The runtime is never imported here. Whoever holds one of its objects has imported it already.
"""

from __future__ import annotations

import sys
from collections import Counter
from typing import TypeAlias

from qiskit import QuantumCircuit
from qiskit.primitives import BaseSamplerV2
from qiskit.providers import BackendV2

from _gas_base.errors import LimitError
from _gas_base.formatting import describe_count

_RUNTIME = "qiskit_ibm_runtime"
_PAIRS, _INSTRUCTIONS = "two-qubit gates", "control instructions on one qubit"
_UNROUTED = "unrouted"
LIMITS = {
    _PAIRS: 5_000_000,
    "rz gates": 30_000_000,
    "sx gates": 20_000_000,
    _INSTRUCTIONS: 26_800_000,
}
"""From "Job limits" in the IBM Quantum documentation, as are the instructions for each gate."""
_INSTRUCTIONS_FOR = {"rz": 1, "delay": 1, "sx": 2, "x": 2, "measure": 10, "reset": 17}
_INSTRUCTIONS_FOR_A_PAIR = 5

Load: TypeAlias = Counter[tuple[str, object]]
"""How much a circuit takes of each limit. The key is its name, and the qubit if it is one's own."""


def is_from_runtime(thing: object) -> bool:
    return any(kind.__module__.startswith(_RUNTIME) for kind in thing.__class__.__mro__)


def is_hardware(backend: object) -> bool:
    return _RUNTIME in sys.modules and isinstance(backend, sys.modules[_RUNTIME].IBMBackend)


def sampler_for(backend: BackendV2) -> BaseSamplerV2:
    """An IBMBackend has no ``run`` of its own. Within a session, the sampler joins it."""
    return sys.modules[_RUNTIME].SamplerV2(mode=backend)


def is_remote_job(job: object) -> bool:
    return _RUNTIME in sys.modules and isinstance(job, sys.modules[_RUNTIME].RuntimeJobV2)


def is_job_failure(error: BaseException) -> bool:
    """Whether the service itself has said that a job failed, ran too long or was cancelled."""
    errors = sys.modules.get(f"{_RUNTIME}.exceptions")
    if errors is None:
        return False
    failures = errors.RuntimeJobFailureError, errors.RuntimeInvalidStateError
    return isinstance(error, failures) or is_out_of_time(error)


def is_out_of_time(error: BaseException) -> bool:
    """Whether a job was stopped at its maximum execution time, as its repeat would be."""
    errors = sys.modules.get(f"{_RUNTIME}.exceptions")
    return errors is not None and isinstance(error, errors.RuntimeJobMaxTimeoutError)


def unrouted_load(pairs: int) -> Load:
    """Routing will multiply this by a factor that is not known yet."""
    return Counter({(_PAIRS, _UNROUTED): pairs})


def load_of(circuit: QuantumCircuit) -> Load:
    load: Load = Counter()
    for gate in circuit.data:
        if gate.is_directive():
            continue
        name, qubits = gate.name, gate.qubits
        paired = len(qubits) > 1
        load[_PAIRS if paired else f"{name} gates", None] += 1
        cost = _INSTRUCTIONS_FOR_A_PAIR if paired else _INSTRUCTIONS_FOR.get(name, 1)
        for qubit in qubits:
            load[_INSTRUCTIONS, qubit] += cost
    return load


def check(start: Load, iterate: Load, rotations: int) -> None:
    """Refuse a circuit of a start and this many iterates, if IBM would."""
    passed = [
        ((LIMITS[key[0]] - start[key]) // max(iterate[key], 1), key[0], needed)
        for key in start | iterate
        if key[0] in LIMITS and (needed := start[key] + rotations * iterate[key]) > LIMITS[key[0]]
    ]
    if passed:
        fitting, name, needed = min(passed)
        share = "a fraction of" if (_PAIRS, _UNROUTED) in iterate else "at most about"
        budget = f", or a budget of {share} max_queries={fitting}" * (fitting > 0)
        length = f" of {describe_count(rotations)} rotations" * (rotations > 1)
        raise LimitError(
            f"the search needs a circuit{length} with about {needed:,} {name}, beyond IBM's "
            f"limit of {LIMITS[name]:,}; use fewer variables, a coarser precision{budget}"
        )
