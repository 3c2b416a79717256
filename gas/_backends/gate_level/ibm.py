"""IBM's runtime: telling its objects, and its limits on one circuit.

The runtime is never imported here. Whoever holds one of its objects has imported it already.
"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from qiskit import QuantumCircuit
from qiskit.primitives import BaseSamplerV2
from qiskit.providers import BackendV2

from _gas_base.errors import LimitError
from _gas_base.formatting import describe_count

_RUNTIME = "qiskit_ibm_runtime"
_TWO_QUBIT_GATES = "two-qubit gates"
_INSTRUCTIONS = "control instructions on one qubit"
_UNROUTED = "unrouted"
LIMITS = {
    _TWO_QUBIT_GATES: 5_000_000,
    "rz gates": 30_000_000,
    "sx gates": 20_000_000,
    _INSTRUCTIONS: 26_800_000,
}
"""From "Job limits" in the IBM Quantum documentation, as are the instructions for each gate."""
_INSTRUCTIONS_FOR = {"rz": 1, "delay": 1, "sx": 2, "x": 2, "measure": 10, "reset": 17}
_INSTRUCTIONS_FOR_TWO_QUBIT_GATE = 5

Load: TypeAlias = Counter[tuple[str, object]]
"""How much a circuit takes of each limit.

The key is the limit's name and what it is counted for: one qubit, or None for the entire circuit.
"""


class Loads(NamedTuple):
    """The loads of a search's start, and of one rotation."""

    start: Load
    iterate: Load


class _Excess(NamedTuple):
    """A limit that a circuit passes. The least of these is the one that binds first."""

    rotations_that_fit: int
    limit_name: str
    needed: int


def is_from_runtime(thing: object) -> bool:
    return any(kind.__module__.startswith(_RUNTIME) for kind in thing.__class__.__mro__)


def is_hardware(backend: object) -> bool:
    return _RUNTIME in sys.modules and isinstance(backend, sys.modules[_RUNTIME].IBMBackend)


def sampler_for(backend: BackendV2) -> BaseSamplerV2:
    """Return a sampler for an IBMBackend, which has no ``run``. It joins any open session."""
    return sys.modules[_RUNTIME].SamplerV2(mode=backend)


def is_remote_job(job: object) -> bool:
    return _RUNTIME in sys.modules and isinstance(job, sys.modules[_RUNTIME].RuntimeJobV2)


def is_job_failure(error: BaseException) -> bool:
    """Whether the service itself has said that a job failed, ran too long or was cancelled."""
    errors = sys.modules.get(f"{_RUNTIME}.exceptions")
    if errors is None:
        return False
    failures = (errors.RuntimeJobFailureError, errors.RuntimeInvalidStateError)
    return isinstance(error, failures) or is_out_of_time(error)


def is_out_of_time(error: BaseException) -> bool:
    """Whether a job was stopped at its maximum execution time, as its repeat would be."""
    errors = sys.modules.get(f"{_RUNTIME}.exceptions")
    return errors is not None and isinstance(error, errors.RuntimeJobMaxTimeoutError)


def unrouted_load(pairs: int) -> Load:
    """Return the load of two-qubit gates that routing will multiply, by a factor not yet known."""
    return Counter({(_TWO_QUBIT_GATES, _UNROUTED): pairs})


def load_of(circuit: QuantumCircuit) -> Load:
    load: Load = Counter()
    for gate in circuit.data:
        if gate.is_directive():
            continue
        if len(gate.qubits) > 1:
            load[_TWO_QUBIT_GATES, None] += 1
            instructions = _INSTRUCTIONS_FOR_TWO_QUBIT_GATE
        else:
            load[f"{gate.name} gates", None] += 1
            instructions = _INSTRUCTIONS_FOR.get(gate.name, 1)
        for qubit in gate.qubits:
            load[_INSTRUCTIONS, qubit] += instructions
    return load


def check_circuit(circuit: QuantumCircuit) -> None:
    """Refuse a finished circuit, if IBM would."""
    check_limits(Loads(start=load_of(circuit), iterate=Counter()), rotations=0)


def check_limits(loads: Loads, rotations: int) -> None:
    """Refuse a circuit of a start and this many iterates, if IBM would."""
    excess = min(_excesses(loads, rotations), default=None)
    if excess is None:
        return
    circuit = "a circuit"
    if rotations > 1:
        circuit += f" of {describe_count(rotations)} rotations"
    advice = "use fewer variables, a coarser precision"
    if excess.rotations_that_fit > 0:
        is_unrouted = (_TWO_QUBIT_GATES, _UNROUTED) in loads.iterate
        share = "a fraction of" if is_unrouted else "at most about"
        advice += f", or a budget of {share} max_queries={excess.rotations_that_fit}"
    raise LimitError(
        f"the search needs {circuit} with about {excess.needed:,} {excess.limit_name}, beyond "
        f"IBM's limit of {LIMITS[excess.limit_name]:,}",
        advice=advice,
    )


def _excesses(loads: Loads, rotations: int) -> Iterator[_Excess]:
    for key in loads.start | loads.iterate:
        name, _ = key
        if name not in LIMITS:
            continue
        needed = loads.start[key] + rotations * loads.iterate[key]
        if needed > LIMITS[name]:
            room = LIMITS[name] - loads.start[key]
            yield _Excess(room // max(loads.iterate[key], 1), name, needed)
